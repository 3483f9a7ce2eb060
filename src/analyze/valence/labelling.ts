/** Gives each configuration its valence. Those in one strongly connected component share theirs. */
import { grow } from '../../explore/buffers.js';
import { type Components, type Digraph, sortComponents } from '../../explore/components.js';
import { SOME_CUT } from '../../explore/expander.js';
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';
import { BOUNDED } from '../../explore/tables/step-flags.js';
import { type Label, Labels, NONE, OPEN } from './labels.js';

/** What `marks` says of a configuration. */
export const CRITICAL = 1;
/** It is bivalent, and no process has decided. */
export const CONTESTED = 2;
/** Two processes have decided differently. */
export const SPLIT = 4;

/** What the edges out of a component have shown so far. It begins at `first` in the order. */
interface Tally {
  first: number;
  label: Label;
  cyclic: boolean;
  height: number;
  allUnivalent: boolean;
}

export class Labelling {
  readonly labels = new Labels();
  readonly marks: Uint8Array;
  /** Equal exactly within a component. */
  components: Int32Array = new Int32Array(0);
  /** The least index of each contested component that has a cycle. */
  readonly cycles: number[] = [];
  /** If there is no such cycle: the number of configurations on the longest contested run from each. */
  readonly heights: Int32Array;
  private readonly valences: Int32Array;
  /** For each position, one more than the label of what each local state has decided. */
  private readonly outputs: Int32Array[];

  /** The configurations from index `size` on are left undetermined. */
  private constructor(
    readonly space: StateSpace,
    readonly size: number,
  ) {
    this.valences = new Int32Array(size);
    this.heights = new Int32Array(size);
    this.marks = new Uint8Array(size);
    this.outputs = space.system.classOf.map(() => new Int32Array(0));
  }

  static *of(space: StateSpace, size: number, complete: boolean): Pass<Labelling> {
    const labelling = new Labelling(space, size);
    yield* labelling.labelAll(complete);
    return labelling;
  }

  at(index: number): Label {
    return index >= 0 && index < this.size ? this.valences[index] : OPEN;
  }

  isBivalent(index: number): boolean {
    return this.labels.isBivalent(this.at(index));
  }

  has(index: number, mark: number): boolean {
    return index >= 0 && index < this.size && (this.marks[index] & mark) !== 0;
  }

  *marked(mark: number): Pass<number[]> {
    const found: number[] = [];
    for (let index = 0; index < this.size; index++) {
      if ((index & YIELD_MASK) === 0) yield;
      if (this.marks[index] & mark) found.push(index);
    }
    return found;
  }

  private *labelAll(complete: boolean): Pass {
    const { space, size } = this;
    const graph: Digraph = {
      size,
      get targets() {
        return space.targets;
      },
      expand(index: number) {
        const count = space.expand(index);
        for (let edge = 0; edge < count; edge++) if (space.targets[edge] >= size) space.targets[edge] = -1;
        return count;
      },
    };
    const sorted = yield* sortComponents(size === space.size ? space : graph, space.isLinked);
    this.components = sorted.components;
    const tally = { first: 0, label: NONE, cyclic: false, height: 0, allUnivalent: true };
    // V8 optimises a loop poorly inside a generator.
    for (let from = 0; from < size; from += YIELD_MASK + 1) {
      yield this.labelRun(sorted, from, Math.min(size, from + YIELD_MASK + 1), tally, complete);
    }
  }

  /** Goes through a part of the order, and labels each component that ends there. */
  private labelRun(sorted: Components, from: number, to: number, tally: Tally, complete: boolean): void {
    const { space, size, labels, valences, heights } = this;
    const { components, entries, order } = sorted;
    const acyclic = entries.length === 0;
    for (let at = from; at < to; at++) {
      const index = order[at];
      const count = space.expand(index);
      if (space.status & SOME_CUT) tally.label |= OPEN;
      for (let edge = 0; edge < count; edge++) {
        const target = space.targets[edge];
        if (space.flagsOf(edge) & BOUNDED) tally.label |= OPEN;
        // In a complete space, the only edges without a target are the idle calls of Byzantine processes.
        if (target < 0 || target >= size) tally.label |= complete ? NONE : OPEN;
        else if (!acyclic && components[target] === components[index]) tally.cyclic = true;
        else {
          const valence = valences[target];
          tally.label = labels.join(tally.label, valence);
          tally.allUnivalent &&= labels.isUnivalent(valence);
          if (labels.isBivalent(valence)) tally.height = Math.max(tally.height, heights[target]);
        }
      }
      if (acyclic || at + 1 === size || components[order[at + 1]] !== components[index])
        this.close(order, at + 1, tally);
    }
  }

  /** Labels the component that ends before `end` in the order, and starts the tally of the next. */
  private close(order: Int32Array, end: number, tally: Tally): void {
    const { labels } = this;
    const { first, cyclic } = tally;
    // A decision is never taken back, so all members have the same ones.
    const decided = this.decidedAt(order[first]);
    const label = labels.join(tally.label, decided);
    const contested = decided === NONE && labels.isBivalent(label);
    const critical = contested && tally.allUnivalent && !cyclic && (label & OPEN) === 0;
    const mark = (critical ? CRITICAL : 0) | (contested ? CONTESTED : 0) | (labels.isBivalent(decided) ? SPLIT : 0);
    let least = this.size;
    for (let k = first; k < end; k++) {
      this.valences[order[k]] = label;
      this.marks[order[k]] = mark;
      if (contested) this.heights[order[k]] = tally.height + 1;
      least = Math.min(least, order[k]);
    }
    if (contested && cyclic) this.cycles.push(least);
    tally.first = end;
    tally.label = NONE;
    tally.height = 0;
    tally.cyclic = false;
    tally.allUnivalent = true;
  }

  private decidedAt(index: number): Label {
    const { space, outputs, labels } = this;
    let decided = NONE;
    for (let position = 0; position < outputs.length; position++) {
      const id = space.read(index, position);
      if (id >= outputs[position].length) outputs[position] = grow(outputs[position], id + 1);
      if (outputs[position][id] === 0) {
        const { output } = space.localAt(index, position);
        outputs[position][id] = 1 + (output === undefined ? NONE : labels.of([output]));
      }
      decided = labels.join(decided, outputs[position][id] - 1);
    }
    return decided;
  }
}
