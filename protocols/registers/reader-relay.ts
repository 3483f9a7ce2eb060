/**
 * A multi-reader atomic register from single-reader ones, in which readers tell each other what they return.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 6.2. It is atomic (Theorem 6.2). The variant
 * no-relay drops the readers' writes, and is not.
 */
import { array, implementation, param, processId, protocol, register } from 'bivalent';
import { range } from '../parts/range.js';
import { strong } from '../parts/strong.js';
import { judged, oneWriter, workloadParams } from './parts/register-checks.js';

export default protocol(
  {
    ...workloadParams(3),
    strong,
    variant: param.oneOf(['printed', 'no-relay'], { description: 'the figure, or readers that do not write' }),
  },
  (params, shared) => {
    const readers = params.n - 1;
    const cells = array(readers, register({ sn: 0, val: 0 }));
    const type = register(0, { values: range(0, params.writes) });
    const relay = implementation(type, { REG: cells, RR: array(readers, cells) }, ({ REG, RR }, self) => ({
      *write(val: number) {
        const my = yield* self.locals({ sn: 0 });
        my.sn++;
        for (let j = 0; j < readers; j++) yield* REG[j].write({ sn: my.sn, val });
      },
      *read() {
        const i = (yield* processId()) - 1;
        let latest = yield* REG[i].read();
        for (let j = 0; j < readers; j++) {
          const temp = yield* RR[j][i].read();
          if (temp.sn > latest.sn) latest = temp;
        }
        if (params.variant !== 'no-relay') for (let j = 0; j < readers; j++) yield* RR[i][j].write(latest);
        return latest.val;
      },
    }));
    return oneWriter(shared({ R: judged(relay, params) }).R, params);
  },
);
