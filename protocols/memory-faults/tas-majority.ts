/**
 * Winning two of three test-and-set registers does not survive one fault.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", the straw man that
 * opens Section 5.1. Two processes can each win one correct register, and the faulty one lets both win or both lose.
 */
import { array, implementation, param, protocol, testAndSet } from 'bivalent';
import { bestOfThree, singleUse } from './parts/faulty-test-and-set.js';
import { faultParams } from './parts/memory-faults.js';

const majority = implementation(testAndSet(), { r: array(3, testAndSet()) }, ({ r }) => ({
  testAndSet: () => bestOfThree(r),
}));

export default protocol(
  { n: param.integer(2, { min: 1, description: 'processes' }), ...faultParams(() => 1) },
  (params, shared) => singleUse(majority, params, shared),
);
