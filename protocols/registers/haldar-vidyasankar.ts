/**
 * Haldar and Vidyasankar's multi-reader atomic register from bounded regular ones.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 8.2. It is atomic (Theorem 8.2).
 *
 * The sign in line 16 is a Boolean negation, and lines 32 and 33 come after the loop. The figure gives no initial
 * values: here all are 0 or false. The variants are not from the book, and neither is atomic: no-level-2 drops line
 * 11, and no-negation copies the bit in line 16.
 */
import { array, implementation, param, processId, protocol, register, regularRegister } from 'bivalent';
import { range } from '../parts/range.js';
import { strong } from '../parts/strong.js';
import { judged, oneWriter, workloadParams } from './parts/register-checks.js';

export default protocol(
  {
    ...workloadParams(2),
    strong,
    variant: param.oneOf(['printed', 'no-level-2', 'no-negation'], { description: 'the figure, or a wrong writer' }),
  },
  (params, shared) => {
    const { variant } = params;
    const readers = params.n - 1;
    const [cell, bits] = [regularRegister(0), array(readers, regularRegister(false))];
    const base = { X1: cell, X2: cell, LEVEL: cell, FC: bits, RC: bits, WC: bits };
    const type = register(0, { values: range(0, params.writes) });
    const bounded = implementation(type, base, ({ X1, X2, LEVEL, FC, RC, WC }) => ({
      *write(v: number) {
        yield* LEVEL.write(1); // 9
        yield* X1.write(v); // 10
        if (variant !== 'no-level-2') yield* LEVEL.write(2); // 11
        yield* LEVEL.write(0); // 12
        yield* X2.write(v); // 13
        for (let j = 0; j < readers; j++) {
          const lr = yield* RC[j].read(); // 15
          yield* WC[j].write(variant === 'no-negation' ? lr : !lr); // 16
        }
      },
      *read() {
        const i = (yield* processId()) - 1;
        const temp = yield* X1.read(); // 17
        const lw = yield* WC[i].read(); // 18
        if (lw !== (yield* RC[i].read())) {
          yield* FC[i].write(false); // 20
          yield* RC[i].write(lw); // 21
        }
        const level = yield* LEVEL.read(); // 22
        if (level === 0) return temp; // 23
        if (level === 2) {
          yield* FC[i].write(true); // 24
          return temp;
        }
        for (let j = 0; j < readers; j++) {
          const lr = yield* RC[j].read(); // 26
          const lf = yield* FC[j].read(); // 27
          if (lr === (yield* WC[j].read()) && lf) {
            yield* FC[i].write(true); // 30
            return temp; // 31
          }
        }
        return yield* X2.read(); // 32, 33
      },
    }));
    return oneWriter(shared({ R: judged(bounded, params) }).R, params);
  },
);
