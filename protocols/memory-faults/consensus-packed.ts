/**
 * Consensus from 2f + 1 read-modify-write registers, f of them faulty.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Theorem 6.1.5, given in
 * prose: Figure 7 with its votes and validity bits packed into three fields of each register. A fault rewrites all
 * three. With 2f registers it fails, as Lemma 6.2.2 says that it must.
 */
import { param, protocol } from 'bivalent';
import { packedConsensus, proposeOnce } from './parts/faulty-consensus.js';
import { toleranceParams } from './parts/memory-faults.js';

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    ...toleranceParams,
    regs: param.integer(({ f }) => 2 * f + 1, { min: ({ f }) => f + 1, description: 'registers' }),
  },
  (params, shared) => ({ ...proposeOnce(packedConsensus(params.f, params.regs), params, shared), anonymous: true }),
);
