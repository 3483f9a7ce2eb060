/**
 * Obstruction-free k-set agreement in which all decide once one does.
 *
 * Bouzid, Raynal and Sutra, "Anonymous Obstruction-free (n, k)-Set Agreement with n - k + 1 Atomic Read/Write
 * Registers", Appendix B and Theorem 2: Figure 2 with one more register. The added line returns what it has read
 * from DEC, where the print has `val`, which has no value there.
 */
import { param, protocol, register } from 'bivalent';
import { agreementOn, INPUTS, N, onAnyValues } from '../parts/anonymous.js';
import { K, pass, quadruplets, REGS, ROUNDS } from './brs-set-agreement.js';

const params = {
  n: N,
  k: K,
  inputs: INPUTS,
  regs: REGS,
  rounds: ROUNDS,
  crashes: param.integer(0, { min: 0, max: ({ n }) => n - 1, description: 'processes that may crash, for one-all' }),
};

export default protocol(params, ({ n, k, inputs, regs, rounds, crashes }, shared) => {
  const { REG, DEC } = shared({ REG: quadruplets(regs), DEC: register<number | null>(null) });
  return {
    processes: n,
    anonymous: true,
    ...onAnyValues(n, inputs, 'order', agreementOn(k)),
    progress: ['obstruction-free'],
    obstruction: { pastCut: 2 },
    crashes,
    explicitCrashes: crashes > 0,
    leadsTo: {
      'one-all': [
        ({ processes }) => processes.some(({ done }) => done),
        ({ processes }) => processes.every((p) => p.done || (crashes > 0 && p.crashed)),
      ],
    },
    *process({ input }) {
      for (;;) {
        const announced = yield* DEC.read();
        if (announced !== null) return announced;
        const decision = yield* pass(REG, input, rounds);
        if (decision !== null) {
          yield* DEC.write(decision);
          return decision;
        }
      }
    },
  };
});
