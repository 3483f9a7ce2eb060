/**
 * A failed attempt at consensus from registers: write, read the others, and decide the least value seen.
 *
 * Herlihy, "Wait-Free Synchronization", Theorem 3, shows that every such attempt fails. This one is not in the paper.
 * It is wait-free and valid, and breaks agreement when a process decides before a lesser input is written.
 */
import { array, consensus, param, protocol } from 'bivalent';
import { announcement } from './parts/announce-and-race.js';

export default protocol({ n: param.integer(2, { min: 2, description: 'processes' }) }, ({ n }, shared) => {
  const { prefer } = shared({ prefer: array(n, announcement) });
  return {
    processes: n,
    task: consensus([0, 1]),
    progress: ['wait-free'],
    *process({ id, input }) {
      yield* prefer[id].write(input);
      let least = input;
      for (let other = 0; other < n; other++) {
        if (other === id) continue;
        const value = yield* prefer[other].read();
        if (value !== null && value < least) least = value;
      }
      return least;
    },
  };
});
