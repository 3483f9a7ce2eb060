/**
 * A bit for one writer and one reader, from one test&set object.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 14, which is garbled in our copy and
 * is rebuilt from the prose. The object holds 0 while the reader has yet to see a flip. It tolerates no fault.
 *
 * It runs under transformation G (Lemma 7.14), so it degrades gracefully for omission. It does not for crash: after a
 * read has failed, a write of the current value takes no step and succeeds.
 */
import { abortOnFailure, implementation, linearizable, param, protocol, testAndSet } from 'bivalent';
import { faultParams, registerParams, writingAndReading } from './parts/failing-objects.js';
import { BIT } from './parts/tolerant-registers.js';

export default protocol(
  {
    ...registerParams,
    init: param.oneOf([1, 0], { description: 'the first state of the test&set object; the paper has 1' }),
    ...faultParams('omission', ['crash']),
    f: param.integer(0, { min: 0, description: 'base objects that may fail' }),
  },
  (params, shared) => {
    const bit = implementation(BIT, { TS: testAndSet(params.init) }, ({ TS }, self) => ({
      *read() {
        const last = yield* self.locals({ value: 0 });
        if ((yield* TS.testAndSet()) === 0) last.value = 1 - last.value;
        return last.value;
      },
      *write(v: number) {
        const last = yield* self.locals({ value: 0 });
        if (v !== last.value) {
          last.value = v;
          if ((yield* TS.testAndSet()) === 1) yield* TS.reset();
        }
        return null;
      },
    }));
    return writingAndReading(shared, abortOnFailure(bit), ['linearizable', linearizable], params);
  },
);
