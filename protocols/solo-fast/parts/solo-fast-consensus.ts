/**
 * The two consensus objects of Attiya, Guerraoui and Kouznetsov, "Computing with Reads and Writes in the Absence of
 * Step Contention". The processes have the ids 0 to n - 1.
 */
import {
  array,
  compareAndSwap,
  consensusObject,
  cut,
  equals,
  expose,
  FAILED,
  implementation,
  PAUSED,
  processId,
  register,
  type Steps,
  unboundedArray,
} from 'bivalent';
import { collect } from '../../parts/collect.js';

type Stamped = readonly [round: number, value: number];

function written(entries: readonly (Stamped | null)[]): Stamped[] {
  return entries.filter((entry) => entry !== null);
}

/** The entries of the highest round. */
function latest(entries: readonly (Stamped | null)[]): Stamped[] {
  const top = Math.max(...written(entries).map(([round]) => round));
  return written(entries).filter(([round]) => round === top);
}

/** The test of lines 15 and 18. */
function unopposed(V: readonly (Stamped | null)[], k: number, v: number): boolean {
  return written(V).every(([round, value]) => round < k || (round === k && value === v));
}

/** Lines 3 to 5: the round to join, and its value if it has one. */
function opening(V: readonly (Stamped | null)[]): readonly [round: number, value: number | null] {
  const [first, ...others] = latest(V);
  if (!first) return [1, null];
  return others.every(([, value]) => value === first[1]) ? first : [first[0] + 1, null];
}

/**
 * Figure 3: wait-free, and it uses compare-and-swap only under step contention. A process that passes round n exposes
 * its `round` and is cut. That takes `cas: false`, which skips lines 23 and 24.
 */
export function soloFastConsensus(n: number, { cas = true } = {}) {
  const entries = array(n, register<Stamped | null>(null));
  const base = { A: entries, B: entries, C: unboundedArray(compareAndSwap<number | null>(null)) };
  return implementation(consensusObject(), base, ({ A, B, C }) => ({
    *propose(input: number): Steps<number> {
      const i = yield* processId();
      const [joined, found] = opening(yield* collect(A));
      let v = found ?? latest(yield* collect(B))[0]?.[1] ?? input;
      for (let k = joined; ; k++) {
        if (k > n) {
          yield* expose({ round: k });
          yield* cut(`more than ${n} rounds`);
        }
        yield* A[i].write([k, v]);
        if (unopposed(yield* collect(A), k, v)) {
          yield* B[i].write([k, v]);
          if (unopposed(yield* collect(A), k, v)) return v;
        }
        v = latest(yield* collect(B))[0]?.[1] ?? v;
        if (cas) v = (yield* C[k].compareAndSwap(null, v)) ?? v;
      }
    },
  }));
}

/**
 * Figure 4: from registers, and under step contention a call may answer PAUSED. With `printed`, line 16 answers FAILED,
 * though the value may still be decided. A process that would pass `rounds` is cut.
 */
export function pausingConsensus<T = number>(n: number, { printed = false, rounds = Number.POSITIVE_INFINITY } = {}) {
  const initial = { r: 0, w: 0, v: null as T | null };
  return implementation(consensusObject<T>(), { R: array(n, register(initial)) }, ({ R }, self) => ({
    *propose(value: T): Steps<T> {
      const i = yield* processId();
      const my = yield* self.locals({ w: 0, v: null as T | null });
      let r = Math.max(...(yield* collect(R)).map((entry) => entry.r)) + 1;
      while ((r - 1) % n !== i) r++;
      if (r > rounds) yield* cut(`more than ${rounds} rounds`);
      yield* R[i].write({ r, w: my.w, v: my.v });
      const v = (yield* collect(R)).reduce((best, entry) => (entry.w > best.w ? entry : best)).v ?? value;
      Object.assign(my, { w: r, v });
      yield* R[i].write({ r, w: r, v });
      const regSet = yield* collect(R);
      if (regSet.every((entry) => entry.r <= r)) return v;
      return printed && regSet.some((entry) => entry.w > r && !equals(entry.v, v)) ? FAILED : PAUSED;
    },
  }));
}
