/** Objects that are built from other objects. */
import { Action, type Spawning, type Steps } from '../model/action.js';
import { type AnyObjectType, type Declaration, Derived, type Handles, type Parts } from '../model/declaration.js';
import { protocolError, rejectUnknownFields } from '../model/errors.js';
import { isObjectType } from '../model/object-type.js';

/** The object that an implementation's operations belong to. */
export interface Self {
  /**
   * The calling process's variables for this object, which last from one operation to the next. They start as a copy
   * of `initial`, and may be changed in place. It takes no step.
   */
  locals<Locals extends object>(initial: Locals): Action<Locals>;
  /** The ids of the members of a role. It takes no step. */
  members(role: string): Action<readonly number[]>;
}

// biome-ignore lint/suspicious/noExplicitAny: each operation declares its own arguments
export type Procedures = Record<string, (...args: any[]) => Steps<unknown> | Action<unknown>>;

/** Has `serve` run as a task of its own, in each process that calls it or, with `autostart`, in all. */
function withServer(name: string, procedures: Procedures, autostart: boolean, { memory }: Parts): Procedures {
  if (memory.sealed) throw protocolError(`${name} has a server, so it cannot be in an unbounded array.`);
  const start = (...args: unknown[]): Spawning => {
    const generator = procedures.serve(...args);
    if (Object.prototype.toString.call(generator) !== '[object Generator]')
      throw protocolError(`The server of ${name} must be a generator: write *serve() { ... }, with the star.`);
    return { kind: 'spawn', name: `${name}.serve`, generator, server: true };
  };
  memory.definitions.add(procedures);
  memory.servers.push({ object: name, autostart: autostart ? start : undefined });
  const serve = (...args: unknown[]) => {
    if (autostart) throw protocolError(`The server of ${name} starts by itself. Remove this call, or "autostart".`);
    return new Action(start(...args));
  };
  return { ...procedures, serve };
}

/**
 * Declares an object that is built from `base` objects, which may be implementations too. It goes wherever a type
 * does. Faults that name it fall on its base objects.
 *
 * @param type - The type that it implements, or `null` if it has no sequential specification.
 * @param operations - Gives a generator for each operation. One more, `serve`, may be the code of a server task.
 * @param options - With `autostart`, every process starts the server by itself. Otherwise those do that call `serve`.
 */
export function implementation<Base extends Record<string, Declaration>, Operations extends Procedures>(
  type: AnyObjectType | null,
  base: Base,
  operations: (base: Handles<Base>, self: Self) => Operations,
  options: { readonly autostart?: boolean } = {},
): Derived<Operations> {
  if ((type !== null && !isObjectType(type)) || base?.constructor !== Object || typeof operations !== 'function') {
    throw protocolError('Write implementation(type, { name: baseType }, (base) => ({ *operation() { ... } })).');
  }
  if (options?.constructor !== Object) throw protocolError('The options of implementation() are { autostart }.');
  rejectUnknownFields(options, ['autostart'], 'option of implementation()');
  const { autostart } = options;
  if (autostart !== undefined && typeof autostart !== 'boolean')
    throw protocolError('"autostart" must be true or false.');
  const known = type ? Object.keys(type.operations) : undefined;
  if (autostart !== undefined && known?.includes('serve'))
    throw protocolError('"serve" is an operation of this type, so it cannot be a server. Remove "autostart".');
  // With no type to say so, `serve` may be an operation like any other.
  const mayServe = known ? !known.includes('serve') : autostart !== undefined;
  return new Derived(type ?? undefined, (name, parts) => {
    const self: Self = {
      locals: (initial) => new Action({ kind: 'locals', owner: name, initial }),
      members: (role) => new Action({ kind: 'members', name: role }),
    };
    const procedures = operations(parts.declare(base) as Handles<Base>, parts.constant('self', self));
    if (typeof procedures !== 'object' || !Object.values(procedures ?? [0]).every((one) => typeof one === 'function')) {
      throw protocolError(`The implementation of ${name} must give a record of generator functions.`);
    }
    if (known) rejectUnknownFields(procedures, [...new Set([...known, 'serve'])], `operation, in the type of ${name}:`);
    if (mayServe && procedures.serve) return withServer(name, procedures, autostart === true, parts) as Operations;
    if (autostart !== undefined) throw protocolError(`"autostart" is for a server, and ${name} has no *serve().`);
    return procedures;
  });
}

/** Exempts objects from every fault that names an array, record or implementation which holds them. */
export function reliable<Type extends object>(type: Type): Type {
  if (!isObjectType(type)) throw protocolError('reliable() takes an object type, as in reliable(register(0)).');
  return { ...type, reliable: true };
}

/** An object that only properties care about. Its calls take no step: each belongs to the step before it. */
export function ghost<Type extends object>(type: Type): Type {
  if (!isObjectType(type)) throw protocolError('ghost() takes an object type, as in ghost(register(0)).');
  return { ...type, ghost: true };
}
