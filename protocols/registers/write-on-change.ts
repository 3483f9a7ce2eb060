/**
 * A regular bit from a safe bit, by skipping the writes that change nothing.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 5.3. It is regular (Theorem 5.3), but not with
 * more than two values, and it is not atomic.
 *
 * The variant always-write is the naive scheme of Section 5.2.1, which is not regular.
 */
import { implementation, param, protocol, register } from 'bivalent';
import { upTo } from '../parts/range.js';
import { strong } from '../parts/strong.js';
import { judged, kindParam, oneWriter, registerOfKind, valuesParam, workloadParams } from './parts/register-checks.js';

export default protocol(
  {
    ...workloadParams(2, Number.POSITIVE_INFINITY),
    strong,
    values: valuesParam(2),
    base: kindParam('safe'),
    variant: param.oneOf(['printed', 'always-write'], { description: 'the figure, or a writer that skips nothing' }),
  },
  (params, shared) => {
    const values = upTo(params.values);
    const base = { REG: registerOfKind(params.base, 0, values) };
    const onChange = implementation(register(0, { values }), base, ({ REG }, self) => ({
      *write(v: number) {
        const my = yield* self.locals({ last: 0 });
        if (my.last !== v || params.variant === 'always-write') {
          yield* REG.write(v);
          my.last = v;
        }
      },
      read: () => REG.read(),
    }));
    return oneWriter(shared({ R: judged(onChange, params) }).R, params, values);
  },
);
