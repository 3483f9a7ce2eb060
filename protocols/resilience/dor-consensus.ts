/**
 * One-resilient consensus among three processes from dor, a type that cannot give it to two.
 *
 * Lo and Hadzilacos, "On the power of shared object types to implement one-resilient Consensus", Figure 3 and
 * Theorem 1. The object tells whether 0 was enrolled before 1, but only once two processes have enrolled twice. A wait
 * is a loop of single reads. With n = 2 there is no Q2, and one crash blocks the other process.
 */
import { array, consensus, param, protocol, register, type Steps } from 'bivalent';
import { dor } from './parts/dor.js';

export default protocol(
  {
    n: param.integer(3, { min: 2, max: 3, description: 'processes' }),
    t: param.integer(1, { min: 0, max: ({ n }) => n - 1, description: 'crashes' }),
    wait: param.boolean(true, { description: 'whether the processes wait for each other' }),
  },
  ({ n, t, wait }, shared) => {
    const { O, D, R } = shared({ O: dor, D: array(2, register<number | null>(null)), R: array(3, register(0)) });

    function* waitForEither(i: number, j: number, level: number): Steps {
      while (wait && (yield* R[i].read()) < level && (yield* R[j].read()) < level);
    }

    return {
      processes: n,
      crashes: t,
      task: consensus([0, 1]),
      progress: ['termination'],
      *process({ id: k, input }) {
        if (k < 2) yield* D[k].write(input);
        for (const level of [1, 2]) {
          if (k === 2) yield* waitForEither(0, 1, level);
          yield* O.enroll(3 * (level - 1) + k);
          yield* R[k].write(level);
          if (k < 2) yield* waitForEither(1 - k, 2, level);
        }
        return yield* D[yield* O.reveal()].read();
      },
    };
  },
);
