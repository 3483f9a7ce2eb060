import { Action, withLastStep, withNextStep } from '../model/action.js';
import { type Declaration, Derived, type Handles, typeOf } from '../model/declaration.js';
import { protocolError } from '../model/errors.js';
import type { Procedures } from '../objects/implementation.js';
import { historyType, type Monitors } from '../objects/monitor.js';

/**
 * An object whose history is checked. Each monitor becomes a property of the protocol, and costs nothing unless that
 * property is checked. A call begins with its first step and ends with its last, the tightest interval there is.
 */
export function observed<Declared extends Declaration>(
  object: Declared,
  monitors: Monitors,
): Derived<Handles<Declared>> {
  const type = typeOf(object);
  if (!type && !(object instanceof Derived)) throw protocolError('observed() takes a type or an implementation.');
  return new Derived(type, (name, parts) => {
    const createHistory = parts.history();
    const inner = parts.wrap(object) as Procedures;
    const history = createHistory(historyType(parts.memory, name, monitors, type));
    const watched = (operation: string) =>
      function* (...args: unknown[]) {
        const task = yield* new Action<string>({ kind: 'task-name' });
        yield* withNextStep(history.invoke(operation, args, task));
        const response = yield* inner[operation](...args);
        yield* withLastStep(history.respond(operation, args, response, task));
        return response;
      };
    const served = parts.memory.servers.some((server) => server.object === name);
    return Object.fromEntries(
      Object.keys(inner).map((operation) => [
        operation,
        served && operation === 'serve' ? inner.serve : watched(operation),
      ]),
    ) as Handles<Declared>;
  });
}
