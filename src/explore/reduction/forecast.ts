/**
 * What each local state may still do, as far as the searches so far have seen. Partial-order reduction needs to know
 * this, and protocols are code that cannot be inspected, so it is learned. A reduced search that teaches nothing
 * against the forecast that it used has missed nothing: docs/reduction.md gives the argument.
 */
import { sharedInts } from '../buffers.js';
import { findComponents } from '../components.js';
import { type Pass, YIELD_MASK } from '../limits.js';
import type { Dictionary } from '../tables/dictionary.js';

/** The kinds of lesson. Each is logged as four integers: the kind, a process's or object's slot, and two more. */
export const VISITS = 0;
export const STEPS_TO = 1;
export const READS = 2;
export const WRITES = 3;
export const LEAVES = 4;
export const OBSERVES = 5;

/** The first integer of a local state's row. */
export const KNOWN = 1;
export const CYCLIC = 2;

export interface Forecast {
  /** How many slots there were. */
  readonly slots: number;
  /** A set of slots takes this many integers. It has room for one more. */
  readonly width: number;
  /** For each process, a row for each local id: its bits, the slots that it may access, and those it may change. */
  readonly futures: readonly Int32Array[];
  /** For each object's slot, 1 at each state that some call changes. Objects that name processes have none. */
  readonly leaves: readonly (Uint8Array | undefined)[];
  /** The slots that properties read. */
  readonly observed: Int32Array;
  /** Whether what is not known here is assumed to do nothing more, or anything. */
  readonly optimistic: boolean;
}

export function hasSlot(set: Int32Array, start: number, width: number, slot: number): boolean {
  return slot >> 5 < width && ((set[start + (slot >> 5)] >>> slot) & 1) === 1;
}

export class Forecaster {
  /** Whether some process can come back to a local state. If none can, no run is endless. */
  cyclic = false;
  readonly lessons: Int32Array[] = [];

  constructor(private readonly dictionary: Dictionary) {}

  add(lessons: Int32Array): void {
    if (lessons.length > 0) this.lessons.push(lessons);
  }

  *forecast(optimistic: boolean): Pass<Forecast> {
    const { dictionary } = this;
    const { codeOf } = dictionary.system;
    const slots = dictionary.slotCount;
    const width = (slots >> 5) + 1;
    const row = 1 + 2 * width;
    const exactly = (length: number) => sharedInts(length).subarray(0, length);
    const own = codeOf.map((first, process) =>
      first === process ? exactly(row * dictionary.sizeOf(process)) : undefined,
    );
    const futures = codeOf.map((first) => own[first] as Int32Array);
    const leaves = Array.from({ length: dictionary.slotCount }, (_, slot) =>
      slot <= dictionary.emptySlot || dictionary.seesCaller(slot)
        ? undefined
        : new Uint8Array(new SharedArrayBuffer(dictionary.sizeOf(slot))),
    );
    const observed = new Int32Array(width);
    const steps = codeOf.map((): number[] => []);
    let read = 0;
    for (const log of this.lessons) {
      read += log.length;
      // Each resume adds short logs, which must not use up the next one's time.
      if (read > YIELD_MASK) {
        read = 0;
        yield;
      }
      for (let at = 0; at < log.length; at += 4) {
        const [kind, slot, a, b] = [log[at], log[at + 1], log[at + 2], log[at + 3]];
        if (kind === VISITS) futures[slot][a * row] |= KNOWN;
        else if (kind === STEPS_TO) steps[codeOf[slot]].push(a, b);
        else if (kind === OBSERVES) observed[slot >> 5] |= 1 << slot;
        else if (kind === LEAVES) leaves[slot]?.fill(1, a, a + 1);
        else futures[slot][a * row + 1 + (b >> 5)] |= 1 << b;
        if (kind === WRITES) futures[slot][a * row + 1 + width + (b >> 5)] |= 1 << b;
      }
    }
    for (const [process, rows] of own.entries()) if (rows) yield* this.propagate(rows, row, steps[process]);
    return { slots, width, futures, leaves, observed, optimistic };
  }

  /** Gives each local state the accesses of all that it leads to. `steps` lists pairs of ids. */
  private *propagate(rows: Int32Array, row: number, steps: readonly number[]): Pass {
    const size = rows.length / row;
    const first = new Int32Array(size + 2);
    for (let at = 0; at < steps.length; at += 2) first[steps[at] + 2]++;
    for (let id = 2; id < first.length; id++) first[id] += first[id - 1];
    const targets = new Int32Array(steps.length / 2);
    for (let at = 0; at < steps.length; at += 2) targets[first[steps[at] + 1]++] = steps[at + 1];
    const graph = {
      size,
      targets,
      expand(id: number) {
        graph.targets = targets.subarray(first[id], first[id + 1]);
        return graph.targets.length;
      },
    };
    const merge = (into: number, from: number) => {
      for (let k = 1; k < row; k++) rows[into * row + k] |= rows[from * row + k];
    };
    yield* findComponents(graph, (members, cyclic) => {
      const [head] = members;
      for (const id of members) {
        merge(head, id);
        for (let edge = first[id]; edge < first[id + 1]; edge++) merge(head, targets[edge]);
      }
      if (!cyclic) return;
      this.cyclic = true;
      for (const id of members) {
        merge(id, head);
        rows[id * row] |= CYCLIC;
      }
    });
  }
}
