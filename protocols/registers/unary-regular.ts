/**
 * A multivalued regular register from regular bits, in unary.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 5.5. It is wait-free (Lemma 5.5) and regular
 * (Theorem 5.7). It fails on safe bits, and is not atomic on atomic ones (Figure 5.6).
 *
 * The values count from 1, as in the figure, so REG[0] is unused. A reader that finds no bit set returns one more than
 * the largest value. The two variants come from the chapter's exercises, and neither is regular.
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
    base: kindParam('regular'),
    variant: param.oneOf(['printed', 'clear-first', 'clear-upward'], { description: 'the order of the writes' }),
  },
  (params, shared) => {
    const { values: b, init, variant } = params;
    const values = range(1, b);
    const base = { REG: array(b + 1, (j) => registerOfKind(params.base, j === init ? 1 : 0, [0, 1])) };
    const unary = implementation(register(init, { values }), base, ({ REG }) => ({
      *write(v: number) {
        if (variant !== 'clear-first') yield* REG[v].write(1);
        for (let j = v - 1; j >= 1; j--) yield* REG[variant === 'clear-upward' ? v - j : j].write(0);
        if (variant === 'clear-first') yield* REG[v].write(1);
      },
      *read() {
        let j = 1;
        while (j <= b && (yield* REG[j].read()) === 0) j++;
        return j;
      },
    }));
    return oneWriter(shared({ R: judged(unary, params) }).R, params, values);
  },
);
