/**
 * All that a process can learn in some synchronous rounds with t crashes, for `bivalent solvable`.
 *
 * Consensus needs t + 1 rounds if n > t + 1 (Fischer and Lynch, "A Lower Bound for the Time to Assure Interactive
 * Consistency"), and k-set agreement ⌊t/k⌋ + 1 if n > t + k (Chaudhuri, Herlihy, Lynch and Tuttle, "Tight Bounds for k-Set
 * Agreement").
 */
import { consensus, lockStep, param, protocol, setAgreement } from 'bivalent';
import { crashParams } from '../parts/crash-params.js';

export default protocol(
  {
    ...crashParams(3, 1),
    rounds: param.integer(1, { min: 0 }),
    k: param.integer(1, { min: 1, description: 'decisions that may differ' }),
  },
  ({ n, t, rounds, k }, shared) => {
    const { net } = shared({ net: lockStep<[sender: number, view: unknown]>() });
    const values = Array.from({ length: k + 1 }, (_, value) => value);
    return {
      processes: n,
      crashes: t,
      task: k === 1 ? consensus(values) : setAgreement(k, values),
      returnsViews: true,
      progress: ['termination'],
      *process({ id, input }) {
        let view: unknown = input;
        for (let round = 1; round <= rounds; round++) view = yield* net.exchange([id, view]);
        return view;
      },
    };
  },
);
