/** Computes the successors of packed configurations from the step tables. This is the search's inner loop. */
import { callPatrol } from '../model/guard.js';
import { grow } from './buffers.js';
import type { Duties } from './duties.js';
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
import type { Layout } from './store/layout.js';
import {
  BRANCH,
  COMPLETES,
  HELD,
  LEEWAY,
  NOTES_SHIFT,
  OPTIONAL,
  OUTSIDE,
  prospectOf,
  SOME_OUTCOME,
  SOME_SURE,
  SURE,
  VOID,
  weightOf,
} from './tables/step-flags.js';
import {
  AT_CUT,
  BYZANTINE,
  ENDED,
  LISTED,
  NEW_CUT,
  RULES_OUT,
  type StepTables,
  UNFINISHED,
} from './tables/step-tables.js';

/** What `expand` finds out about a configuration. */
export const SOME_BLOCKED = 1;
export const SOME_MOVE = 2;
export const SOME_CUT = 4;

/** A process that has reached a cut might have gone on to free the others. */
export function isDeadlock(status: number): boolean {
  return status === SOME_BLOCKED;
}

/** Steps that are in the tables run no protocol code, so one with very many ways must call the patrol itself. */
const PATROL_MASK = 4095;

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
  /** The node of each process in the configuration expanded last, and whether it is blocked there. */
  readonly nodes: Int32Array;
  readonly blocked: Uint8Array;
  /** The nodes at a cut, and the bounds, that were met. */
  readonly cuts = new Set<number>();
  readonly bounds = new Set<string>();
  /** Set while partial-order reduction is on. `postponed` counts the steps that it has dropped. */
  ample: AmpleSets | undefined;
  postponed = 0;
  /** Set while the duties of each process are wanted too. */
  duties: Duties | undefined;
  /** Where each process's successors begin, in the configuration expanded last. */
  private readonly firsts: Int32Array;
  private words = 0;
  /** The configuration in the middle of a step. */
  private partial = new Int32Array(0);

  constructor(
    private readonly tables: StepTables,
    private readonly layout: Layout,
    private readonly symmetry: Symmetry | undefined,
  ) {
    this.nodes = new Int32Array(tables.dictionary.system.processes);
    this.blocked = new Uint8Array(this.nodes.length);
    this.firsts = new Int32Array(this.nodes.length + 1);
  }

  /** Empties `successors`, and makes room for `count` of them. */
  clear(count = 0): void {
    this.count = this.postponed = 0;
    this.overflowed = false;
    if (this.words !== this.layout.words || count > this.capacity) this.resize(Math.max(count, this.capacity));
  }

  /** Fills `nodes` for the configuration at `base`. */
  look(packed: Int32Array, base: number): void {
    const { nodes, tables, layout } = this;
    for (let process = 0; process < nodes.length; process++) {
      nodes[process] = tables.nodeOf(process, layout.read(packed, base, process));
    }
  }

  /** Appends the successors of the configuration at `base`, and gives its status. */
  expand(packed: Int32Array, base: number): number {
    const { nodes, blocked, firsts, tables, ample } = this;
    this.look(packed, base);
    this.symmetry?.beginWith(packed, base);
    ample?.begin();
    let status = 0;
    let moving = 0;
    for (let process = 0; process < nodes.length; process++) {
      const node = nodes[process];
      const traits = tables.facts[4 * node + 1];
      firsts[process] = this.count;
      blocked[process] = 0;
      this.duties?.begin(process);
      if (traits & AT_CUT) status |= SOME_CUT;
      if (traits & NEW_CUT) {
        this.cuts.add(node);
        tables.facts[4 * node + 1] ^= NEW_CUT;
      }
      if (tables.facts[4 * node] === ENDED) continue;
      for (let w = 0; w < this.words; w++) this.partial[w] = packed[base + w];
      const prospect = this.follow(process, node, 0);
      this.duties?.end(process, this.flags);
      if (prospect === SURE) {
        status |= SOME_MOVE;
        moving |= 1 << process;
      } else if (traits & UNFINISHED) {
        status |= SOME_BLOCKED;
        blocked[process] = 1;
      }
    }
    firsts[nodes.length] = this.count;
    if (ample) this.keepOnly(ample.select(packed, base, nodes, moving, firsts));
    return status;
  }

  /** Drops the successors that the last `expand` gave for any process outside `set`. */
  private keepOnly(set: number): void {
    const { firsts, words, nodes, successors } = this;
    if (set === -1) return;
    let kept = firsts[0];
    for (let process = 0; process < nodes.length; process++) {
      for (let from = firsts[process]; set & (1 << process) && from < firsts[process + 1]; from++, kept++) {
        for (let w = 0; w < words; w++) successors[kept * words + w] = successors[from * words + w];
        if (!this.tracking) continue;
        this.movers[kept] = process;
        this.flags[kept] = this.flags[from];
        this.labels[kept] = this.labels[from];
        this.orders.copyWithin(kept * nodes.length, from * nodes.length, (from + 1) * nodes.length);
      }
    }
    this.postponed += this.count - kept;
    this.count = kept;
  }

  /**
   * Explores the rest of a step from `partial`, and gives its prospect. Unless that is SURE, no fair run has to take any
   * way through it.
   */
  private follow(process: number, node: number, flags: number): number {
    const { tables, duties } = this;
    const slot = tables.facts[4 * node];
    const before = this.layout.read(this.partial, 0, slot);
    const entry = tables.entryOf(process, node, before);
    const { cells } = tables.entries;
    if (cells[entry] !== LISTED) {
      this.ample?.noteAccess(process, slot, before, cells[entry + 1]);
      this.emit(process, cells[entry], slot, cells[entry + 1], flags);
      return SURE;
    }
    const first = this.count;
    duties?.enter();
    const weights = this.followList(process, cells[entry + 1], slot, before, flags);
    const prospect = prospectOf(weights, tables.facts[4 * node + 1] & RULES_OUT ? VOID : HELD);
    duties?.leave(prospect, first, this.count);
    if (prospect !== SURE && weights & SOME_SURE && this.tracking) {
      for (let index = first; index < this.count; index++) {
        this.flags[index] |= OPTIONAL;
        this.labels[index] |= IS_OPTIONAL;
      }
    }
    return prospect;
  }

  /** Explores each way of a list, and gives what they add up to. `slot` holds `before`. */
  private followList(process: number, list: number, slot: number, before: number, flags: number): number {
    const { tables, layout, partial } = this;
    this.ample?.noteAccess(process, slot, before, before);
    let weights = 0;
    for (let at = list + 1, end = at + 3 * tables.lists[list]; at < end; at += 3) {
      const target = tables.lists[at];
      const after = tables.lists[at + 1];
      const own = tables.lists[at + 2];
      if (own === BRANCH) {
        const state = layout.read(partial, 0, after);
        const entry = tables.entryOf(process, ~target, state);
        weights |= this.followList(process, tables.entries.cells[entry + 1], after, state, flags);
        continue;
      }
      if (after !== before) this.ample?.noteAccess(process, slot, before, after);
      const all = tables.flags.join(flags, own & ~LEEWAY);
      let rest = SURE;
      if (target >= 0) this.emit(process, target, slot, after, all);
      else if (layout.write(partial, 0, slot, after)) rest = this.follow(process, ~target, all);
      else this.emit(process, 0, slot, after, all);
      layout.write(partial, 0, slot, before);
      weights |= SOME_OUTCOME | weightOf(own, rest);
      this.duties?.addWay(own, rest);
    }
    return weights;
  }

  private emit(process: number, local: number, slot: number, state: number, flags: number): void {
    if ((this.count & PATROL_MASK) === PATROL_MASK) callPatrol(this.tables.stateAt(this.nodes[process]).source);
    if (this.count === this.capacity) this.resize(Math.max(256, 2 * this.capacity));
    const { successors, words, layout, symmetry } = this;
    const index = this.count++;
    const at = index * words;
    for (let w = 0; w < words; w++) successors[at + w] = this.partial[w];
    this.ample?.noteArrival(process, this.nodes[process], local);
    const fits =
      layout.write(successors, at, process, local) &&
      layout.write(successors, at, slot, state) &&
      (symmetry === undefined || symmetry.canonicalize(successors, at));
    if (!fits) this.overflowed = true;
    if (flags >> NOTES_SHIFT !== 0) this.noteBound(flags);
    if (!this.tracking) return;
    this.movers[index] = process;
    this.flags[index] = fits ? flags : flags | OUTSIDE;
    this.labels[index] = this.labelFor(process, flags);
    const order = symmetry?.order;
    for (let k = 0; order && k < order.length; k++) this.orders[index * order.length + k] = order[k];
  }

  private labelFor(process: number, flags: number): number {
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

  private noteBound(flags: number): void {
    const { bound } = this.tables.flags.notesOf(flags);
    if (bound !== undefined) this.bounds.add(bound);
  }

  private resize(capacity: number): void {
    this.capacity = capacity;
    this.words = this.layout.words;
    this.partial = grow(this.partial, this.words);
    this.successors = grow(this.successors, capacity * this.words);
    this.movers = grow(this.movers, capacity);
    this.flags = grow(this.flags, capacity);
    this.labels = grow(this.labels, capacity);
    this.orders = grow(this.orders, capacity * this.nodes.length);
  }
}
