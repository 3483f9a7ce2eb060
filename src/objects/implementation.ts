/** Objects that are built from other objects. */
import { Action, type Steps } from '../model/action.js';
import { type AnyObjectType, type Declaration, Derived, type Handles } from '../model/declaration.js';
import { protocolError, rejectUnknownFields } from '../model/errors.js';
import { isObjectType } from '../model/object-type.js';

/** The object that an implementation's operations belong to. */
export interface Self {
  /**
   * The calling process's variables for this object, which last from one operation to the next. They start as a copy
   * of `initial`, and may be changed in place. It takes no step.
   */
  locals<Locals extends object>(initial: Locals): Action<Locals>;
}

// biome-ignore lint/suspicious/noExplicitAny: each operation declares its own arguments
export type Procedures = Record<string, (...args: any[]) => Steps<unknown> | Action<unknown>>;

/**
 * Declares an object that is built from `base` objects, which may be implementations too. It goes wherever a type
 * does. Faults that name it fall on its base objects.
 *
 * @param type - The type that it implements, or `null` if it has no sequential specification.
 * @param operations - Gives a generator for each operation.
 */
export function implementation<Base extends Record<string, Declaration>, Operations extends Procedures>(
  type: AnyObjectType | null,
  base: Base,
  operations: (base: Handles<Base>, self: Self) => Operations,
): Derived<Operations> {
  if ((type !== null && !isObjectType(type)) || base?.constructor !== Object || typeof operations !== 'function') {
    throw protocolError('Write implementation(type, { name: baseType }, (base) => ({ *operation() { ... } })).');
  }
  return new Derived(type ?? undefined, (name, parts) => {
    const self: Self = { locals: (initial) => new Action({ kind: 'locals', owner: name, initial }) };
    const procedures = operations(parts.declare(base) as Handles<Base>, parts.constant('self', self));
    if (typeof procedures !== 'object' || !Object.values(procedures ?? [0]).every((one) => typeof one === 'function')) {
      throw protocolError(`The implementation of ${name} must give a record of generator functions.`);
    }
    if (type) rejectUnknownFields(procedures, Object.keys(type.operations), `operation, in the type of ${name}:`);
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
