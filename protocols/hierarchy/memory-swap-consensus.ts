/**
 * Consensus among any number of processes from registers with memory-to-memory swap.
 *
 * Herlihy, "Wait-Free Synchronization", Figure 13 and Theorem 17. The register r starts with the only 1, and the first
 * process to swap it into its own cell of a wins.
 *
 * With `atomic=false` the swap is a read and two writes, and agreement fails as Theorem 3 says it must. A process may
 * then find no 1 at all, and keeps its input.
 */
import { array, consensus, memoryWithSwap, param, protocol } from 'bivalent';
import { announcement } from './parts/announce-and-race.js';

export default protocol(
  {
    n: param.integer(3, { min: 1, description: 'processes' }),
    atomic: param.boolean(true, { description: 'whether the swap is one step' }),
  },
  ({ n, atomic }, shared) => {
    // Cells 0 to n - 1 of the memory are the array a, and the last cell is r.
    const r = n;
    const { prefer, memory } = shared({
      prefer: array(n, announcement),
      memory: memoryWithSwap<number>([...Array(n).fill(0), 1]),
    });
    return {
      processes: n,
      task: consensus([0, 1]),
      progress: ['wait-free'],
      *process({ id, input }) {
        yield* prefer[id].write(input);
        if (atomic) {
          yield* memory.swap(id, r);
        } else {
          const taken = yield* memory.read(r);
          yield* memory.write(r, 0);
          yield* memory.write(id, taken);
        }
        for (let q = 0; q < n; q++) {
          if ((yield* memory.read(q)) === 1) return yield* prefer[q].read();
        }
        return input;
      },
    };
  },
);
