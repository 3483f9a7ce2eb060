/**
 * A single-reader atomic register from a regular one, with sequence numbers.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 6.1. It is atomic (Theorem 6.1). With more
 * readers it is the naive extension of Section 6.2.1, one base register for each, which is not.
 *
 * The figure names REG three times in a read, and means one access. The variant field-reads makes three, and is not
 * atomic.
 */
import { array, implementation, param, processId, protocol, register, regularRegister } from 'bivalent';
import { range } from '../parts/range.js';
import { strong } from '../parts/strong.js';
import { judged, oneWriter, workloadParams } from './parts/register-checks.js';

export default protocol(
  {
    ...workloadParams(2),
    strong,
    variant: param.oneOf(['one-read', 'field-reads'], { description: 'how often a read accesses REG' }),
  },
  (params, shared) => {
    const base = { REG: array(params.n - 1, regularRegister({ sn: 0, val: 0 })) };
    const type = register(0, { values: range(0, params.writes) });
    const stamped = implementation(type, base, ({ REG }, self) => ({
      *write(val: number) {
        const my = yield* self.locals({ sn: 0 });
        my.sn++;
        for (const copy of REG) yield* copy.write({ sn: my.sn, val });
      },
      *read() {
        const [i, last] = [(yield* processId()) - 1, yield* self.locals({ sn: 0, val: 0 })];
        const seen = yield* REG[i].read();
        if (seen.sn > last.sn) {
          last.sn = (params.variant === 'field-reads' ? yield* REG[i].read() : seen).sn;
          last.val = (params.variant === 'field-reads' ? yield* REG[i].read() : seen).val;
        }
        return last.val;
      },
    }));
    return oneWriter(shared({ R: judged(stamped, params) }).R, params);
  },
);
