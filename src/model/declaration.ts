/** What a protocol can pass to `shared()`. */
import type { Action } from './action.js';
import { protocolError } from './errors.js';
import { type Handle, isObjectType, type ObjectType } from './object-type.js';
import type { SharedMemory } from './shared.js';

export const MAX_OBJECTS = 100_000;

/** An array of objects, as declared by {@link array} and {@link unboundedArray}. */
export class ArrayDeclaration<Element> {
  constructor(
    readonly length: number,
    readonly element: (index: number) => Element,
  ) {}
}

/** What a derived object builds its handle from. */
export interface Parts {
  readonly memory: SharedMemory;
  /** Creates base objects under the derived object's name. */
  declare(base: object): object;
  /** Creates one object under the derived object's own name. */
  wrap(inner: Declaration): object;
  /**
   * Names the ghost object whose calls traces show as the two ends of the derived object's calls, and gives the function
   * that creates it. Call it before `wrap`, since traces show only the first of each name.
   */
  history(): (type: ObjectType) => Record<string, (...args: unknown[]) => Action<unknown>>;
  /** Lets local states know `value` by a name, as they do handles. */
  constant<T extends object>(field: string, value: T): T;
  /** Gives the records `name[#0]`, `name[#1]`, ..., each made when it is first asked for. */
  family(record: object): (number: number) => object;
}

/** An object whose operations are code that processes run, such as an implementation. */
export class Derived<Operations> {
  constructor(
    /** The type that it stands for, if it has one. */
    readonly type: ObjectType | undefined,
    readonly build: (name: string, parts: Parts) => Operations,
  ) {}
}

/** For a wrapper that follows the base calls of each operation. Those that a server makes belong to none. */
export function refuseServers(wrapper: string, name: string, { memory }: Parts): void {
  const server = memory.serverWithin(name);
  if (server) throw protocolError(`${wrapper} cannot follow ${name}, since ${server.object} has a server task.`);
}

// biome-ignore lint/suspicious/noExplicitAny: any state and any operations
export type AnyObjectType = ObjectType<any, any>;

/** A type, an implementation, an array of declarations, or a record of them. */
export type Declaration =
  AnyObjectType | Derived<unknown> | ArrayDeclaration<Declaration> | { readonly [name: string]: Declaration };

/** The handles that `shared()` gives for a declaration. */
export type Handles<Declared> =
  Declared extends ArrayDeclaration<infer Element>
    ? Handles<Element>[]
    : Declared extends Derived<infer Operations>
      ? Operations
      : Declared extends AnyObjectType
        ? Handle<Declared>
        : { [Name in keyof Declared]: Handles<Declared[Name]> };

/** Declares shared objects by name, and returns their handles. */
export type Shared = <Declared extends Record<string, Declaration>>(objects: Declared) => Handles<Declared>;

/** The sequential type of one object, if it has one. */
export function typeOf(declaration: Declaration): ObjectType | undefined {
  return declaration instanceof Derived ? declaration.type : isObjectType(declaration) ? declaration : undefined;
}

type ElementOf<Element> = Element | ((index: number) => Element);

function declareArray<Element>(length: number, element: ElementOf<Element>): ArrayDeclaration<Element> {
  return new ArrayDeclaration(length, typeof element === 'function' ? (element as () => Element) : () => element);
}

/** `length` objects, named `name[0]`, `name[1]`, ... Pass a function to declare each by its index. */
export function array<Element extends Declaration>(
  length: number,
  element: ElementOf<Element>,
): ArrayDeclaration<Element> {
  if (!Number.isInteger(length) || length < 0 || length > MAX_OBJECTS) {
    throw protocolError(`The length of an array must be a whole number from 0 to ${MAX_OBJECTS}, not ${length}.`);
  }
  return declareArray(length, element);
}

/** An array with an object at every index from 0. Only those that a run uses cost anything. It can only be indexed. */
export function unboundedArray<Element extends Declaration>(element: ElementOf<Element>): ArrayDeclaration<Element> {
  return declareArray(Number.POSITIVE_INFINITY, element);
}
