/**
 * Consensus on any number of values, from reliable registers and binary consensus that survives f faulty registers.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", sketched in the proof of
 * Theorem 6.4.1. Processes publish their inputs, and agree bit by bit on whose to take. The sketch leaves out that a
 * process which loses a bit must switch to one that has published and fits the bits so far.
 */
import { param, protocol } from 'bivalent';
import { upTo } from '../parts/range.js';
import { multivaluedConsensus, packedConsensus, proposeOnce } from './parts/faulty-consensus.js';
import { toleranceParams } from './parts/memory-faults.js';

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    ...toleranceParams,
    values: param.integer(3, { min: 1, description: 'possible inputs' }),
  },
  (params, shared) =>
    proposeOnce(multivaluedConsensus(params.n, packedConsensus(params.f)), params, shared, upTo(params.values)),
);
