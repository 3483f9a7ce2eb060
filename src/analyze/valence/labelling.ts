/** Gives each configuration its valence. Those in one strongly connected component share theirs. */
import { grow } from '../../explore/buffers.js';
import { sortComponents } from '../../explore/components.js';
import { SOME_CUT } from '../../explore/expander.js';
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';
import { BOUNDED } from '../../explore/step-flags.js';
import { type Label, Labels, NONE, OPEN } from './labels.js';

/** What `marks` says of a configuration. */
export const CRITICAL = 1;
/** It is bivalent, and no process has decided. */
export const CONTESTED = 2;
/** Two processes have decided differently. */
export const SPLIT = 4;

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
    const { space, size, labels, valences, marks } = this;
    const graph = {
      size,
      targets: space.targets,
      expand(index: number) {
        const count = space.expand(index);
        graph.targets = space.targets;
        for (let edge = 0; edge < count; edge++) if (graph.targets[edge] >= size) graph.targets[edge] = -1;
        return count;
      },
    };
    const { components, entries, order } = yield* sortComponents(graph, space.isLinked);
    this.components = components;
    const acyclic = entries.length === 0;

    for (let first = 0, end = 0; first < size; first = end) {
      let label = NONE;
      let cyclic = false;
      let height = 0;
      let allUnivalent = true;
      for (; end < size && components[order[end]] === components[order[first]]; end++) {
        if ((end & YIELD_MASK) === 0) yield;
        const count = graph.expand(order[end]);
        if (space.status & SOME_CUT) label |= OPEN;
        for (let edge = 0; edge < count; edge++) {
          const target = graph.targets[edge];
          if (space.flagsOf(edge) & BOUNDED) label |= OPEN;
          // In a complete space, the only edges without a target are the idle calls of Byzantine processes.
          if (target < 0) label |= complete ? NONE : OPEN;
          else if (!acyclic && components[target] === components[order[first]]) cyclic = true;
          else {
            label = labels.join(label, valences[target]);
            allUnivalent &&= labels.isUnivalent(valences[target]);
            if (labels.isBivalent(valences[target])) height = Math.max(height, this.heights[target]);
          }
        }
      }
      // A decision is never taken back, so all members have the same ones.
      const decided = this.decidedAt(order[first]);
      label = labels.join(label, decided);
      const contested = decided === NONE && labels.isBivalent(label);
      const critical = contested && allUnivalent && !cyclic && (label & OPEN) === 0;
      const mark = (critical ? CRITICAL : 0) | (contested ? CONTESTED : 0) | (labels.isBivalent(decided) ? SPLIT : 0);
      let least = size;
      for (let k = first; k < end; k++) {
        valences[order[k]] = label;
        marks[order[k]] = mark;
        if (contested) this.heights[order[k]] = height + 1;
        least = Math.min(least, order[k]);
      }
      if (contested && cyclic) this.cycles.push(least);
    }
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
