/** Follows the steps of an object's operations, for the rules that depend on contention. */
import { Action, type Request, type Steps, type Timing } from '../model/action.js';
import { type Declaration, Derived, type Handles, refuseServers, typeOf } from '../model/declaration.js';
import { protocolError } from '../model/errors.js';
import type { Procedures } from '../objects/implementation.js';
import type { ContentionRule } from '../objects/sharing/contention.js';

/** The hidden objects that follow the rules being checked. */
interface Trackers {
  readonly count: number;
  call(index: number, operation: string, argument: unknown, timing: Timing): Action<unknown>;
}

function* tell(trackers: Trackers, operation: string, argument: unknown, timing: Timing): Steps {
  for (let index = 0; index < trackers.count; index++) yield* trackers.call(index, operation, argument, timing);
}

function accessOf(request: Request): string | undefined {
  if (request.kind !== 'call' || request.object.hidden || request.object.declaredType.ghost) return undefined;
  return request.operation;
}

/** Passes on all that `inner` asks for, and reports each call on a base object within that call's step. */
function* reporting(inner: Steps<unknown>, trackers: Trackers): Steps<unknown> {
  for (let answer: unknown; ; ) {
    const next = inner.next(answer);
    if (next.done) return next.value;
    const request = next.value;
    const operation = accessOf(request);
    if (request.kind === 'spawn') {
      answer = yield* new Action({ ...request, generator: reporting(request.generator as Steps<unknown>, trackers) });
    } else answer = yield request;
    if (operation !== undefined) yield* tell(trackers, 'access', operation, 'closing');
  }
}

function* perform(object: Procedures, operation: string, args: unknown[]): Steps<unknown> {
  return yield* object[operation](...args);
}

/**
 * An object whose operations may do some things only under contention. Each rule becomes a property of the protocol,
 * and costs nothing unless that property is checked. A process may have one call on it under way at a time.
 */
export function contended<Declared extends Declaration>(
  object: Declared,
  rules: Readonly<Record<string, ContentionRule>>,
): Derived<Handles<Declared>> {
  const type = typeOf(object);
  if (!type && !(object instanceof Derived)) throw protocolError('contended() takes a type or an implementation.');
  if (rules?.constructor !== Object || !Object.values(rules).every((rule) => typeof rule?.tracker === 'function')) {
    throw protocolError("contended() takes rules by name, as in { 'solo-fast': onlyUnderStepContention() }.");
  }
  return new Derived(type, (name, parts) => {
    const inner = parts.wrap(object) as Procedures;
    refuseServers('contended()', name, parts);
    const hidden = Object.entries(rules).flatMap(([property, rule]) => {
      const alarm = parts.memory.alarmFor(property);
      return alarm ? [parts.memory.addHidden(`[${property} of ${name}]`, rule.tracker(alarm))] : [];
    });
    const trackers = parts.constant<Trackers>(`contention ${Object.keys(rules)}`, {
      count: hidden.length,
      call: (index, operation, argument, timing) =>
        new Action({ kind: 'call', object: hidden[index], operation, args: [argument], timing }),
    });
    const owner = `${name}#contention ${Object.keys(rules)}`;
    const followed = (operation: string) =>
      function* (...args: unknown[]) {
        if (trackers.count === 0) return yield* inner[operation](...args);
        const mine = yield* new Action<{ busy: boolean }>({ kind: 'locals', owner, initial: { busy: false } });
        if (mine.busy) throw protocolError(`A process calls ${name} while its last call of it is still under way.`);
        mine.busy = true;
        yield* tell(trackers, 'begin', null, 'opening');
        const response = yield* reporting(perform(inner, operation, args), trackers);
        yield* tell(trackers, 'end', response, 'closing');
        mine.busy = false;
        return response;
      };
    return Object.fromEntries(
      Object.keys(inner).map((operation) => [operation, followed(operation)]),
    ) as Handles<Declared>;
  });
}
