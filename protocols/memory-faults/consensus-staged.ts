/**
 * Consensus from f + 1 ternary read-modify-write registers and 4f^2 + 6f + 2 bits, any f of them faulty.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Figure 7 and
 * Theorem 6.1.1. With f stages it fails, as Theorem 6.1.4 says that it must.
 *
 * Inputs are 0 and 1 for the figure's -1 and +1. Line 9 stops reading once the outcome of line 10 is settled.
 */
import { array, consensusObject, implementation, param, protocol, register } from 'bivalent';
import { proposeOnce, voteInStages } from './parts/faulty-consensus.js';
import { toleranceParams } from './parts/memory-faults.js';

const values = [0, 1];

function stagedConsensus(f: number, stages: number) {
  const copies = 2 * f + 1;
  const base = {
    r: array(stages, consensusObject({ values })),
    v: array(stages, array(copies, array(2, register(0, { values })))),
  };
  return implementation(consensusObject(), base, ({ r, v }) => {
    const memory = {
      markValid: (i: number, j: number, x: number) => v[i][j][x].write(1),
      vote: (i: number, x: number) => r[i].propose(x),
      isMarked: (i: number, j: number, x: number) => v[i][j][x].read(),
    };
    return { propose: (input: number) => voteInStages(memory, { f, stages, copies }, input) };
  });
}

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    ...toleranceParams,
    stages: param.integer(({ f }) => f + 1, { min: 1, description: 'stages, each with one register to vote in' }),
  },
  (params, shared) => ({ ...proposeOnce(stagedConsensus(params.f, params.stages), params, shared), anonymous: true }),
);
