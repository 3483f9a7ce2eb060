import { array, implementation, processId, register, type Steps } from 'bivalent';
import type { Graded } from '../../parts/adopt-commit.js';

/**
 * `collectAdoptCommit(n)` on numbers, in fewer states. It leaves out only what cannot change an answer: reads of the
 * caller's own registers, the rest of a collect whose outcome is settled, and the value beside a false flag. So the
 * same answers are possible, after the same writes.
 */
export function leanCommitAdopt(n: number) {
  const base = { A: array(n, register<number | null>(null)), B: array(n, register<number | false | null>(null)) };
  return implementation(null, base, ({ A, B }) => ({
    *propose(est: number): Steps<Graded<number>> {
      const i = yield* processId();
      yield* A[i].write(est);
      let unanimous = true;
      for (let j = 0; j < n && unanimous; j++) if (j !== i) unanimous = ((yield* A[j].read()) ?? est) === est;
      yield* B[i].write(unanimous ? est : false);
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        const vote = yield* B[j].read();
        // All true flags carry one value, so the first vote against the caller's own settles the answer.
        if (unanimous && vote === false) return ['adopt', est];
        if (!unanimous && typeof vote === 'number') return ['adopt', vote];
      }
      return [unanimous ? 'commit' : 'adopt', est];
    },
  }));
}
