/**
 * Leader election among anonymous processes: all draw a number, and the greatest that only one has drawn wins.
 *
 * Itai and Rodeh, "Symmetry Breaking in Distributed Networks", for a synchronous ring of known size. Exactly one leader is
 * elected, with probability 1. In the paper the numbers go round the ring, after which each process knows them all. Here
 * that is one exchange, so a round is two steps of each process.
 */
import { coin, lockStep, param, protocol } from 'bivalent';

export default protocol(
  {
    n: param.integer(3, { min: 1, description: 'processes' }),
    K: param.integer(2, { min: 1, description: 'the numbers are 1 to K' }),
  },
  ({ n, K }, shared) => {
    const { ring } = shared({ ring: lockStep<number>() });
    const numbers = Array.from({ length: K }, (_, k) => k + 1);
    return {
      processes: n,
      anonymous: true,
      invariants: {
        'one-leader': ({ processes }) =>
          !processes.every((p) => p.done) || processes.filter((p) => p.output === 'leader').length === 1,
      },
      progress: ['almost-sure-termination', 'termination'],
      *process() {
        for (;;) {
          const mine = yield* coin(numbers);
          const drawn = yield* ring.exchange(mine);
          const unique = drawn.filter((number) => drawn.indexOf(number) === drawn.lastIndexOf(number));
          if (unique.length > 0) return mine === Math.max(...unique) ? 'leader' : 'follower';
        }
      },
    };
  },
);
