/** The cross-examination of a pass. It is seeded, and shares neither tables nor reductions with the search. */
import type { Pass } from '../../explore/limits.js';
import type { Exploration } from '../../explore/search.js';
import { type Instance, instantiate } from '../../load/instantiate.js';
import type { Audit, PropertyResult } from '../result.js';
import { Random } from '../simulation/random.js';
import { Lockstep } from './lockstep.js';
import { followMerge } from './merges.js';
import { RunExaminer } from './runs.js';

export interface Effort {
  /** When to stop, by `performance.now()`. */
  readonly deadline: number;
  /** Whether there is time to build the protocol again, from its text. */
  readonly rebuilds: boolean;
  readonly merges: number;
  /** How far each of those is followed. */
  readonly stepsOnward: number;
  /** Of all random runs together. */
  readonly steps: number;
  /** How many ways to take one step are looked at. */
  readonly breadth: number;
}

type Examined = Omit<Audit, 'repeats'>;

const SEED = 1;

class Examination {
  readonly done: Examined = { merges: 0, runs: 0, steps: 0 };
  private readonly random = new Random(SEED);

  constructor(
    private readonly exploration: Exploration,
    private readonly effort: Effort,
  ) {}

  *merges(deadline: number): Pass {
    const { dictionary } = this.exploration.space;
    for (const merge of this.random.shuffled(dictionary.log.merges)) {
      if (this.done.merges === this.effort.merges) return;
      for (const _ of followMerge(dictionary, merge, this.effort.stepsOnward, this.random)) {
        if (performance.now() > deadline) return;
        yield;
      }
      this.done.merges++;
    }
  }

  *runs(examiner: RunExaminer, lockstep: () => Lockstep): Pass {
    const { done, effort } = this;
    const { depth } = this.exploration.space;
    const onVisit = (steps: number) => done[steps === 0 ? 'runs' : 'steps']++;
    for (let tries = 0; tries + done.steps < effort.steps; tries++) {
      for (const _ of examiner.run(lockstep(), 2 * depth + 4, onVisit)) {
        if (performance.now() > effort.deadline) return;
        yield;
      }
    }
  }

  async all(instance: Instance, results: readonly PropertyResult[]): Promise<Examined> {
    const { effort, random } = this;
    const { space, watchdog } = this.exploration;
    const now = performance.now();
    await watchdog.drive(this.merges(now + (effort.deadline - now) / 3));
    if (watchdog.stop) return this.done;
    // The text as it is written does not show which nodes a process has let go of, nor at which line it stands.
    const rebuilds = effort.rebuilds && !space.system.memory.facade?.keeper && !instance.fences?.length;
    const written = rebuilds ? await instantiate({ ...instance, plain: true }) : space.system;
    const examiner = new RunExaminer(space, written, results);
    await watchdog.drive(this.runs(examiner, () => new Lockstep(space.system, written, random, effort.breadth)));
    return this.done;
  }
}

/** Throws a `Disagreement` if it finds a fault in a complete search. The limits of the search hold here too. */
export function examine(
  instance: Instance,
  exploration: Exploration,
  results: readonly PropertyResult[],
  effort: Effort,
): Promise<Examined> {
  return new Examination(exploration, effort).all(instance, results);
}
