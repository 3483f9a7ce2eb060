/**
 * Wait-free commit-adopt from two collects.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 14.1; the code is collectAdoptCommit in
 * parts/adopt-commit.ts. It has validity, convergence and coherence, and is wait-free (C1 to C4 of Theorem 14.1). So it
 * cannot have agreement on the values.
 *
 * A collect ignores ⊥. The other variants are not from the book. The variant lean leaves out the reads that cannot
 * change an answer. The variant one-phase commits if its first collect is unanimous, and loses coherence.
 */
import { array, implementation, param, processId, protocol, register, type Steps } from 'bivalent';
import { adoptCommit, collectAdoptCommit, type Graded } from '../parts/adopt-commit.js';
import { collect } from '../parts/collect.js';
import { leanCommitAdopt } from './parts/lean-commit-adopt.js';

function onePhase(n: number) {
  return implementation(null, { A: array(n, register<number | null>(null)) }, ({ A }) => ({
    *propose(est: number): Steps<Graded<number>> {
      yield* A[yield* processId()].write(est);
      const unanimous = (yield* collect(A)).every((seen) => seen === null || seen === est);
      return [unanimous ? 'commit' : 'adopt', est];
    },
  }));
}

const VARIANTS = { printed: collectAdoptCommit<number>, lean: leanCommitAdopt, 'one-phase': onePhase };

export default protocol(
  {
    n: param.integer(3, { min: 1, description: 'processes' }),
    variant: param.oneOf(['printed', 'lean', 'one-phase'], { description: 'the figure, or a change to it' }),
  },
  ({ n, variant }, shared) => {
    const { CA } = shared({ CA: VARIANTS[variant](n) });
    return {
      processes: n,
      task: adoptCommit([0, 1]),
      invariants: {
        agreement: ({ processes }) => new Set(processes.flatMap((p) => (p.done ? [p.output[1]] : []))).size <= 1,
      },
      progress: ['wait-free'],
      process: ({ input }) => CA.propose(input),
    };
  },
);
