/**
 * A bounded buffer, as a monitor whose signals are only hints.
 *
 * Hoare, "Monitors: An Operating System Structuring Concept", with the waits of Lampson and Redell, "Experience with
 * Processes and Monitors in Mesa". The buffer never overflows or underflows, and nobody waits for ever.
 *
 * Only the count of items is kept. In the variant if, a process that wakes does not test again. In one-condition,
 * producers and consumers wait on the same variable, and a signal can wake the wrong kind: with two of each, all sleep.
 */
import { conditionVariable, mutex, param, protocol, register } from 'bivalent';

export default protocol(
  {
    pairs: param.integer(2, { min: 1, description: 'producers, and as many consumers' }),
    capacity: param.integer(1, { min: 1 }),
    spurious: false,
    variant: param.oneOf(['while', 'if', 'one-condition']),
  },
  ({ pairs, capacity, spurious, variant }, shared) => {
    const condition = conditionVariable({ spurious });
    const objects = shared({ lock: mutex(), count: register(0), nonfull: condition, nonempty: condition });
    const { lock, count, nonfull } = objects;
    const nonempty = variant === 'one-condition' ? nonfull : objects.nonempty;
    return {
      processes: 2 * pairs,
      ids: Array.from({ length: 2 * pairs }, (_, process) => process % 2),
      invariants: { 'within-bounds': ({ state }) => state(count) >= 0 && state(count) <= capacity },
      *process({ id }) {
        const [stuckAt, change, awaited, signalled] =
          id === 0 ? [capacity, 1, nonfull, nonempty] : [0, -1, nonempty, nonfull];
        for (;;) {
          yield* lock.lock();
          while ((yield* count.read()) === stuckAt) {
            yield* awaited.wait(lock);
            if (variant === 'if') break;
          }
          yield* count.write((yield* count.read()) + change);
          yield* signalled.notify();
          yield* lock.unlock();
        }
      },
    };
  },
);
