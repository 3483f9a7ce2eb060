/** The built-in types that commands know by name, each cut down to a finite list of invocations. */
import { unknownName, usageError } from '../model/errors.js';
import { type ObjectType, objectType } from '../model/object-type.js';
import { subsets } from '../model/subsets.js';
import { consensusObject, stickyBit } from './agreement.js';
import { memoryWithAssignment, memoryWithMove, memoryWithSwap } from './memories.js';
import {
  acknowledge,
  compareAndSwap,
  loadLinked,
  read,
  readModifyWrite,
  register,
  swap,
  testAndSet,
} from './registers.js';
import { queue, queueWithPeek, stack } from './sequences.js';

/** A call without its object. */
export type TypeInvocation = readonly [operation: string, ...args: unknown[]];

export interface NamedType {
  /** Says which values it is limited to. */
  readonly description: string;
  /** For a one-shot type: how many calls an object takes. */
  readonly ports?: number;
  create(): ObjectType;
}

const BITS = [0, 1];
const THREE_VALUES = [0, 1, 2];

function each(operation: string, values: readonly unknown[]): TypeInvocation[] {
  return values.map((value) => [operation, value]);
}

/** `type` with only the operations that `invocations` use. */
// biome-ignore lint/suspicious/noExplicitAny: any state and any operations
function limited(type: ObjectType<any, any>, ...invocations: TypeInvocation[]): ObjectType {
  const used = new Set(invocations.map(([operation]) => operation));
  return objectType({
    ...type,
    operations: Object.fromEntries([...used].map((name) => [name, type.operations[name]])),
    readOnly: type.readOnly?.filter((name) => used.has(name)),
    invocations,
  });
}

function compareAndSwapOver(values: readonly number[]): ObjectType {
  const swaps = values.flatMap((expected) =>
    values.filter((value) => value !== expected).map((value) => ['compareAndSwap', expected, value] as const),
  );
  return limited(compareAndSwap(0), ...swaps, ['read'], ...each('write', values));
}

const zeros = (length: number) => Array<number>(length).fill(0);
const cellsOf = (length: number) => [...zeros(length).keys()];

/** The reads and writes of some bits. */
function accesses(length: number): TypeInvocation[] {
  const writes = cellsOf(length).flatMap((cell) => BITS.map((bit) => ['write', cell, bit] as const));
  return [...each('read', cellsOf(length)), ...writes];
}

/** Bits that can be assigned to in any of `groups`. */
function assignment(length: number, groups: readonly (readonly number[])[]): ObjectType {
  const writes = groups.flatMap((cells) =>
    cellsOf(2 ** cells.length).map((bits) => cells.map((cell, k) => [cell, (bits >> k) & 1])),
  );
  return limited(
    memoryWithAssignment(groups[0].length, zeros(length)),
    ...each('assign', writes),
    ...each('read', cellsOf(length)),
  );
}

/** Mostéfaoui, Perrin and Raynal: a read gives the last `size` values that were written. */
function slidingWindow(size: number): NamedType {
  const write = (last: readonly number[], value: number) => acknowledge([...last, value].slice(-size));
  return {
    description: `a register of bits whose read gives the last ${size} writes`,
    create: () =>
      limited(objectType({ initial: [] as readonly number[], operations: { read, write } }), ...each('write', BITS), [
        'read',
      ]),
  };
}

/** Remembers the first two values proposed, and answers with either. */
function twoSetAgreement() {
  return objectType({
    initial: [] as readonly number[],
    operations: {
      propose(chosen, value: number) {
        const state = chosen.length < 2 && !chosen.includes(value) ? [...chosen, value] : chosen;
        return state.map((response) => ({ state, response }));
      },
    },
  });
}

/** Lo and Hadzilacos: the first call gets either bit, and the second gets the same one iff the arguments differ. */
function equalityNegation() {
  return objectType({
    initial: 'fresh' as 'fresh' | 'spent' | { readonly value: number; readonly bit: number },
    operations: {
      negate(first, value: number) {
        if (first === 'fresh') return BITS.map((bit) => ({ state: { value, bit }, response: bit }));
        if (first === 'spent') return [];
        return { state: 'spent' as const, response: value === first.value ? 1 - first.bit : first.bit };
      },
    },
  });
}

export const NAMED_TYPES: Readonly<Record<string, NamedType>> = {
  register: {
    description: 'a read/write register over 0, 1 and 2',
    create: () => limited(register(0), ['read'], ...each('write', THREE_VALUES)),
  },
  'test-and-set': {
    description: 'a bit with test&set and read',
    create: () => limited(testAndSet(), ['testAndSet'], ['read']),
  },
  swap: {
    description: 'a register with swap, over 0, 1 and 2',
    create: () => limited(swap(0), ...each('swap', THREE_VALUES), ['read']),
  },
  'fetch-and-add': {
    description: 'a counter modulo 8 that adds 1, 2 or 3',
    create() {
      const counter = readModifyWrite(0, { fetchAndAdd: (value, amount: number) => (value + amount) % 8 });
      return limited(counter, ...each('fetchAndAdd', [1, 2, 3]), ['read']);
    },
  },
  'fetch-and-inc': {
    description: 'a counter modulo 16 that adds 1',
    create: () => limited(readModifyWrite(0, { fetchAndInc: (value) => (value + 1) % 16 }), ['fetchAndInc']),
  },
  'cas-bit': { description: 'a bit with compare&swap', create: () => compareAndSwapOver(BITS) },
  'compare-and-swap': {
    description: 'a register with compare&swap, over 0, 1 and 2',
    create: () => compareAndSwapOver(THREE_VALUES),
  },
  'load-linked': {
    description: 'a register with load-linked and store-conditional, over 0, 1 and 2',
    create: () => limited(loadLinked(0), ['loadLinked'], ...each('storeConditional', THREE_VALUES), ['read']),
  },
  'memory-move': {
    description: 'two bits with memory-to-memory move',
    create: () => limited(memoryWithMove(zeros(2)), ['move', 0, 1], ['move', 1, 0], ...accesses(2)),
  },
  'memory-swap': {
    description: 'six bits with memory-to-memory swap',
    create: () =>
      limited(
        memoryWithSwap(zeros(6)),
        ...subsets(cellsOf(6), 2).map((pair) => ['swap', ...pair] as const),
        ...accesses(6),
      ),
  },
  'assignment-2': {
    description: 'three bits with assignment to any two',
    create: () => assignment(3, subsets(cellsOf(3), 2)),
  },
  'assignment-3': {
    description: 'six bits with assignment to three groups of three, of which each two share a bit',
    create: () =>
      assignment(6, [
        [0, 3, 4],
        [1, 3, 5],
        [2, 4, 5],
      ]),
  },
  'window-2': slidingWindow(2),
  'window-3': slidingWindow(3),
  queue: {
    description: 'an unbounded FIFO queue of bits',
    create: () => limited(queue(), ['dequeue'], ...each('enqueue', BITS)),
  },
  stack: {
    description: 'an unbounded stack of bits',
    create: () => limited(stack(), ['pop'], ...each('push', BITS)),
  },
  'queue-with-peek': {
    description: 'an unbounded FIFO queue of bits, with peek',
    create: () => limited(queueWithPeek(), ...each('enqueue', BITS), ['peek'], ['dequeue']),
  },
  'peek-queue': {
    description: 'an unbounded FIFO queue of bits, with peek and without dequeue',
    create: () => limited(queueWithPeek(), ...each('enqueue', BITS), ['peek']),
  },
  'sticky-bit': {
    description: 'a bit whose first write stays',
    create: () => limited(stickyBit(), ...each('write', BITS), ['read']),
  },
  consensus: {
    description: 'a binary consensus object',
    create: () => limited(consensusObject(), ...each('propose', BITS)),
  },
  'set-agreement': {
    description: 'a 2-set agreement object over 0, 1 and 2',
    create: () => limited(twoSetAgreement(), ...each('propose', THREE_VALUES)),
  },
  'equality-negation': {
    description: 'the two-port equality negation object, over 0, 1 and 2',
    ports: 2,
    create: () => limited(equalityNegation(), ...each('negate', THREE_VALUES)),
  },
};

/** The built-in type that commands know as `name`, such as `test-and-set`. It lists its `invocations`. */
export function namedType(name: string): ObjectType {
  if (!Object.hasOwn(NAMED_TYPES, name)) throw usageError(unknownName('type', name, Object.keys(NAMED_TYPES)));
  return NAMED_TYPES[name].create();
}
