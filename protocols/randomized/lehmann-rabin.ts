/**
 * The free philosophers: each flips for the fork to wait for, and puts it back if the other one is taken.
 *
 * Lehmann and Rabin, "On the Advantages of Free Choice: A Symmetric and Fully Distributed Solution to the Dining
 * Philosophers Problem". While someone is hungry, someone eats with probability 1, so all finish if each eats once. With
 * `again`, they come back for ever, and the scheduler can starve one. Ids serve only to find the forks.
 */
import { array, coin, compareAndSwap, completed, label, param, protocol } from 'bivalent';

export default protocol(
  {
    n: param.integer(3, { min: 2, description: 'philosophers' }),
    again: param.boolean(false, { description: 'each is hungry again after every meal' }),
  },
  ({ n, again }, shared) => {
    const { taken } = shared({ taken: array(n, compareAndSwap(false)) });
    return {
      processes: n,
      invariants: {
        exclusion: ({ processes }) =>
          processes.every((p, i) => p.at !== 'eating' || processes[(i + 1) % n].at !== 'eating'),
      },
      progress: ['almost-sure-termination', 'deadlock-free'],
      chances: { 'someone-eats': ({ processes }) => processes.some((p) => p.at === 'eating') },
      *process({ id }) {
        const forks = [taken[id], taken[(id + 1) % n]];
        do {
          for (;;) {
            const first = yield* coin([0, 1]);
            while (!(yield* forks[first].compareAndSet(false, true)));
            if (yield* forks[1 - first].compareAndSet(false, true)) break;
            yield* forks[first].write(false);
          }
          yield* label('eating');
          yield* completed();
          for (const fork of forks) yield* fork.write(false);
        } while (again);
      },
    };
  },
);
