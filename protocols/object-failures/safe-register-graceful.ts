/**
 * A safe register that tolerates one omitting register and degrades gracefully, from four.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 20 and Lemma 7.17. Each side skips the
 * registers that have failed it, and aborts once there are two. With m = 3 it is tolerant and not graceful, since an
 * aborted write leaves a safe register free to answer anything.
 */
import { array, FAILED, implementation, param, protocol, safe } from 'bivalent';
import { faultParams, registerParams, writingAndReading } from './parts/failing-objects.js';
import { BIT, commonest, SAFE_BIT, withAnswer } from './parts/tolerant-registers.js';

export default protocol(
  { ...registerParams, m: param.integer(4, { min: 1, description: 'base registers' }), ...faultParams('omission') },
  (params, shared) => {
    const bit = implementation(BIT, { R: array(params.m, SAFE_BIT) }, ({ R }, self) => ({
      *read() {
        const { failed } = yield* self.locals({ failed: R.map(() => false) });
        let valuesRead: number[] = [];
        for (let i = 0; i < R.length; i++) {
          if (failed[i]) continue;
          const response = yield* R[i].read();
          if (response === FAILED) failed[i] = true;
          else valuesRead = withAnswer(valuesRead, response);
        }
        return failed.filter(Boolean).length >= 2 ? FAILED : commonest(valuesRead);
      },
      *write(v: number) {
        const { failed } = yield* self.locals({ failed: R.map(() => false) });
        for (let i = 0; i < R.length; i++) {
          if (!failed[i] && (yield* R[i].write(v)) === FAILED) failed[i] = true;
        }
        return failed.filter(Boolean).length >= 2 ? FAILED : null;
      },
    }));
    return writingAndReading(shared, bit, ['safe', safe], params);
  },
);
