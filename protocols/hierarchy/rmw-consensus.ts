/**
 * Two-process consensus from any non-trivial read-modify-write operation.
 *
 * Herlihy, "Wait-Free Synchronization", Figure 7. The process that finds the register's first value wins (Theorem 5).
 * No protocol serves three processes with these operations (Theorem 7), nor two with the identity, which is a read
 * (Theorem 3).
 *
 * The figure is for two processes. Among more, a loser takes the first other input that it finds announced.
 */
import { array, consensus, param, protocol, readModifyWrite } from 'bivalent';
import { announcement, rivalInput } from './parts/announce-and-race.js';

const FUNCTIONS = {
  'test-and-set': () => 1,
  swap: (_: number, id: number) => id + 1,
  'fetch-and-add': (value: number) => value + 1,
  identity: (value: number) => value,
};

export default protocol(
  {
    n: param.integer(2, { min: 2, description: 'processes' }),
    op: param.oneOf(['test-and-set', 'swap', 'fetch-and-add', 'identity'], { description: 'the function f' }),
  },
  ({ n, op }, shared) => {
    const f: (value: number, id: number) => number = FUNCTIONS[op];
    const { prefer, r } = shared({ prefer: array(n, announcement), r: readModifyWrite(0, { rmw: f }) });
    return {
      processes: n,
      task: consensus([0, 1]),
      progress: ['wait-free'],
      *process({ id, input }) {
        yield* prefer[id].write(input);
        if ((yield* r.rmw(id)) === 0) return input;
        return yield* rivalInput(prefer, id, input);
      },
    };
  },
);
