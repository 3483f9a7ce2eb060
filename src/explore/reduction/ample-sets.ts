/** Picks the processes whose steps are enough to explore from a configuration. The others can wait. */
import type { Layout } from '../store/layout.js';
import type { StepTables } from '../tables/step-tables.js';
import { CYCLIC, type Forecast, hasSlot, KNOWN } from './forecast.js';

/** Sets of processes are bits of one integer. */
export const MAX_REDUCED_PROCESSES = 30;

export class AmpleSets {
  /** What the steps of each process do here: twice the slot, plus one if they change it. */
  private readonly accesses: number[][];
  private readonly accessCounts: Int32Array;
  private readonly ids: Int32Array;
  private readonly rows: Int32Array;
  private readonly conflicts: Int32Array;
  private visible = 0;

  constructor(
    readonly forecast: Forecast,
    private readonly tables: StepTables,
    private readonly layout: Layout,
    private readonly symmetric: boolean,
    /** Whether some property can be broken in one configuration and true again in a later one. */
    private readonly transient: boolean,
  ) {
    const { processes } = tables.dictionary.system;
    this.accesses = Array.from({ length: processes }, () => []);
    this.accessCounts = new Int32Array(processes);
    this.ids = new Int32Array(processes);
    this.rows = new Int32Array(processes);
    this.conflicts = new Int32Array(processes);
  }

  noteAccess(process: number, slot: number, before: number, after: number): void {
    const { leaves, observed, width } = this.forecast;
    const { families } = this.tables;
    const changes = before !== after;
    // Reading a state that nothing changes any more conflicts with nothing.
    if (!changes && (slot === this.tables.dictionary.emptySlot || leaves[slot]?.[before] === 0)) return;
    if (changes && this.transient && hasSlot(observed, 0, width, families.wholeOf(slot))) this.visible |= 1 << process;
    const access = 2 * families.of(slot) + (changes ? 1 : 0);
    const count = this.accessCounts[process];
    if (count === 0 || this.accesses[process][count - 1] !== access)
      this.accesses[process][this.accessCounts[process]++] = access;
  }

  noteArrival(process: number, node: number, local: number): void {
    const { tables } = this;
    if (this.transient && tables.appearanceOfLocal(process, local) !== tables.facts[4 * node + 2])
      this.visible |= 1 << process;
  }

  begin(): void {
    for (let process = 0; process < this.ids.length; process++) this.accessCounts[process] = 0;
    this.visible = 0;
  }

  /**
   * The processes to expand. `moving` are those with a step that is not optional, and the successors of process p are
   * those from `firsts[p]` up to `firsts[p + 1]`.
   */
  select(packed: Int32Array, base: number, nodes: Int32Array, moving: number, firsts: Int32Array): number {
    const { ids, rows, conflicts } = this;
    const { futures, width, optimistic } = this.forecast;
    const count = ids.length;
    let candidates = moving & ~this.visible;
    for (let process = 0; process < count; process++) {
      ids[process] = this.layout.read(packed, base, process);
      const at = ids[process] * (1 + 2 * width);
      const bits = at < futures[process].length ? futures[process][at] : 0;
      rows[process] = bits & KNOWN ? at : -1;
      // A step on a local cycle could be taken for ever, and keep the others waiting.
      if (bits & CYCLIC || !(bits & KNOWN || optimistic)) candidates &= ~(1 << process);
    }
    let best = -1;
    if (candidates === 0) return best;
    for (let process = 0; process < count; process++) conflicts[process] = this.conflictsOf(process);

    let [leader, least] = [-1, firsts[count] - firsts[0]];
    for (let process = 0; process < count; process++) {
      if ((candidates & (1 << process)) === 0) continue;
      let [set, open, size] = [1 << process, 1 << process, 0];
      while (open !== 0) {
        const member = 31 - Math.clz32(open);
        size += firsts[member + 1] - firsts[member];
        open = (open ^ (1 << member)) | (conflicts[member] & ~set);
        set |= conflicts[member];
      }
      if (set & this.visible || size > least) continue;
      if (size < least || (leader >= 0 && this.precedes(process, leader, nodes)))
        [best, leader, least] = [set, process, size];
    }
    return best;
  }

  /** The others that may yet do something that does not commute with what `process` does here. */
  private conflictsOf(process: number): number {
    const { rows, ids, accesses, accessCounts } = this;
    const { futures, width, optimistic } = this.forecast;
    const { classOf } = this.tables.dictionary.system;
    // Which of two equal processes is which depends on how the search numbered things, if objects name them.
    const twinsDiffer = this.symmetric && this.layout.plan.naming.length > 0;
    let conflicts = 0;
    for (let other = 0; other < rows.length; other++) {
      if (other === process) continue;
      let found = twinsDiffer && classOf[other] === classOf[process] && ids[other] === ids[process];
      for (let k = 0; k < accessCounts[process] && !found; k++) {
        const access = accesses[process][k];
        if (rows[other] >= 0)
          found = hasSlot(futures[other], rows[other] + (access & 1 ? 1 : 1 + width), width, access >> 1);
        else found = !optimistic || this.touchesNow(other, access);
      }
      if (found) conflicts |= 1 << other;
    }
    return conflicts;
  }

  private touchesNow(process: number, access: number): boolean {
    for (let k = 0; k < this.accessCounts[process]; k++) {
      const own = this.accesses[process][k];
      if (own >> 1 === access >> 1 && (own | access) & 1) return true;
    }
    return false;
  }

  /** An order that does not depend on positions within a class, which depend on the numbering. */
  private precedes(process: number, other: number, nodes: Int32Array): boolean {
    const { classOf, keepsInputs } = this.tables.dictionary.system;
    if (!this.symmetric) return false;
    if (classOf[process] !== classOf[other]) return classOf[process] < classOf[other];
    const [a, b] = [this.tables.localAt(nodes[process]), this.tables.localAt(nodes[other])];
    return a.input === b.input || !keepsInputs ? a.state.key < b.state.key : a.input < b.input;
  }
}
