/**
 * Wait-free consensus that uses compare-and-swap only under step contention.
 *
 * Attiya, Guerraoui and Kouznetsov, "Computing with Reads and Writes in the Absence of Step Contention",
 * Figure 3 and Theorem 6. A process tries to fix its estimate with reads and writes. Those that fail in a round agree
 * on the next estimate by compare-and-swap, and all decide by round n. Our copy has ∃ in lines 3, 15 and 18, where the
 * proof needs ∀. The code is in parts/solo-fast-consensus.ts.
 */
import { contended, onlyUnderStepContention, param, protocol } from 'bivalent';
import { INPUTS, N, onValuesBelow } from '../parts/anonymous.js';
import { soloFastConsensus } from './parts/solo-fast-consensus.js';

const params = {
  n: N,
  inputs: INPUTS,
  cas: param.boolean(true, { description: 'with false, lines 23 and 24 are skipped' }),
};

export default protocol(params, ({ n, inputs, cas }, shared) => {
  const { X } = shared({
    X: contended(soloFastConsensus(n, { cas }), { 'step-solo-fast': onlyUnderStepContention() }),
  });
  return {
    processes: n,
    ...onValuesBelow(Math.max(n, 2), inputs),
    invariants: { 'round-bound': ({ processes }) => processes.every(({ exposed }) => (exposed.round ?? 0) <= n) },
    progress: ['wait-free'],
    *process({ input }) {
      return yield* X.propose(input);
    },
  };
});
