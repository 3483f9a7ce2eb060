/**
 * Test-and-set with reset, from n + 10 test-and-set registers, one of them faulty, and 3n + 13 reliable registers.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Figure 5 and
 * Theorem 5.3.1. A call runs Figure 4 on the registers that `current` names, and a reset names others that nobody
 * has claimed.
 *
 * The figure is missing from our copy. This is rebuilt from the overview in Section 5.3.1 and the lines that the lemmas
 * cite. The count of 3n + 13 leaves each process one register for claims on both kinds of index.
 */
import {
  array,
  completed,
  implementation,
  linearizable,
  observed,
  param,
  processId,
  protocol,
  register,
  reliable,
  type Steps,
  testAndSet,
} from 'bivalent';
import { upTo } from '../parts/range.js';
import { passesDoorway, raceOfTwo, type TestAndSet } from './parts/faulty-test-and-set.js';
import { faultParams, memoryFaults } from './parts/memory-faults.js';

/** Thrown to end a call that has met a reset. That call loses. */
const OVERTAKEN = 'overtaken';

function multiUseTestAndSet(n: number, testsRestart: boolean) {
  const cell = (initial: number) => reliable(register(initial));
  const base = {
    T: array(n + 10, testAndSet()),
    close: array(n, cell(0)),
    // Entry 0 names a close bit, and the others name the 11 registers of Figure 4.
    current: array(12, (s) => cell(Math.max(0, s - 1))),
    claimed: array(n, cell(0)),
    restart: array(n, cell(0)),
    stop: cell(0),
  };
  return implementation(testAndSet(), base, ({ T, close, current, claimed, restart, stop }) => {
    function* claim(s: number): Steps<number> {
      const p = yield* processId();
      const index = yield* current[s].read();
      yield* claimed[p].write(index);
      if ((yield* stop.read()) === 1 || (testsRestart && (yield* restart[p].read()) === 1)) throw OVERTAKEN;
      return index;
    }

    const logical = (s: number): TestAndSet => ({
      *testAndSet() {
        const index = yield* claim(s);
        return yield* T[index].testAndSet();
      },
    });
    const two = { A: [1, 2, 3].map(logical), B: logical(4), C: [5, 6, 7].map(logical) };
    const F = [[8, 9].map(logical), [10, 11].map(logical)];

    return {
      *testAndSet() {
        const p = yield* processId();
        yield* restart[p].write(0);
        try {
          const index = yield* claim(0);
          if ((yield* close[index].read()) === 1) return 1;
          yield* close[index].write(1);
          return (yield* passesDoorway(F, false)) ? yield* raceOfTwo(two) : 1;
        } catch (thrown) {
          if (thrown === OVERTAKEN) return 1;
          throw thrown;
        }
      },
      *reset() {
        const p = yield* processId();
        yield* stop.write(1);
        let free = upTo(T.length);
        for (let q = 0; q < n; q++) {
          if (q === p) continue;
          const taken = yield* claimed[q].read();
          free = free.filter((index) => index !== taken);
        }
        // At most n - 1 indices are taken, so the least free one is that of a close bit too.
        const chosen = [free[0], ...free.slice(0, 11)];
        for (let s = 0; s < 12; s++) yield* current[s].write(chosen[s]);
        yield* close[chosen[0]].write(0);
        for (let s = 1; s < 12; s++) {
          // Only a register that is set may be reset.
          yield* T[chosen[s]].testAndSet();
          yield* T[chosen[s]].reset();
        }
        for (const bit of restart) yield* bit.write(1);
        yield* stop.write(0);
      },
    };
  });
}

const INF = Number.POSITIVE_INFINITY;

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    ...faultParams(() => 1),
    ops: param.integer(1, { min: 1, max: INF, description: 'attempts of the first process; a winner resets at once' }),
    others: param.integer(({ ops }) => ops, { min: 0, max: INF, description: 'attempts of each other process' }),
    restart: param.boolean(true, { description: 'whether a process tests its restart bit' }),
  },
  (params, shared) => {
    const { n, ops, others, restart } = params;
    const { x } = shared({ x: observed(multiUseTestAndSet(n, restart), { linearizable }) });
    return {
      processes: n,
      progress: ['wait-free'],
      faults: memoryFaults(x, params),
      *process({ id }) {
        for (let left = id === 0 ? ops : others; left > 0; left--) {
          const lost = yield* x.testAndSet();
          yield* completed();
          if (lost) continue;
          yield* x.reset();
          yield* completed();
        }
      },
    };
  },
);
