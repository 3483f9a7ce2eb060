/**
 * Consensus among any number of processes from registers with memory-to-memory move.
 *
 * Herlihy, "Wait-Free Synchronization", Figure 12 and Theorem 16. A process enters by moving its 1 from r[P,1] to
 * r[P,2], and then shuts out all higher processes. The highest that got in wins.
 *
 * With `atomic=false` the move is a read and then a write, and agreement fails as Theorem 3 says it must.
 */
import { array, consensus, memoryWithMove, param, protocol } from 'bivalent';
import { announcement } from './parts/announce-and-race.js';

/** The cells that the figure calls r[P,1] and r[P,2]. */
const TICKET = 0;
const ENTERED = 1;

export default protocol(
  {
    n: param.integer(3, { min: 1, description: 'processes' }),
    atomic: param.boolean(true, { description: 'whether the move is one step' }),
  },
  ({ n, atomic }, shared) => {
    // No move leaves its row, so each row of r can be an object of its own.
    const { prefer, r } = shared({ prefer: array(n, announcement), r: array(n, memoryWithMove([1, 0])) });
    return {
      processes: n,
      task: consensus([0, 1]),
      progress: ['wait-free'],
      *process({ id, input }) {
        yield* prefer[id].write(input);
        if (atomic) yield* r[id].move(TICKET, ENTERED);
        else yield* r[id].write(ENTERED, yield* r[id].read(TICKET));
        for (let i = id + 1; i < n; i++) yield* r[i].write(TICKET, 0);
        for (let i = n - 1; i >= 0; i--) {
          if ((yield* r[i].read(ENTERED)) === 1) return yield* prefer[i].read();
        }
        throw new Error('No process has entered.');
      },
    };
  },
);
