/**
 * A shared coin on which all processes agree: a random walk between two barriers.
 *
 * Dwork, Herlihy, Plotkin and Waarts, "Time-Lapse Snapshots", Figure 5, which is Aspnes's, and Lemma 6. Near a barrier
 * the walk is pushed towards it. The paper claims that it ends with probability 1 for any K > 0. With K = 1 and
 * three processes, the scheduler can keep it from that.
 *
 * Line 2 of our copy lacks its minus sign. With `repair=false` everyone decides 0 at once, against `can-decide-1`.
 */
import { coin, param, protocol } from 'bivalent';
import { counterParams, walkCounters } from './parts/walk-counters.js';

export default protocol(
  {
    n: param.integer(3, { min: 1, description: 'processes' }),
    K: param.integer(1, { min: 1, description: 'the walk is random strictly between -K and K' }),
    slack: param.integer(({ n }) => n, { min: 0, description: 'the barriers are at ±(K + slack); the paper has n' }),
    ...counterParams,
    t: param.integer(0, { min: 0, max: ({ n }) => n - 1, description: 'crashes' }),
    repair: param.boolean(true, { description: 'whether line 2 tests the lower barrier' }),
  },
  ({ n, K, slack, counter: kind, moves, t, repair }, shared) => {
    const { counter } = shared({ counter: walkCounters(1, { counter: kind, n, moves }) });
    const barrier = K + slack;
    return {
      processes: n,
      anonymous: kind === 'atomic',
      crashes: t,
      invariants: {
        agreement: ({ processes }) => ![0, 1].every((side) => processes.some(({ output }) => output === side)),
      },
      sometimes: { 'can-decide-1': ({ processes }) => processes.some(({ output }) => output === 1) },
      chances: {
        'all-decide': ({ processes }) => processes.every(({ done, crashed }) => done || crashed),
        'all-decide-1': ({ processes }) => processes.every(({ output }) => output === 1),
      },
      progress: ['termination', 'almost-sure-termination'],
      *process() {
        for (;;) {
          const [c] = yield* counter.read();
          if (c <= (repair ? -barrier : barrier)) return 0;
          if (c >= barrier) return 1;
          if (c <= -K) yield* counter.add(0, -1);
          else if (c >= K) yield* counter.add(0, 1);
          else yield* counter.add(0, yield* coin([-1, 1]));
        }
      },
    };
  },
);
