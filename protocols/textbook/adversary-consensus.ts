/**
 * Consensus under an adversary of set consensus power 1, by commit-adopt and a rotating coordinator.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 15.3. It has agreement and validity in all runs,
 * and terminates where the correct processes are a set of the adversary (Theorem 15.5).
 *
 * The wait of line 10 is a snapshot of R and a read of D, and takes the first set of the adversary that has reached the
 * round. The coordinator is that of the figure, p((r mod n) + 1); the prose says p(r mod n).
 *
 * Four things make the search smaller, and change no verdict. Commit-adopt is the variant lean of
 * textbook/commit-adopt. The read of D in line 10 also serves lines 13 and 14, since a later read is the same read
 * delayed. An estimate that no round before the cut can use is not kept. The first process has input 0, since
 * exchanging 0 and 1 maps runs to runs.
 */
import {
  array,
  consensus,
  cut,
  implementation,
  param,
  processId,
  protocol,
  register,
  type Steps,
  snapshot,
} from 'bivalent';
import { upTo } from '../parts/range.js';
import { leanCommitAdopt } from './parts/lean-commit-adopt.js';

/** The sets of processes that may be the correct ones. */
type Adversary = readonly (readonly number[])[];

export const ADVERSARY_FORMAT = 'sets split by commas, each a digit for each process, from 1';

/** Reads "1,12" as [[0], [0, 1]]. */
export function parseAdversary(text: string, n: number): Adversary {
  return text.split(',').map((word) => {
    const set = Array.from(word, (digit) => Number(digit) - 1);
    if (set.length > 0 && new Set(set).size === set.length && set.every((j) => j >= 0 && j < n)) return set;
    throw new Error(`The adversary "${text}" has the set "${word}". A set is distinct digits from 1 to ${n}.`);
  });
}

/** Figure 15.3, cut where it needs more than `rounds` instances of commit-adopt. */
export function adversaryConsensus(n: number, adversary: Adversary, rounds: number) {
  const base = {
    D: register<number | null>(null),
    R: snapshot<{ v: number | null; r: number }>(n, { v: null, r: 0 }),
    CA: array(rounds, leanCommitAdopt(n)),
  };
  /** Line 12 takes the estimate of a round's coordinator, which matters only if another round follows. */
  const mayBeAdopted = (i: number, r: number) => upTo(Math.min(r, rounds - 1)).some((k) => (k + 1) % n === i);

  return implementation(null, base, ({ D, R, CA }) => {
    /** One try of lines 10 to 12: the next estimate, or `null` if no set has reached round r. */
    function* nextEstimate(est: number, r: number): Steps<number | null> {
      const seen = yield* R.scan();
      const S = adversary.find((set) => set.every((j) => seen[j].r >= r)); // 10
      if (!S) return null;
      return r < rounds && S.includes(r % n) ? seen[r % n].v : est; // 11, 12
    }
    return {
      *propose(v: number): Steps<number> {
        const i = yield* processId();
        let est = v; // 1
        for (let r = 1; r <= rounds; r++) {
          const [flag, value] = yield* CA[r - 1].propose(est); // 6
          if (flag === 'commit') {
            yield* D.write(value); // 8
            return value;
          }
          // After the last round nobody uses the estimate, so all estimates may as well be one.
          const kept = mayBeAdopted(i, r) ? value : null;
          est = r < rounds ? value : 0;
          yield* R.update(i, { v: kept, r }); // 9
          for (;;) {
            const next = yield* nextEstimate(est, r);
            if (next !== null) est = next;
            const decided = yield* D.read(); // 10, 13
            if (decided !== null) return decided; // 14
            if (next !== null) break;
          }
        }
        for (;;) yield* cut(`more than ${rounds} rounds`);
      },
    };
  });
}

export default protocol(
  {
    n: param.integer(2, { min: 1, max: 9, description: 'processes' }),
    rounds: param.integer(3, { min: 1, description: 'instances of commit-adopt before the cut' }),
    adversary: param.text(
      ({ n }) =>
        upTo(n)
          .map((k) => '123456789'.slice(0, k + 1))
          .join(','),
      { description: `what the algorithm waits for: ${ADVERSARY_FORMAT}` },
    ),
    actual: param.text(({ adversary }) => adversary, { description: 'the correct sets for termination' }),
  },
  ({ n, rounds, adversary, actual }, shared) => {
    const { C } = shared({ C: adversaryConsensus(n, parseAdversary(adversary, n), rounds) });
    return {
      processes: n,
      task: consensus([0, 1]),
      inputs: upTo(2 ** (n - 1)).map((bits) => upTo(n).map((i) => (bits >> (n - 1 - i)) & 1)),
      correctSets: parseAdversary(actual, n),
      progress: ['termination'],
      process: ({ input }) => C.propose(input),
    };
  },
);
