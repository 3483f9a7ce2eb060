/**
 * A multivalued safe register from safe bits, in binary.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 5.4. It is safe if the number of values is a
 * power of 2 (Theorem 5.4). Otherwise a read can return a code that stands for no value. It is not regular, even on
 * regular bits.
 */
import { array, implementation, protocol, register } from 'bivalent';
import { upTo } from '../parts/range.js';
import { strong } from '../parts/strong.js';
import { judged, kindParam, oneWriter, registerOfKind, valuesParam, workloadParams } from './parts/register-checks.js';

export default protocol(
  { ...workloadParams(2, Number.POSITIVE_INFINITY), strong, values: valuesParam(2), base: kindParam('safe') },
  (params, shared) => {
    const values = upTo(params.values);
    const B = Math.ceil(Math.log2(params.values));
    const base = { REG: array(B, registerOfKind(params.base, 0, [0, 1])) };
    const binary = implementation(register(0, { values }), base, ({ REG }) => ({
      *write(v: number) {
        for (let j = 0; j < B; j++) yield* REG[j].write((v >> (B - 1 - j)) & 1);
      },
      *read() {
        let v = 0;
        for (let j = 0; j < B; j++) v = 2 * v + (yield* REG[j].read());
        return v;
      },
    }));
    return oneWriter(shared({ R: judged(binary, params) }).R, params, values);
  },
);
