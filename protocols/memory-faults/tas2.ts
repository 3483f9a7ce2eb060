/**
 * Single-use test-and-set for two processes from seven registers, one of them faulty.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Figure 2 and
 * Theorem 5.1.1. Among three processes it fails even with no fault.
 */
import { param, protocol } from 'bivalent';
import { singleUse, twoProcessTestAndSet } from './parts/faulty-test-and-set.js';
import { faultParams } from './parts/memory-faults.js';

export default protocol(
  { n: param.integer(2, { min: 1, description: 'processes' }), ...faultParams(() => 1) },
  (params, shared) => singleUse(twoProcessTestAndSet(), params, shared),
);
