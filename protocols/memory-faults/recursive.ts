/**
 * A construction that tolerates one faulty object, built from copies of itself, tolerates 2^depth - 1.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Theorem 3.2 and
 * Figure 1. `of` picks the majority register (3^depth safe registers, checked for `safe`) or the two-process
 * test-and-set (7^depth registers, checked for `linearizable`).
 */
import { type Declaration, param, protocol, safe, safeRegister, testAndSet } from 'bivalent';
import { singleUse, twoProcessTestAndSet } from './parts/faulty-test-and-set.js';
import { BITS, majorityRegister, workloadParams, writerAndReader } from './parts/majority-register.js';
import { faultParams } from './parts/memory-faults.js';

function nest<Built extends Declaration>(build: (base: Declaration) => Built, depth: number, leaf: Declaration): Built {
  return build(depth === 1 ? leaf : nest(build, depth - 1, leaf));
}

export default protocol(
  {
    n: param.integer(2, { min: 2, max: 2, description: 'processes' }),
    of: param.oneOf(['register', 'tas2'], { description: 'the construction' }),
    depth: param.integer(2, { min: 1, max: 5, description: 'levels of nesting' }),
    ops: workloadParams.ops,
    ...faultParams(({ depth }) => 2 ** depth - 1),
  },
  (params, shared) => {
    const { of, depth } = params;
    if (of === 'tas2') return singleUse(nest(twoProcessTestAndSet, depth, testAndSet()), params, shared);
    const construction = nest((copy) => majorityRegister(1, BITS, copy), depth, safeRegister(0, { values: BITS }));
    return writerAndReader(construction, BITS, { safe }, params, shared);
  },
);
