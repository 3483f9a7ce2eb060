/**
 * Self-stabilizing mutual exclusion: each token takes a random walk on a ring, and two that meet become one.
 *
 * Israeli and Jalfon, "Token Management Schemes and Random Walks Yield Self-Stabilizing Mutual Exclusion". One token is
 * left with probability 1, and it then visits every process. Here all start with a token, and passing one is atomic.
 * `probability --until one-token` counts the moves.
 */
import { array, atomically, coin, completed, param, protocol, register, until } from 'bivalent';

export default protocol({ n: param.integer(4, { min: 2, description: 'processes' }) }, ({ n }, shared) => {
  const { token } = shared({ token: array(n, register(true)) });
  return {
    processes: n,
    invariants: { 'some-token': ({ state }) => token.some((one) => state(one)) },
    progress: ['almost-sure-termination', 'starvation-free'],
    chances: { 'one-token': ({ state }) => token.filter((one) => state(one)).length === 1 },
    *process({ id }) {
      for (;;) {
        yield* atomically(function* () {
          const mine = yield* token[id].read();
          yield* until(() => mine);
          yield* token[id].write(false);
          yield* token[(id + (yield* coin([n - 1, 1]))) % n].write(true);
        });
        yield* completed();
      }
    },
  };
});
