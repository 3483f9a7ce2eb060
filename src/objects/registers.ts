/** Single registers, with the classical read-modify-write operations. */
import { protocolError } from '../model/errors.js';
import { type Handle, type Outcome, objectType } from '../model/object-type.js';
import { showValue } from '../model/show.js';
import { type Caller, equals } from '../model/value.js';
import { each, type ValueDomain, valuesOf } from './domain.js';

/** The operation that returns the whole state. */
export function read<State>(state: State): { state: State; response: State } {
  return { state, response: state };
}

/** The outcome of an operation that has nothing to say. */
export function acknowledge<State>(state: State): { state: State; response: null } {
  return { state, response: null };
}

function write<T>(_: T, value: T) {
  return acknowledge(value);
}

const reset = () => acknowledge(0);

/** The operations that only store, whatever was there. They are what a store buffer holds back. */
export const plainWrites = new WeakSet<object>([write, reset]);

function readWrite<T>() {
  return { read: read<T>, write: write<T> };
}

/** The domain of a register that holds `values`, and has `read` and these operations of one argument. */
function holding<T>(domain: ValueDomain<T> | undefined, ...operations: string[]) {
  const states = valuesOf(domain);
  return states && { states, invocations: [['read'] as const, ...operations.flatMap((name) => each(name, states))] };
}

/** An atomic read/write register. */
export function register<T>(initial: T, domain?: ValueDomain<T>) {
  return objectType({ initial, operations: readWrite<T>(), readOnly: ['read'], ...holding(domain, 'write') });
}

/** A handle to a register. */
export type Register<T> = Handle<ReturnType<typeof register<T>>>;

/** A bit whose `testAndSet` sets it and returns what it held: 0 to the winner. */
export function testAndSet(initial: 0 | 1 = 0) {
  return objectType({
    initial: initial as number,
    operations: {
      testAndSet: (state) => ({ state: 1, response: state }),
      reset,
      read: read<number>,
    },
    states: [0, 1],
    readOnly: ['read'],
  });
}

/** A register whose `swap` stores a value and returns the old one. */
export function swap<T>(initial: T, domain?: ValueDomain<T>) {
  return objectType({
    initial,
    ...holding(domain, 'write', 'swap'),
    operations: { ...readWrite<T>(), swap: (state: T, value: T) => ({ state: value, response: state }) },
    readOnly: ['read'],
  });
}

/** A counter whose `fetchAndAdd` returns the old value. It has no last state, so `values` only lists its responses. */
export function fetchAndAdd(initial = 0, domain?: ValueDomain<number>) {
  return objectType({
    initial,
    responses: valuesOf<unknown>(domain)?.concat(null),
    operations: {
      ...readWrite<number>(),
      fetchAndAdd: (state: number, amount: number = 1) => ({ state: state + amount, response: state }),
    },
    readOnly: ['read'],
  });
}

/** A register that takes a new value only if it holds the expected one. */
export function compareAndSwap<T>(initial: T, domain?: ValueDomain<T>) {
  return objectType({
    initial,
    states: valuesOf(domain),
    operations: {
      ...readWrite<T>(),
      /** Returns the old value. */
      compareAndSwap: (state: T, expected: T, value: T) => ({
        state: equals(state, expected) ? value : state,
        response: state,
      }),
      /** Returns whether it took the value. */
      compareAndSet: (state: T, expected: T, value: T) =>
        equals(state, expected) ? { state: value, response: true } : { state, response: false },
    },
    readOnly: ['read'],
  });
}

/** One cell with all the usual operations. Each update returns the old value, and `compareAndSet` whether it took the new. */
export function atomic<T>(initial: T, domain?: ValueDomain<T>) {
  const updating =
    (update: (old: number, operand: number) => number, usual?: number) =>
    (state: T, operand: number | undefined = usual) => {
      if (typeof state !== 'number' || typeof operand !== 'number')
        throw protocolError(`This operation needs two numbers, and has ${showValue(state)} and ${showValue(operand)}.`);
      return { state: update(state, operand) as T, response: state };
    };
  const { operations, ...fields } = compareAndSwap(initial, domain);
  return objectType({
    ...fields,
    operations: {
      ...operations,
      swap: swap(initial).operations.swap,
      testAndSet: (state: T) => ({ state: (typeof state === 'boolean' ? true : 1) as T, response: state }),
      fetchAndAdd: updating((old, amount) => old + amount, 1),
      fetchAndSub: updating((old, amount) => old - amount, 1),
      fetchAndAnd: updating((old, mask) => old & mask),
      fetchAndOr: updating((old, mask) => old | mask),
      fetchAndXor: updating((old, mask) => old ^ mask),
      fetchAndMax: updating(Math.max),
      fetchAndMin: updating(Math.min),
    },
  });
}

/** A handle to an atomic cell. */
export type Atomic<T> = Handle<ReturnType<typeof atomic<T>>>;

// biome-ignore lint/suspicious/noExplicitAny: each function declares its own arguments
type Updates<T> = Record<string, (value: T, ...args: any[]) => T>;

type UpdateOperations<T, Functions> = { read: typeof read<T> } & {
  [Name in keyof Functions]: Functions[Name] extends (value: never, ...args: infer Args) => unknown
    ? (state: T, ...args: Args) => { state: T; response: T }
    : never;
};

/** A register with one operation for each function: it stores the function's result and returns the old value. */
export function readModifyWrite<T, Functions extends Updates<T>>(
  initial: T,
  functions: Functions & Updates<T>,
  domain?: ValueDomain<T>,
) {
  const updates = Object.entries(functions).map(([name, update]) => [
    name,
    (state: T, ...args: unknown[]): Outcome<T> => ({ state: update(state, ...args), response: state }),
  ]);
  return objectType<T, UpdateOperations<T, Functions>>({
    initial,
    states: valuesOf(domain),
    operations: { read, ...Object.fromEntries(updates) },
    readOnly: 'read' in functions ? [] : ['read'],
  });
}

interface Linked<T> {
  readonly value: T;
  readonly links: ReadonlySet<Caller>;
}

/** LL/SC: `storeConditional` succeeds, and returns true, if nothing was stored since the caller's `loadLinked`. */
export function loadLinked<T>(initial: T, domain?: ValueDomain<T>) {
  const unlinked = (value: T): Linked<T> => ({ value, links: new Set() });
  return objectType({
    initial: unlinked(initial),
    responses: valuesOf<unknown>(domain)?.concat(true, false, null),
    seesCaller: true,
    operations: {
      loadLinked({ value, links }) {
        return { state: { value, links: new Set(links).add(this.caller) }, response: value };
      },
      storeConditional(state, value: T) {
        return state.links.has(this.caller) ? { state: unlinked(value), response: true } : { state, response: false };
      },
      read: (state) => ({ state, response: state.value }),
      write: (_, value: T) => acknowledge(unlinked(value)),
    },
    readOnly: ['read'],
  });
}
