/**
 * Three processes solve one-resilient consensus by simulating any such protocol for more.
 *
 * Lo and Hadzilacos, "On the power of shared object types to implement one-resilient Consensus", Figure 10, Lemma 20
 * and Theorem 3. Whoever wins TAS[id, rd], which is built from registers by Figure 9, takes step rd of thread id. The
 * simulated protocol is the catalog's own file. `coexecute` is a race, with any fair interleaving of its two branches.
 *
 * The auxiliary variables S and W are left out, and the winner of a step reads State[id] once. The numbers are the
 * figure's lines. With two simulators, or without `coexecute`, one crash can block a correct process for ever.
 */
import {
  type Action,
  array,
  automatonOf,
  consensus,
  param,
  protocol,
  race,
  register,
  type Steps,
  specOf,
  unboundedArray,
} from 'bivalent';
import augmentedQueue from '../hierarchy/augmented-queue-consensus.js';
import cas from '../hierarchy/cas-consensus.js';
import { registerTestAndSet } from './tas-register.js';

export default protocol(
  {
    n: param.integer(3, { min: 1, description: 'simulating processes' }),
    threads: param.integer(2, { min: 2, description: 'simulated processes' }),
    simulated: param.oneOf(['cas', 'augmented-queue'], { description: 'the consensus protocol that they run' }),
    t: param.integer(({ n }) => Math.min(1, n - 1), { min: 0, max: ({ n }) => n - 1, description: 'crashes' }),
    coexecute: param.boolean(true, { description: 'whether a process watches Decision during a test&set' }),
  },
  ({ n, threads, simulated, t, coexecute }, shared) => {
    const A = automatonOf(specOf(simulated === 'cas' ? cas : augmentedQueue, { n: threads }, shared));
    const { TAS, Instr, State, Decision } = shared({
      TAS: array(threads, unboundedArray(registerTestAndSet(n))),
      Instr: array(threads, register(1)),
      State: array(threads, register<unknown>(null)),
      Decision: register<unknown>(null),
    });

    function* countBehind(rd: number): Steps<number> {
      let count = 0;
      for (const one of Instr) if ((yield* one.read()) < rd) count++;
      return count;
    }

    /** Lines 5 to 9. */
    function* compete(id: number, rd: number): Steps<number> {
      if (!coexecute) return yield* TAS[id][rd].testAndSet();
      return yield* race({
        testAndSet: () => TAS[id][rd].testAndSet(),
        *watch() {
          while ((yield* Decision.read()) === null);
          return 1;
        },
      });
    }

    return {
      processes: n,
      crashes: t,
      task: consensus([0, 1]),
      progress: ['termination'],
      *process({ input }) {
        for (let id = 0; (yield* Decision.read()) === null; id = (id + 1) % threads) {
          const rd = yield* Instr[id].read(); // 3
          if ((yield* countBehind(rd)) > 1) continue; // 4
          if ((yield* compete(id, rd)) !== 0) continue; // 10
          if (rd === 1) yield* State[id].write(A.initial({ id, input })); // 13
          const before = yield* State[id].read(); // 14
          const after = A.next(before, yield* A.pending(before) as Action<unknown>); // 15
          yield* State[id].write(after); // 18
          const next = A.pending(after);
          if ('output' in next)
            yield* Decision.write(next.output); // 20
          else yield* Instr[id].write(rd + 1); // 22
        }
        return yield* Decision.read(); // 24
      },
    };
  },
);
