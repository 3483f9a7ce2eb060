/**
 * Consensus from compare-and-swap fails once a Byzantine process can rewrite the cell.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", a candidate for what
 * Theorem 4.1 rules out: weak consensus from erasable objects, with a Byzantine majority.
 */
import { compareAndSwap, param, protocol } from 'bivalent';
import { byzantineConsensus, byzantineFaults, byzantineParams } from './parts/byzantine.js';

const CONTENTS = [null, 0, 1];

export default protocol(
  { ...byzantineParams, n: param.integer(3, { min: 1, description: 'processes' }) },
  (params, shared) => {
    const { cell } = shared({ cell: compareAndSwap<number | null>(null) });
    return {
      processes: params.n,
      anonymous: true,
      task: byzantineConsensus,
      progress: ['wait-free'],
      byzantine: byzantineFaults(params, () =>
        CONTENTS.flatMap((expected) => CONTENTS.map((value) => cell.compareAndSwap(expected, value))),
      ),
      *process({ input }) {
        return (yield* cell.compareAndSwap(null, input)) ?? input;
      },
    };
  },
);
