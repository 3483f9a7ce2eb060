/** Computes the successors of packed configurations from the records of their steps. */
import type { Encoded } from '../model/value.js';
import { grow } from './buffers.js';
import type { AmpleSets } from './reduction/ample-sets.js';
import type { Symmetry } from './reduction/symmetry.js';
import {
  DOES_COMPLETE,
  IDLE,
  IS_OPTIONAL,
  MAX_LABELLED_PROCESSES,
  NOTED,
  POSITION_BITS,
  rotated,
  SHUFFLED,
} from './store/edge-store.js';
import type { Layout, Plan } from './store/layout.js';
import {
  FIRST_STEP,
  FLAGS,
  FLIPS,
  HEADER,
  IS_SURE,
  LOCAL,
  NO_STEPS,
  STEPS,
  StepCache,
  WAYS,
} from './tables/step-cache.js';
import { COMPLETES, NOTES_SHIFT, OPTIONAL, OUTSIDE } from './tables/step-flags.js';
import { AT_CUT, BYZANTINE, ENDED, NEW_CUT, type StepTables, UNFINISHED } from './tables/step-tables.js';
import { StepWalker } from './tables/step-walker.js';

/** What `expand` finds out about a configuration. */
export const SOME_BLOCKED = 1;
export const SOME_MOVE = 2;
export const SOME_CUT = 4;

/** A process that has reached a cut might have gone on to free the others. */
export function isDeadlock(status: number): boolean {
  return status === SOME_BLOCKED;
}

export class Expander {
  /** The successors so far, packed. */
  successors = new Int32Array(1024);
  count = 0;
  capacity = 0;
  /** For each successor: if `tracking`: who stepped, the step's flags and label, and where each process came from. */
  movers = new Uint8Array(256);
  flags = new Int32Array(256);
  labels = new Uint16Array(256);
  orders = new Uint8Array(256);
  tracking = false;
  /** Whether some successor did not fit the layout. Each such is flagged `OUTSIDE`. */
  overflowed = false;
  /** The steps so far, with those that repeat another and give no successor of their own. */
  transitions = 0;
  /** Set while partial-order reduction is on. `postponed` counts the steps that it has dropped. */
  ample: AmpleSets | undefined;
  postponed = 0;
  /** The node of each process in the configuration looked at last, and whether it is blocked there. */
  readonly nodes: Int32Array;
  readonly blocked: Uint8Array;
  /** The nodes at a cut that were met. */
  readonly cuts = new Set<number>();
  readonly cache = new StepCache();
  readonly walker: StepWalker;
  /** That configuration, its local ids, and the record of each process there. */
  source = new Int32Array(0);
  readonly ids: Int32Array;
  private readonly records: Int32Array;
  private words = 0;
  /** What the cache was filled for. */
  private cached: { plan?: Plan; ample?: AmpleSets } = {};

  constructor(
    private readonly tables: StepTables,
    private readonly layout: Layout,
    private readonly symmetry: Symmetry | undefined,
  ) {
    const { processes } = tables.dictionary.system;
    this.walker = new StepWalker(tables, layout, this.cache);
    this.nodes = new Int32Array(processes);
    this.ids = new Int32Array(processes);
    this.records = new Int32Array(processes);
    this.blocked = new Uint8Array(processes);
  }

  /** Empties `successors`, and makes room for `count` of them. */
  clear(count = 0): void {
    const { layout, ample, cached } = this;
    this.count = this.transitions = this.postponed = 0;
    this.overflowed = false;
    if (this.words !== layout.words || count > this.capacity) this.resize(Math.max(count, this.capacity));
    if (cached.plan === layout.plan && cached.ample === ample) return;
    this.cache.clear(HEADER + (ample?.summaryLength ?? 0));
    this.cached = { plan: layout.plan, ample };
  }

  /** Fills `nodes` for the configuration at `base`. */
  look(packed: Int32Array, base: number): void {
    const { nodes, ids, tables, source, words } = this;
    const { fields } = this.layout;
    for (let w = 0; w < words; w++) source[w] = packed[base + w];
    for (let process = 0; process < nodes.length; process++) {
      const id = (source[fields[4 * process]] >>> fields[4 * process + 1]) & fields[4 * process + 2];
      ids[process] = id;
      nodes[process] = tables.nodeOf(process, id);
    }
  }

  /** Finds the steps from the configuration at `base`, and gives its status. */
  inspect(packed: Int32Array, base: number): number {
    const { nodes, blocked, records, tables, cache, source } = this;
    const { fields } = this.layout;
    this.look(packed, base);
    cache.tidy();
    let status = 0;
    for (let process = 0; process < nodes.length; process++) {
      const node = nodes[process];
      const traits = tables.facts[4 * node + 1];
      blocked[process] = 0;
      records[process] = NO_STEPS;
      if (traits & AT_CUT) status |= SOME_CUT;
      if (traits & NEW_CUT) {
        this.cuts.add(node);
        tables.facts[4 * node + 1] ^= NEW_CUT;
      }
      if (tables.facts[4 * node] === ENDED) continue;
      let record = cache.find(process, node, source, fields);
      if (record < 0) record = this.walker.walk(process, node, source, this.ample);
      records[process] = record;
      if (cache.records[record + IS_SURE] === 1) status |= SOME_MOVE;
      else if (traits & UNFINISHED) {
        status |= SOME_BLOCKED;
        blocked[process] = 1;
      }
    }
    return status;
  }

  /** Appends the successors of the configuration at `base`, and gives its status. */
  expand(packed: Int32Array, base: number): number {
    const status = this.inspect(packed, base);
    const { records, symmetry } = this;
    const all = this.cache.records;
    const chosen = this.ample ? this.ample.select(this.ids, this.nodes, records, all) : -1;
    symmetry?.beginWith(this.source, this.ids);
    for (let process = 0; process < records.length; process++) {
      const record = records[process];
      if (chosen !== -1 && (chosen & (1 << process)) === 0) {
        this.postponed += all[record + WAYS];
        continue;
      }
      this.transitions += all[record + WAYS];
      if (all[record + STEPS] === 0) continue;
      // The steps of a twin lead to the same representatives.
      if (symmetry && !this.tracking && symmetry.hasTwinAmong(process, chosen)) continue;
      this.emit(process, all[record + FIRST_STEP], all[record + STEPS]);
    }
    return status;
  }

  /** The duties that are enabled for a process in the configuration inspected last. */
  dutiesOf(process: number): readonly Encoded[] {
    return this.walker.dutiesOf(this.records[process]);
  }

  private emit(process: number, first: number, steps: number): void {
    if (this.count + steps > this.capacity) this.resize(2 * (this.count + steps));
    const { successors, words, layout, symmetry, source } = this;
    const { records } = this.cache;
    for (let step = first, end = first + steps * (FLIPS + words); step < end; step += FLIPS + words) {
      const index = this.count++;
      const at = index * words;
      const flags = records[step + FLAGS];
      const local = records[step + LOCAL];
      for (let w = 0; w < words; w++) successors[at + w] = source[w] ^ records[step + FLIPS + w];
      const fits =
        (flags & OUTSIDE) === 0 &&
        layout.write(successors, at, process, local) &&
        (symmetry === undefined || symmetry.canonicalize(successors, at, process, local));
      if (!fits) this.overflowed = true;
      if (!this.tracking) continue;
      this.movers[index] = process;
      this.flags[index] = fits ? flags : flags | OUTSIDE;
      this.labels[index] = this.labelFor(process, flags);
      const order = symmetry?.order;
      for (let k = 0; order && k < order.length; k++) this.orders[index * order.length + k] = order[k];
    }
  }

  /** Of the successor that was made last. */
  labelFor(process: number, flags: number): number {
    const order = this.symmetry?.order;
    const arrival = order ? order.indexOf(process) : process;
    let label = (process % MAX_LABELLED_PROCESSES) | ((arrival % MAX_LABELLED_PROCESSES) << POSITION_BITS);
    for (let k = 0; order && k < order.length; k++) if (order[k] !== rotated(process, arrival, k)) label |= SHUFFLED;
    const still = arrival === process && (label & SHUFFLED) === 0;
    if (still && flags === OPTIONAL && this.tables.facts[4 * this.nodes[process] + 1] & BYZANTINE) label |= IDLE;
    return (
      label |
      (flags & OPTIONAL ? IS_OPTIONAL : 0) |
      (flags & COMPLETES ? DOES_COMPLETE : 0) |
      (flags >> NOTES_SHIFT ? NOTED : 0)
    );
  }

  private resize(capacity: number): void {
    this.capacity = capacity;
    this.words = this.layout.words;
    this.source = grow(this.source, this.words);
    this.successors = grow(this.successors, capacity * this.words);
    this.movers = grow(this.movers, capacity);
    this.flags = grow(this.flags, capacity);
    this.labels = grow(this.labels, capacity);
    this.orders = grow(this.orders, capacity * this.nodes.length);
  }
}
