/**
 * A multi-writer atomic register from single-writer ones, with sequence numbers.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 6.3. It is atomic (Theorem 6.3). The higher id
 * wins among equal numbers, a rule that only the prose has.
 *
 * The figure can be read as fetching the winner's register again. That is the variant reread, which is atomic too. In
 * local-counter, from Section 6.3.1, a writer numbers its writes by itself, and that is not.
 */
import { array, implementation, observed, param, processId, protocol, register, runScript } from 'bivalent';
import { scriptParams, scriptsOf } from '../parts/snapshot-checks.js';
import { linearizability, strong } from '../parts/strong.js';

export default protocol(
  {
    ...scriptParams('wr|wr', 'w writes a new value, r reads'),
    strong,
    variant: param.oneOf(['one-scan', 'reread', 'local-counter'], { description: 'the reading of the figure' }),
  },
  ({ script, n, strong, variant }, shared) => {
    const base = { REG: array(n, register({ sn: 0, val: 0 })) };
    const stamped = implementation(register(0), base, ({ REG }, self) => {
      function* latest() {
        let [k, best] = [0, yield* REG[0].read()];
        for (let j = 1; j < n; j++) {
          const seen = yield* REG[j].read();
          if (seen.sn >= best.sn) [k, best] = [j, seen];
        }
        return { k, ...best };
      }
      return {
        *write(val: number) {
          const sn = variant === 'local-counter' ? ++(yield* self.locals({ sn: 0 })).sn : (yield* latest()).sn + 1;
          yield* REG[yield* processId()].write({ sn, val });
        },
        *read() {
          const { k, val } = yield* latest();
          return variant === 'reread' ? (yield* REG[k].read()).val : val;
        },
      };
    });
    const { R } = shared({ R: observed(stamped, linearizability({ strong })) });
    const scripts = scriptsOf(script, n, {
      w: ({ process, position }) => ['write', n * position + process + 1],
      r: ['read'],
    });
    return {
      processes: n,
      progress: ['wait-free'],
      *process({ id }) {
        yield* runScript(R, scripts[id]);
      },
    };
  },
);
