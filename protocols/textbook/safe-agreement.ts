/**
 * Safe agreement from two snapshots: consensus that only a crash inside propose can block.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 13.1; the code is in
 * parts/smallest-view-agreement.ts. It has agreement and validity, and sa-termination (Theorem 13.1): every correct
 * process decides if some process does, or if none crashes inside propose. One crash breaks termination.
 *
 * Process i proposes i. Line 6 skips the entries that are ⊥. The variant no-wait is not from the book: it drops the
 * test of line 7, and loses agreement.
 */
import { consensus, param, protocol } from 'bivalent';
import { upTo } from '../parts/range.js';
import { smallestViewAgreement } from './parts/smallest-view-agreement.js';

export default protocol(
  {
    n: param.integer(3, { min: 1, description: 'processes' }),
    crashes: param.integer(0, { min: 0, max: ({ n }) => n - 1, description: 'processes that may stop' }),
    variant: param.oneOf(['printed', 'no-wait'], { description: 'the figure, or a wrong change to it' }),
  },
  ({ n, crashes, variant }, shared) => {
    const { SA } = shared({ SA: smallestViewAgreement<number>(n, variant) });
    return {
      processes: n,
      task: consensus(upTo(n)),
      inputs: [upTo(n)],
      crashes,
      progress: ['termination'],
      eventuallyAlways: {
        'sa-termination': ({ processes }) => {
          const blocked = processes.some(({ crashed, exposed }) => crashed && exposed.proposing);
          const excused = blocked && !processes.some(({ done }) => done);
          return excused || processes.every(({ done, crashed }) => done || crashed);
        },
      },
      *process({ input }) {
        yield* SA.propose(input);
        for (;;) {
          const x = yield* SA.resolve();
          if (x !== null) return x;
        }
      },
    };
  },
);
