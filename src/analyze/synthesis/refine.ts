/** Counterexample-guided search: the solver proposes a protocol, and learns every run that breaks it. */

import { Solver } from '../sat/solver.js';
import { Encoding } from './encoding.js';
import type { Forest, Strategy } from './problem.js';
import { findViolations, stagesOf } from './runs.js';

export interface Refinement {
  /** Whether to leave out renamed protocols and those with needless steps. */
  readonly prune: boolean;
  onCandidate?(): void;
}

/** A correct protocol, or nothing if none exists. It blocks the thread. */
export async function refine(forest: Forest, { prune, onCandidate }: Refinement): Promise<Strategy | undefined> {
  const solver = await Solver.create();
  try {
    const stages = stagesOf(forest);
    const encoding = new Encoding(forest, solver, stages.flat());
    if (prune) encoding.prune();
    for (let strategy = encoding.candidate(); strategy; strategy = encoding.candidate()) {
      onCandidate?.();
      if (!findViolations(forest, strategy, stages, (from, edge) => encoding.learn(from, edge))) return strategy;
    }
    return undefined;
  } finally {
    solver.dispose();
  }
}
