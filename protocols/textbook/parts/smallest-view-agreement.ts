/** Safe agreement as in Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 13.1. */
import { expose, implementation, processId, register, type Steps, snapshot } from 'bivalent';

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
