/**
 * Strong consensus from sticky bits that have either 2t + 1 users or a single writer.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Lemma 3.2, given in
 * prose. It is t-threshold for n >= (2t + 1)^2.
 *
 * The least instance with a fault has 9 processes. To make it smaller, `readers` lets only some of them run the last
 * phase, which writes nothing, and the others end with no output. That phase takes the blocks one after the other.
 */
import { array, param, protocol } from 'bivalent';
import { upTo } from '../parts/range.js';
import { byzantineConsensus, byzantineFaults, byzantineParams } from './parts/byzantine.js';
import { accessOf, blockValue, relay, relayBlock } from './relay-block.js';

export default protocol(
  {
    ...byzantineParams,
    n: param.integer(({ t }) => (2 * t + 1) ** 2, { min: ({ t }) => (2 * t + 1) ** 2, description: 'processes' }),
    readers: param.integer(({ n }) => n, { min: 1, description: 'correct processes, lowest ids first, that decide' }),
    inputs: param.oneOf(['all', 'zero'], { description: 'every input vector, or only the one of zeros' }),
  },
  (params, shared) => {
    const { n, t, byz, byzSet, inputs } = params;
    const size = 2 * t + 1;
    const { blocks } = shared({ blocks: array(size, relayBlock(size)) });
    const blockOf = (id: number) => blocks.at(Math.floor(id / size));
    // Under a budget, any `byz` of the readers may turn out to be Byzantine.
    const readers = upTo(n)
      .filter((id) => !byzSet.includes(id + 1))
      .slice(0, params.readers + (byzSet.length > 0 ? 0 : byz));
    return {
      processes: n,
      task: byzantineConsensus,
      inputs: inputs === 'zero' ? [Array(n).fill(0)] : undefined,
      progress: ['termination'],
      byzantine: byzantineFaults(params, ({ id }) => {
        const own = blockOf(id);
        return own ? accessOf(own, id % size) : [];
      }),
      *process({ id, input }) {
        const own = blockOf(id);
        if (own) yield* relay(own, id % size, input);
        if (!readers.includes(id)) return;
        let ones = 0;
        for (const block of blocks) ones += yield* blockValue(block, t);
        return ones > t ? 1 : 0;
      },
    };
  },
);
