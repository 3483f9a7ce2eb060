/** Ways to end any implementation's operations early, from Jayanti, Chandra and Toueg. */
import { Action, type Steps } from '../model/action.js';
import { ArrayDeclaration, type Declaration, Derived, refuseServers, typeOf } from '../model/declaration.js';
import { protocolError } from '../model/errors.js';
import { isObjectType } from '../model/object-type.js';
import { FAILED } from '../model/value.js';
import type { Procedures } from '../objects/implementation.js';

/** Runs in place of a call, which `proceed` makes. */
type Around = (proceed: () => ReturnType<Procedures[string]>) => Steps<unknown>;

function surround(procedures: Procedures, around: Around): Procedures {
  const surrounded =
    (operation: string) =>
    (...args: unknown[]) =>
      around(() => procedures[operation](...args));
  return Object.fromEntries(Object.keys(procedures).map((operation) => [operation, surrounded(operation)]));
}

/** The same objects under the same names, with `around` on each of their calls. */
function intercepted(base: Declaration, around: Around): Declaration {
  if (base instanceof ArrayDeclaration) {
    return new ArrayDeclaration(base.length, (index) => intercepted(base.element(index), around));
  }
  if (base instanceof Derived || (isObjectType(base) && !base.ghost)) {
    return new Derived(typeOf(base), (_, parts) => surround(parts.wrap(base) as Procedures, around));
  }
  if (isObjectType(base) || base?.constructor !== Object) return base;
  return Object.fromEntries(Object.entries(base).map(([name, inner]) => [name, intercepted(inner, around)]));
}

/** `wrappers` gets the name of the object, and says what runs around its operations and around their base calls. */
function transformed<Operations>(
  what: string,
  given: Derived<Operations>,
  wrappers: (name: string) => { operation: Around; call: Around },
): Derived<Operations> {
  const misuse = `${what} takes an implementation. Put observed() around it, and not inside.`;
  if (!(given instanceof Derived)) throw protocolError(misuse);
  return new Derived(given.type, (name, parts) => {
    const { operation, call } = wrappers(name);
    const procedures = given.build(name, {
      ...parts,
      declare: (base) => parts.declare(intercepted(base as Declaration, call)),
      wrap() {
        throw protocolError(misuse);
      },
    });
    refuseServers(what, name, parts);
    return surround(procedures as Procedures, operation) as Operations;
  });
}

/** An operation is ended by a plain `Error`, which code can catch. The message is for when another task throws it. */
function endMessage(what: string, name: string): string {
  return `${what} cannot end an operation of ${name} from a task that the operation has started.`;
}

function* unlessEnded(proceed: Parameters<Around>[0], message: string, response: unknown): Steps<unknown> {
  try {
    return yield* proceed();
  } catch (error) {
    if ((error as Error)?.message === message) return response;
    throw error;
  }
}

/**
 * Transformation G: an operation returns `FAILED` as soon as one of its base objects does. The result degrades
 * gracefully for omission, and tolerates no fault.
 */
export function abortOnFailure<Operations>(given: Derived<Operations>): Derived<Operations> {
  return transformed('abortOnFailure()', given, (name) => {
    const message = endMessage('abortOnFailure()', name);
    return {
      operation: (proceed) => unlessEnded(proceed, message, FAILED),
      *call(proceed) {
        const response = yield* proceed();
        if (response === FAILED) throw new Error(message);
        return response;
      },
    };
  });
}

/** An operation that has made `limit` calls on its base objects, and would make another, returns `response` instead. */
export function capped<Operations>(given: Derived<Operations>, limit: number, response: unknown): Derived<Operations> {
  if (!Number.isInteger(limit) || limit < 0)
    throw protocolError(`capped() needs a whole number of calls, not ${limit}.`);
  return transformed('capped()', given, (name) => {
    const message = endMessage(`A cap of ${limit}`, name);
    const owner = `${name} (cap ${limit})`;
    const counter = () => new Action<{ left: number | null }>({ kind: 'locals', owner, initial: { left: null } });
    return {
      *operation(proceed) {
        const calls = yield* counter();
        if (calls.left !== null)
          throw protocolError(`A process can run one operation of the capped ${name} at a time.`);
        calls.left = limit;
        const result = yield* unlessEnded(proceed, message, response);
        calls.left = null;
        return result;
      },
      *call(proceed) {
        const calls = yield* counter();
        if (calls.left === 0) throw new Error(message);
        if (calls.left !== null) calls.left--;
        return yield* proceed();
      },
    };
  });
}
