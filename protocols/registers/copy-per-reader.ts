/**
 * A multi-reader register from one single-reader register for each reader.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 5.1. It is safe or regular if its base
 * registers are (Theorems 5.1 and 5.2). It is not atomic even if they are: one reader sees the new value, and then
 * another the old.
 */
import { array, implementation, processId, protocol, register } from 'bivalent';
import { upTo } from '../parts/range.js';
import { strong } from '../parts/strong.js';
import { judged, kindParam, oneWriter, registerOfKind, valuesParam, workloadParams } from './parts/register-checks.js';

export default protocol(
  { ...workloadParams(3, Number.POSITIVE_INFINITY), strong, values: valuesParam(2), base: kindParam('safe') },
  (params, shared) => {
    const values = upTo(params.values);
    const base = { REG: array(params.n - 1, registerOfKind(params.base, 0, values)) };
    const copies = implementation(register(0, { values }), base, ({ REG }) => ({
      *write(v: number) {
        for (const copy of REG) yield* copy.write(v);
      },
      *read() {
        const i = (yield* processId()) - 1;
        return yield* REG[i].read();
      },
    }));
    return oneWriter(shared({ R: judged(copies, params) }).R, params, values);
  },
);
