/**
 * The specification of strong consensus: an object that replies once t + 1 processes have proposed one value.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Section 3.1. Every call
 * returns if n > 3t, and no object does better (Theorem 3.2). A Byzantine process may propose both values.
 */
import { param, protocol } from 'bivalent';
import { byzantineConsensus, byzantineFaults, byzantineParams, mostByzantine } from './parts/byzantine.js';
import { proposals, propose, thresholdConsensus } from './parts/threshold-consensus.js';

export default protocol(
  { ...byzantineParams, n: param.integer(({ t }) => 3 * t + 1, { min: 1, description: 'processes' }) },
  (params, shared) => {
    const { x } = shared({ x: thresholdConsensus(params.t, mostByzantine(params)) });
    return {
      processes: params.n,
      anonymous: true,
      task: byzantineConsensus,
      progress: ['termination'],
      byzantine: byzantineFaults(params, () => proposals(x)),
      *process({ input }) {
        return yield* propose(x, input);
      },
    };
  },
);
