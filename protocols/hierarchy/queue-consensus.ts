/**
 * Two-process consensus from a FIFO queue or a stack.
 *
 * Herlihy, "Wait-Free Synchronization", Figure 10. The object starts with two items, and the process that takes the
 * 0 wins (Theorem 10). No protocol serves three processes with queues or stacks (Theorem 12).
 *
 * The figure is for two processes. Among more, a loser takes the first other input that it finds announced.
 */
import { array, consensus, param, protocol, queue, stack } from 'bivalent';
import { announcement, rivalInput } from './parts/announce-and-race.js';

export default protocol(
  {
    n: param.integer(2, { min: 2, description: 'processes' }),
    object: param.oneOf(['queue', 'stack'], { description: 'what holds the two items' }),
  },
  ({ n, object }, shared) => {
    const { prefer } = shared({ prefer: array(n, announcement) });
    const take = object === 'queue' ? shared({ q: queue([0, 1]) }).q.dequeue : shared({ s: stack([1, 0]) }).s.pop;
    return {
      processes: n,
      task: consensus([0, 1]),
      progress: ['wait-free'],
      *process({ id, input }) {
        yield* prefer[id].write(input);
        if ((yield* take()) === 0) return input;
        return yield* rivalInput(prefer, id, input);
      },
    };
  },
);
