/**
 * A multivalued atomic register from atomic bits, in unary.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 5.7. The reader climbs to the first set bit,
 * and then looks at the lower ones again. It is atomic (Theorem 5.8), but not on regular bits.
 *
 * The values count from 1, as in the figure, so REG[0] is unused. A reader that finds no bit set goes on as if it had
 * found one above the largest value.
 */
import { array, implementation, param, protocol, register } from 'bivalent';
import { range } from '../parts/range.js';
import { strong } from '../parts/strong.js';
import { judged, kindParam, oneWriter, registerOfKind, valuesParam, workloadParams } from './parts/register-checks.js';

export default protocol(
  {
    ...workloadParams(2, Number.POSITIVE_INFINITY),
    strong,
    values: valuesParam(2),
    init: param.integer(1, { min: 1, max: ({ values }) => values, description: 'the initial value' }),
    base: kindParam('atomic'),
  },
  (params, shared) => {
    const { values: b, init } = params;
    const values = range(1, b);
    const base = { REG: array(b + 1, (j) => registerOfKind(params.base, j === init ? 1 : 0, [0, 1])) };
    const unary = implementation(register(init, { values }), base, ({ REG }) => ({
      *write(v: number) {
        yield* REG[v].write(1);
        for (let j = v - 1; j >= 1; j--) yield* REG[j].write(0);
      },
      *read() {
        let j1 = 1;
        while (j1 <= b && (yield* REG[j1].read()) === 0) j1++; // 1
        let j = j1; // 2
        for (let j2 = j1 - 1; j2 >= 1; j2--) if ((yield* REG[j2].read()) === 1) j = j2; // 3, 4
        return j;
      },
    }));
    return oneWriter(shared({ R: judged(unary, params) }).R, params, values);
  },
);
