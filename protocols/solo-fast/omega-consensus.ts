/**
 * Lock-free consensus from obstruction-free consensus and the contention manager Ω.
 *
 * Attiya, Guerraoui and Kouznetsov, "Computing with Reads and Writes in the Absence of Step Contention",
 * Theorem 4, which is in prose. Only a leader proposes, so only some process has to finish. A client that has its
 * answer goes on asking, and gets it again at once: otherwise a finished leader would count as a lack of progress. With
 * omega=stuck the manager names process 0 for ever, and the result is not even obstruction-free (Theorem 5).
 */
import { completed, decide, detectors, FAILED, objectType, PAUSED, param, protocol } from 'bivalent';
import { INPUTS, N, onValuesBelow } from '../parts/anonymous.js';
import { pausingConsensus } from './parts/solo-fast-consensus.js';

const params = {
  n: N,
  inputs: INPUTS,
  rounds: param.integer(6, { min: 1, description: 'rounds of Figure 4 before a process is cut' }),
  omega: param.oneOf(['eventual', 'stuck'], { description: 'Ω, or a manager that always names process 0' }),
};

const stuck = objectType({ initial: 0, operations: { query: (leader) => ({ state: leader, response: leader }) } });

export default protocol(params, ({ n, inputs, rounds, omega }, shared) => {
  const { C, manager } = shared({
    C: pausingConsensus(n, { rounds }),
    manager: omega === 'eventual' ? detectors.omega() : stuck,
  });
  return {
    processes: n,
    ...onValuesBelow(Math.max(n, 2), inputs),
    crashes: n - 1,
    progress: [omega === 'eventual' ? 'lock-free' : 'obstruction-free'],
    *process({ id, input }) {
      for (;;) {
        if ((yield* manager.query()) !== id) continue;
        const answer = yield* C.propose(input);
        if (answer === PAUSED || answer === FAILED) continue;
        yield* decide(answer);
        break;
      }
      for (;;) {
        yield* manager.query();
        yield* completed();
      }
    },
  };
});
