/**
 * A weak shared coin: all processes push one counter at random, until it is far from 0.
 *
 * Aspnes and Herlihy, "Fast Randomized Consensus Using Shared Memory", the weak shared coin. It ends with probability 1,
 * in O((K + 1)²n²) expected steps, and all see heads with a chance of at least (K - 1) / 2K. The counter is atomic here.
 */
import { coin, fetchAndAdd, param, protocol } from 'bivalent';
import { crashParams } from '../parts/crash-params.js';

export default protocol(
  { ...crashParams(2, 0), K: param.integer(2, { min: 1, description: 'the barriers are at ±Kn' }) },
  ({ n, t, K }, shared) => {
    const { counter } = shared({ counter: fetchAndAdd(0) });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      progress: ['almost-sure-termination', 'termination'],
      chances: {
        'all-heads': ({ processes }) => processes.every((p) => p.output === 'heads'),
        disagree: ({ processes }) => ['heads', 'tails'].every((side) => processes.some((p) => p.output === side)),
      },
      *process() {
        for (;;) {
          yield* counter.fetchAndAdd(yield* coin([-1, 1]));
          const state = yield* counter.read();
          if (state >= K * n) return 'heads';
          if (state <= -K * n) return 'tails';
        }
      },
    };
  },
);
