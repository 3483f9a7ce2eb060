/**
 * One block of the relay construction passes the value of its private sticky bit to outsiders.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", the step of Lemma 3.2
 * that makes each block's value unique. Members output what they read in the private bit, and outsiders what t + 1
 * members have published. It takes 2t + 1 members for the outsiders to finish.
 */
import { param, protocol } from 'bivalent';
import { upTo } from '../parts/range.js';
import { byzantineConsensus, byzantineFaults, byzantineParams } from './parts/byzantine.js';
import { accessOf, blockValue, relay, relayBlock } from './parts/relay-block.js';

export default protocol(
  {
    ...byzantineParams,
    size: param.integer(({ t }) => 2 * t + 1, { min: 1, description: 'members of the block' }),
    n: param.integer(({ size }) => size + 2, { min: ({ size }) => size, description: 'members and outsiders' }),
  },
  (params, shared) => {
    const { n, t, size } = params;
    const block = shared(relayBlock(size));
    return {
      processes: n,
      ids: upTo(n).map((i) => Math.min(i, size)),
      task: { values: [0, 1], properties: { agreement: byzantineConsensus.properties.agreement } },
      progress: ['termination'],
      byzantine: byzantineFaults(params, ({ id }) => (id < size ? accessOf(block, id) : [])),
      *process({ id, input }) {
        return yield* id < size ? relay(block, id, input) : blockValue(block, t);
      },
    };
  },
);
