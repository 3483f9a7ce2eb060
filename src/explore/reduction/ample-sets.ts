/** Picks the processes whose steps are enough to explore from a configuration. The others can wait. */
import type { Layout } from '../store/layout.js';
import { PairTable } from '../tables/pair-table.js';
import { HEADER, WAYS } from '../tables/step-cache.js';
import { HASTENS, type StepTables } from '../tables/step-tables.js';
import { CYCLIC, type Forecast, hasSlot, KNOWN } from './forecast.js';

/** Sets of processes are bits of one integer. */
export const MAX_REDUCED_PROCESSES = 30;

/** The first integer of a summary. A leader can move, by steps that are not visible and lie on no local cycle. */
const [VISIBLE, LEADER] = [1, 2];
/** Four integers follow for each 32 slots: those that the steps read and change, and those that it may yet access and change. */
const [READS, WRITES, WILL_ACCESS, WILL_WRITE] = [0, 1, 2, 3];

/**
 * `select`, for generated code that has `ample` with its `conflicts` and `ways`, and `id`, `node` and `record` for each
 * process. It declares `chosen`. Pairs of `equals` draw each other in if their local states are the same.
 */
export function selectInline(count: number, width: number, equals: readonly (readonly number[])[]): string {
  const each = (text: (p: number) => string, separator = '\n') =>
    Array.from({ length: count }, (_, p) => text(p)).join(separator);
  const words = Array.from({ length: width }, (_, k) => k);
  const load = (name: string, field: number) => (p: number) =>
    words.map((k) => `const ${name}${p}_${k} = records[record${p} + ${HEADER + 1 + 4 * k + field}];`).join('');
  const clash = (p: number, q: number) =>
    words.map((k) => `(writes${p}_${k} & accessed${q}_${k}) | (reads${p}_${k} & written${q}_${k})`).join(' | ');
  const isEqual = (p: number, q: number) => equals.some((pair) => pair.includes(p) && pair.includes(q));
  const bit = (p: number, q: number) =>
    p === q ? '0' : `((((${clash(p, q)}) !== 0) ${isEqual(p, q) ? `| (id${p} === id${q})` : ''}) << ${q})`;
  return `
    ${each((p) => `const kind${p} = records[record${p} + ${HEADER}];`)}
    const leaders = ${each((p) => `((kind${p} >> 1) << ${p})`, ' | ')};
    let chosen = -1;
    if (leaders !== 0) {
      ${each(load('reads', READS))}
      ${each(load('writes', WRITES))}
      ${each(load('accessed', WILL_ACCESS))}
      ${each(load('written', WILL_WRITE))}
      ${each((p) => `conflicts[${p}] = ${each((q) => bit(p, q), ' | ')}; ways[${p}] = ways${p}; nodes[${p}] = node${p};`)}
      const visible = ${each((p) => `((kind${p} & ${VISIBLE}) << ${p})`, ' | ')};
      chosen = ample.smallest(leaders, visible, (${each((p) => `ways${p}`, ' + ')}) | 0, nodes);
    }`;
}

export class AmpleSets {
  /** The length of a summary, which is all that it needs to know of a process in a configuration. */
  readonly summaryLength: number;
  private readonly summary: Int32Array;
  /** For each process: those that may yet do something that does not commute with what it does here, and its steps. */
  readonly conflicts: Int32Array;
  readonly ways: Int32Array;
  /** For two nodes of one class, 1 if the first goes first. */
  private readonly precedence = new PairTable(0);
  private readonly classOf: Int32Array;

  constructor(
    readonly forecast: Forecast,
    private readonly tables: StepTables,
    private readonly layout: Layout,
    private readonly symmetric: boolean,
    /** Whether some property can be broken in one configuration and true again in a later one. */
    private readonly transient: boolean,
  ) {
    const { processes, classOf } = tables.dictionary.system;
    this.summaryLength = 1 + 4 * forecast.width;
    this.summary = new Int32Array(this.summaryLength);
    this.conflicts = new Int32Array(processes);
    this.ways = new Int32Array(processes);
    this.classOf = Int32Array.from(classOf);
  }

  /** Begins the summary of one process. */
  begin(): void {
    this.summary.fill(0);
  }

  noteAccess(node: number, before: number, after: number): void {
    const { leaves, observed, width, slots } = this.forecast;
    const { families, dictionary, facts } = this.tables;
    if (facts[4 * node + 1] & HASTENS) return;
    const slot = facts[4 * node];
    const changes = before !== after;
    // Reading a state that nothing changes any more conflicts with nothing.
    if (!changes && (slot === dictionary.emptySlot || leaves[slot]?.[before] === 0)) return;
    if (changes && this.transient && hasSlot(observed, 0, width, families.wholeOf(slot))) this.summary[0] = VISIBLE;
    // Slots that are new to the forecast count as one.
    const family = Math.min(families.of(slot), slots);
    this.summary[1 + 4 * (family >> 5) + (changes ? WRITES : READS)] |= 1 << family;
  }

  noteArrival(process: number, node: number, local: number): void {
    const { tables } = this;
    if (this.transient && tables.appearanceOfLocal(process, local) !== tables.facts[4 * node + 2])
      this.summary[0] = VISIBLE;
  }

  /** Writes the summary of a process in local state `id`. It `moves` if it has a step that is not optional. */
  summarize(process: number, id: number, moves: boolean, records: Int32Array, start: number): void {
    const { summary } = this;
    const { width, optimistic } = this.forecast;
    const futures = this.forecast.futures[process];
    const row = id * (1 + 2 * width);
    const bits = row < futures.length ? futures[row] : 0;
    // A step on a local cycle could be taken for ever, and keep the others waiting.
    if (moves && summary[0] === 0 && !(bits & CYCLIC) && (bits & KNOWN || optimistic)) summary[0] = LEADER;
    for (let k = 0, at = 1; k < width; k++, at += 4) {
      const writes = summary[at + WRITES];
      summary[at + WILL_ACCESS] = bits & KNOWN ? futures[row + 1 + k] : optimistic ? summary[at + READS] | writes : -1;
      summary[at + WILL_WRITE] = bits & KNOWN ? futures[row + 1 + width + k] : optimistic ? writes : -1;
    }
    records.set(summary, start);
  }

  /** The processes to expand, or -1 for all. Process p has the record `starts[p]`. */
  select(ids: Int32Array, nodes: Int32Array, starts: Int32Array, records: Int32Array): number {
    const { ways } = this;
    let [leaders, visible, all] = [0, 0, 0];
    for (let process = 0; process < starts.length; process++) {
      const start = starts[process];
      const kind = records[start + HEADER];
      ways[process] = records[start + WAYS];
      all += ways[process];
      visible |= (kind & VISIBLE) << process;
      leaders |= (kind >> 1) << process;
    }
    if (leaders === 0) return -1;
    this.findConflicts(starts, records);
    // Which of two equal processes is which depends on how the search numbered things, if objects name them.
    if (this.symmetric && this.layout.plan.naming.length > 0) this.joinEquals(ids);
    return this.smallest(leaders, visible, all, nodes);
  }

  /** The set with the fewest steps that one of `leaders` draws in by `conflicts`, if those are fewer than `all`. */
  smallest(leaders: number, visible: number, all: number, nodes: Int32Array): number {
    const { conflicts, ways } = this;
    let least = all;
    let best = -1;
    let leader = -1;
    for (let left = leaders; left !== 0; left &= left - 1) {
      const process = 31 - Math.clz32(left & -left);
      let set = 1 << process;
      let size = 0;
      for (let open = set; open !== 0 && size <= least; ) {
        const member = 31 - Math.clz32(open);
        size += ways[member];
        open = (open ^ (1 << member)) | (conflicts[member] & ~set);
        set |= conflicts[member];
      }
      if (set & visible || size > least) continue;
      if (size === least && (leader < 0 || !this.symmetric || !this.precedes(process, leader, nodes))) continue;
      best = set;
      leader = process;
      least = size;
    }
    return best;
  }

  private findConflicts(starts: Int32Array, records: Int32Array): void {
    const { conflicts, summaryLength } = this;
    for (let process = 0; process < starts.length; process++) {
      let found = 0;
      for (let at = HEADER + 1; at < HEADER + summaryLength; at += 4) {
        const reads = records[starts[process] + at + READS];
        const writes = records[starts[process] + at + WRITES];
        if ((reads | writes) === 0) continue;
        for (let other = 0; other < starts.length; other++) {
          const start = starts[other];
          const clash = (writes & records[start + at + WILL_ACCESS]) | (reads & records[start + at + WILL_WRITE]);
          found |= ((clash | -clash) >>> 31) << other;
        }
      }
      conflicts[process] = found;
    }
  }

  private joinEquals(ids: Int32Array): void {
    const { conflicts, classOf } = this;
    for (let process = 1; process < ids.length; process++) {
      for (let other = 0; other < process; other++) {
        if (ids[other] !== ids[process] || classOf[other] !== classOf[process]) continue;
        conflicts[process] |= 1 << other;
        conflicts[other] |= 1 << process;
      }
    }
  }

  /** An order that does not depend on positions within a class, which depend on the numbering. */
  private precedes(process: number, other: number, nodes: Int32Array): boolean {
    const { classOf, precedence, tables } = this;
    if (classOf[process] !== classOf[other]) return classOf[process] < classOf[other];
    let at = precedence.find(nodes[process], nodes[other]);
    if (at < 0) {
      const [a, b] = [tables.localAt(nodes[process]), tables.localAt(nodes[other])];
      const byKey = a.input === b.input || !tables.dictionary.system.keepsInputs;
      at = precedence.add(nodes[process], nodes[other], Number(byKey ? a.state.key < b.state.key : a.input < b.input));
    }
    return precedence.cells[at] === 1;
  }
}
