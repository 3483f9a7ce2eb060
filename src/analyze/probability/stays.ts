/** Where the adversary can keep a run for ever, whatever the coins say. */
import type { Components } from '../../explore/components.js';
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';
import { recurrence } from '../liveness.js';
import { Region } from '../region.js';
import { Arena, type EndComponents, type Marks } from './arena.js';
import { mdpOf } from './steps.js';

/** The first configuration of each. */
function entriesOf(space: StateSpace, { labels, members }: EndComponents): Int32Array {
  const seen = new Set<number>();
  const entries: number[] = [];
  for (let index = 0; index < space.size; index++)
    if (members[index] && seen.size < seen.add(labels[index]).size) entries.push(index);
  return Int32Array.from(entries);
}

/** The parts of `cycles` that no coin need lead out of. */
export function* closedComponents(space: StateSpace, cycles: Components): Pass<Components> {
  if (cycles.entries.length === 0) return cycles;
  const found = yield* new Arena(yield* mdpOf(space, { complete: false, bounds: true })).endComponents();
  return { ...cycles, components: found.labels, entries: entriesOf(space, found) };
}

export class FairStays {
  /** The configurations in which a fair run may simply end. */
  private quiet: Marks | undefined;
  private readonly isStable: (index: number) => boolean;

  constructor(private readonly space: StateSpace) {
    const { stability } = space.system;
    this.isStable = stability ? space.tabulate(stability) : () => true;
  }

  /** The nodes outside `avoided` from which a fair scheduler can make sure of staying so, without leaving their component. */
  *avoiding(arena: Arena, avoided: Marks): Pass<Marks> {
    const { space } = this;
    const fair = recurrence(space, this.isStable, () => true);
    if (!this.quiet) {
      const quiet = new Uint8Array(arena.mdp.size);
      for (let index = 0; index < space.size; index++) {
        if ((index & YIELD_MASK) === 0) yield;
        if (fair.stoppedAt(space.pointAt(index))) quiet[index] = 1;
      }
      this.quiet = quiet;
    }
    const found = yield* arena.stoppedAt(avoided).endComponents();
    const { labels, members } = found;
    const fairLabels = new Set<number>();
    for (const index of entriesOf(space, found)) {
      yield;
      const region = yield* Region.around(space, space.pointAt(index), labels, true);
      if (fair.trapsIn && (yield* fair.trapsIn(region)).length > 0) fairLabels.add(labels[index]);
    }
    return this.quiet.map((quiet, node) =>
      members[node] && fairLabels.has(labels[node]) ? 1 : quiet & ~avoided[node],
    );
  }
}
