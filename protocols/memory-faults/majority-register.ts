/**
 * A safe register from 2f + 1 safe registers, f of them faulty.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Theorem 4.1, given in
 * prose. 2f copies are too few, even with one fault on each faulty copy. The register is not regular, and not
 * linearizable even over atomic copies: during a write, a faulty copy can tip two reads to the new value and the old.
 */
import { linearizable, param, protocol, register, regular, safe, safeRegister } from 'bivalent';
import { upTo } from '../parts/range.js';
import { majorityRegister, valuesParam, workloadParams, writerAndReader } from './parts/majority-register.js';
import { toleranceParams } from './parts/memory-faults.js';

export default protocol(
  {
    ...workloadParams,
    ...toleranceParams,
    values: valuesParam,
    regs: param.integer(({ f }) => 2 * f + 1, { min: 1, description: 'copies' }),
    base: param.oneOf(['safe', 'atomic'], { description: 'the kind of register that a copy is' }),
  },
  (params, shared) => {
    const values = upTo(params.values);
    const copy = params.base === 'safe' ? safeRegister(0, { values }) : register(0, { values });
    const construction = majorityRegister(params.f, values, copy, params.regs);
    return writerAndReader(construction, values, { safe, regular, linearizable }, params, shared);
  },
);
