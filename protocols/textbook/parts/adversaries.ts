/** Adversaries, and consensus under one: Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Chapter 15. */
import { array, cut, implementation, processId, register, type Steps, snapshot } from 'bivalent';
import { upTo } from '../../parts/range.js';
import { leanCommitAdopt } from './lean-commit-adopt.js';

/** The sets of processes that may be the correct ones. */
export type Adversary = readonly (readonly number[])[];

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
