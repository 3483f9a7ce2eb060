/**
 * The edges of the graph, recorded while it is searched, for the analyses that go over all of them several times.
 * It is only a cache: any edge can be computed again from the step tables.
 */
import { growShared, sharedInts } from '../buffers.js';

/**
 * An edge's label holds the mover's position, its position in the target, and these bits. All others keep their
 * order, unless the edge is SHUFFLED.
 */
export const POSITION_BITS = 5;
export const MAX_LABELLED_PROCESSES = 1 << POSITION_BITS;
export const IS_OPTIONAL = 1 << 10;
export const DOES_COMPLETE = 1 << 11;
/** A call by a Byzantine process that moves nobody. */
export const IDLE = 1 << 12;
/** The label does not tell the edge's notes, or how it permutes the processes. */
export const NOTED = 1 << 13;
export const SHUFFLED = 1 << 14;

/** A row's second integer is the number of edges, above this many bits of the configuration's status. */
export const STATUS_BITS = 3;

const MAX_EDGES = 2 ** 31 - 2 ** 24;

export interface EdgeMemory {
  /** How many edges are stored. */
  readonly used: Int32Array;
  /** For each configuration: where its edges begin, and their number with its status. */
  readonly rows: Int32Array;
  readonly targets: Int32Array;
  /** Two to an integer. */
  readonly labels: Int32Array;
  readonly capacity: number;
}

export function labelsOf({ labels }: EdgeMemory): Uint16Array {
  return new Uint16Array(labels.buffer, 0, Math.min(2 * labels.length, 2 ** 31));
}

export function createEdges(): EdgeMemory {
  const capacity = 1024;
  return {
    used: sharedInts(1),
    rows: sharedInts(2),
    targets: sharedInts(capacity),
    labels: sharedInts(capacity / 2),
    capacity,
  };
}

/** With rows for `states` configurations, of which `linked` are filled. */
export function withRows(memory: EdgeMemory, states: number, linked: number): EdgeMemory {
  return { ...memory, rows: growShared(memory.rows, 2 * states, Math.min(memory.rows.length, 2 * linked)) };
}

/** With room for twice the edges, unless that is too many. */
export function enlarged(memory: EdgeMemory): EdgeMemory | undefined {
  const { used, targets, labels } = memory;
  const capacity = Math.min(2 * memory.capacity, MAX_EDGES);
  if (capacity === memory.capacity) return undefined;
  return {
    ...memory,
    capacity,
    targets: growShared(targets, capacity, used[0]),
    labels: growShared(labels, capacity / 2, (used[0] + 1) >> 1),
  };
}

/** Where `count` more edges may go, or -1 if there is no room. */
export function reserveEdges({ used, capacity }: EdgeMemory, count: number): number {
  for (;;) {
    const start = Atomics.load(used, 0);
    if (start + count > capacity) return -1;
    if (Atomics.compareExchange(used, 0, start, start + count) === start) return start;
  }
}

/** Redirects the edges from `start` on, after the store has moved its last configurations. */
export function redirect(
  { used, targets }: EdgeMemory,
  start: number,
  count: number,
  moved: ReadonlyMap<number, number>,
): void {
  for (let edge = start, end = moved.size > 0 ? used[0] : 0; edge < end; edge++) {
    if (targets[edge] >= count) targets[edge] = moved.get(targets[edge]) as number;
  }
}

/** Where the process at `position` was, before the one at `from` moved to `to` and those between made way. */
export function rotated(from: number, to: number, position: number): number {
  if (position === to) return from;
  if (position >= from && position < to) return position + 1;
  return position > to && position <= from ? position - 1 : position;
}
