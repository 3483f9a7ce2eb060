/**
 * Randomized consensus by a random walk whose width follows the number of active processes.
 *
 * Dwork, Herlihy, Plotkin and Waarts, "Time-Lapse Snapshots", Section 5.2, describe the three counters and give no
 * code. The rule for a move is reconstructed from the protocol of Aspnes that they cite. It is safe, and ends with
 * probability 1.
 */
import { coin, consensus, param, protocol } from 'bivalent';
import { counterParams, walkCounters } from './parts/walk-counters.js';

/** Counters 0 and 1 count the processes with that input. */
const WALK = 2;

export default protocol(
  { n: param.integer(3, { min: 1, description: 'processes' }), ...counterParams },
  (params, shared) => {
    const { n } = params;
    const { counters } = shared({ counters: walkCounters(3, params) });
    return {
      processes: n,
      anonymous: params.counter === 'atomic',
      task: consensus([0, 1]),
      progress: ['almost-sure-termination'],
      *process({ input }) {
        yield* counters.add(input, 1);
        for (;;) {
          const [a0, a1, c] = yield* counters.read();
          if (c <= -2 * n) return 0;
          if (c >= 2 * n) return 1;
          if (c <= -(a0 + a1) || a1 === 0) yield* counters.add(WALK, -1);
          else if (c >= a0 + a1 || a0 === 0) yield* counters.add(WALK, 1);
          else yield* counters.add(WALK, yield* coin([-1, 1]));
        }
      },
    };
  },
);
