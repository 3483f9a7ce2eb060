/**
 * An atomic register from 6f + 3 safe registers, f of them faulty, and four atomic bits.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", the first item of
 * Theorem 4.3: Peterson's register, with a majority register for each of its three buffers.
 *
 * The paper cites Peterson's construction and does not print it. This is a reconstruction, not compared with his text.
 * The four bits are reliable here. The paper builds each as in memory-faults/atomic-bit.
 */
import { implementation, linearizable, protocol, register, reliable } from 'bivalent';
import { upTo } from '../parts/range.js';
import { majorityRegister, valuesParam, workloadParams, writerAndReader } from './parts/majority-register.js';
import { toleranceParams } from './parts/memory-faults.js';

function atomicRegister(f: number, values: readonly number[]) {
  const buffer = majorityRegister(f, values);
  const bit = reliable(register(0));
  const base = { first: buffer, second: buffer, copy: buffer, flag: bit, toggle: bit, reading: bit, writing: bit };
  return implementation(
    register(0, { values }),
    base,
    ({ first, second, copy, flag, toggle, reading, writing }, self) => ({
      *write(value: number) {
        const my = yield* self.locals({ toggle: 0, writing: 0 });
        yield* flag.write(1);
        yield* first.write(value);
        my.toggle = 1 - my.toggle;
        yield* toggle.write(my.toggle);
        yield* flag.write(0);
        if ((yield* reading.read()) !== my.writing) {
          yield* copy.write(value);
          my.writing = 1 - my.writing;
          yield* writing.write(my.writing);
        }
        yield* second.write(value);
      },
      *read() {
        const request = 1 - (yield* writing.read());
        yield* reading.write(request);
        let disturbed = (yield* flag.read()) === 1;
        const before = yield* toggle.read();
        let value = yield* first.read();
        if ((yield* flag.read()) === 1) disturbed = true;
        if ((yield* toggle.read()) !== before) disturbed = true;
        // The original reads the second buffer in any case, and uses it only in this one.
        if (disturbed) value = yield* second.read();
        return (yield* writing.read()) === request ? yield* copy.read() : value;
      },
    }),
  );
}

export default protocol({ ...workloadParams, ...toleranceParams, values: valuesParam }, (params, shared) => {
  const values = upTo(params.values);
  return writerAndReader(atomicRegister(params.f, values), values, { linearizable }, params, shared);
});
