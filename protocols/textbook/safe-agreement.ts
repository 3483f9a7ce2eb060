/**
 * Safe agreement from two snapshots: consensus that only a crash inside propose can block.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 13.1. It has agreement and validity, and
 * sa-termination (Theorem 13.1): every correct process decides if some process does, or if none crashes inside propose.
 * One crash breaks termination.
 *
 * Process i proposes i. Line 6 skips the entries that are ⊥. The variant no-wait is not from the book: it drops the
 * test of line 7, and loses agreement.
 */
import {
  consensus,
  expose,
  implementation,
  param,
  processId,
  protocol,
  register,
  type Steps,
  snapshot,
} from 'bivalent';
import { upTo } from '../parts/range.js';

type Value = number | readonly number[];

/** Any fixed order will do. Vectors are compared entry by entry. */
function smaller<T extends Value>(a: T, b: T): T {
  const [first, second] = [[a].flat(), [b].flat()];
  const at = first.findIndex((entry, j) => entry !== second[j]);
  return at < 0 || first[at] < second[at] ? a : b;
}

const present = <T>(vector: readonly (T | null)[]) => vector.filter((entry) => entry !== null);

/**
 * Each of processes 0 to n - 1 may propose once, and then resolve until it gets a value other than `null`. It exposes
 * `proposing` from the first step of `propose` to the last. The variant is wrong.
 */
export function smallestViewAgreement<T extends Value>(n: number, variant?: 'printed' | 'no-wait') {
  const base = {
    A: snapshot<T | null>(n, null),
    B: snapshot<(T | null)[] | null>(n, null),
    D: register<T | null>(null),
  };
  return implementation(null, base, ({ A, B, D }) => ({
    *propose(v: T): Steps {
      const i = yield* processId();
      yield* A.update(i, v); // 1
      yield* expose({ proposing: true });
      const U = yield* A.scan(); // 2
      yield* B.update(i, U); // 3
      yield* expose({ proposing: false });
    },
    *resolve(): Steps<T | null> {
      const decided = yield* D.read(); // 4
      if (decided !== null) return decided;
      const V = yield* B.scan(); // 5
      const S = present(V).reduce((least, U) => (present(U).length < present(least).length ? U : least)); // 6
      if (variant !== 'no-wait' && S.some((value, j) => value !== null && V[j] === null)) return null; // 7, 12
      const x = present(S).reduce(smaller); // 8
      yield* D.write(x); // 9
      return x; // 10
    },
  }));
}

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
