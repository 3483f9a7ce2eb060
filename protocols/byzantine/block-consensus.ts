/**
 * Strong consensus from 2t + 1 sticky bits, each written by its own block of t + 1 processes.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Figure 1. It is
 * t-threshold for n >= (t + 1)(2t + 1) (Lemma 3.1).
 *
 * The figure has process i write bit i / (2t + 1), which leaves a bit with no writer. The default divides by t + 1,
 * as the proof does. A process uses only the number of its block, so that is its id.
 */
import { array, param, protocol, stickyBit } from 'bivalent';
import { upTo } from '../parts/range.js';
import { byzantineConsensus, byzantineFaults, byzantineParams, writesOfBit } from './parts/byzantine.js';

export default protocol(
  {
    ...byzantineParams,
    n: param.integer(({ t }) => (t + 1) * (2 * t + 1), { min: 1, description: 'processes' }),
    index: param.oneOf(['repaired', 'printed'], { description: 'which bit a process writes' }),
    acl: param.boolean(true, { description: 'false lets a Byzantine process write every bit' }),
  },
  (params, shared) => {
    const { n, t, index, acl } = params;
    const { x } = shared({ x: array(2 * t + 1, stickyBit()) });
    const blockSize = index === 'printed' ? 2 * t + 1 : t + 1;
    return {
      processes: n,
      ids: upTo(n).map((i) => Math.min(Math.floor(i / blockSize), x.length)),
      task: byzantineConsensus,
      progress: ['termination'],
      byzantine: byzantineFaults(params, ({ id }) => (acl ? x.slice(id, id + 1) : x).flatMap(writesOfBit)),
      *process({ id: block, input }) {
        if (block < x.length) yield* x[block].write(input);
        let ones = 0;
        for (const bit of x) {
          let value = null;
          while (value === null) value = yield* bit.read();
          ones += value;
        }
        return ones > t ? 1 : 0;
      },
    };
  },
);
