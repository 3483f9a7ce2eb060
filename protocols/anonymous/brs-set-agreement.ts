/**
 * Obstruction-free k-set agreement from n - k + 1 registers.
 *
 * Bouzid, Raynal and Sutra, "Anonymous Obstruction-free (n, k)-Set Agreement with n - k + 1 Atomic Read/Write
 * Registers", Figure 2, Theorem 1 and Section 5. A process remembers only its input, and spreads the supremum of
 * what it sees. With one value proposed, all decide whatever the schedule. The registers are one atomic snapshot
 * object. The code is in parts/quadruplets.ts.
 */
import { protocol } from 'bivalent';
import { agreementOn, INPUTS, N, onAnyValues } from '../parts/anonymous.js';
import { K, pass, quadruplets, REGS, ROUNDS } from './parts/quadruplets.js';

const params = { n: N, k: K, inputs: INPUTS, regs: REGS, rounds: ROUNDS };

export default protocol(params, ({ n, k, inputs, regs, rounds }, shared) => {
  const { REG } = shared({ REG: quadruplets(regs) });
  return {
    processes: n,
    anonymous: true,
    ...onAnyValues(n, inputs, 'order', agreementOn(k)),
    progress: new Set(inputs).size === 1 ? ['obstruction-free', 'wait-free'] : ['obstruction-free'],
    obstruction: { pastCut: 2 },
    *process({ input }) {
      for (;;) {
        const decision = yield* pass(REG, input, rounds);
        if (decision !== null) return decision;
      }
    },
  };
});
