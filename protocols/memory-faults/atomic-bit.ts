/**
 * An atomic bit from 6f + 3 safe bits, f of them faulty.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Section 4: Tromp's
 * atomic bit from three safe bits, each of which is a majority register.
 *
 * The paper cites Tromp's construction and does not print it. This is a reconstruction, not compared with his text.
 * The writer owns V and W, the reader owns R, and each remembers its own bits. W differs from R when there is news.
 */
import { implementation, linearizable, protocol, register } from 'bivalent';
import { BITS, majorityRegister, workloadParams, writerAndReader } from './parts/majority-register.js';
import { toleranceParams } from './parts/memory-faults.js';

function atomicBit(f: number) {
  const bit = majorityRegister(f, BITS);
  return implementation(register(0, { values: BITS }), { V: bit, W: bit, R: bit }, ({ V, W, R }, self) => ({
    *write(value: number) {
      const my = yield* self.locals({ V: 0, W: 0 });
      if (value === my.V) return;
      my.V = value;
      yield* V.write(value);
      if ((yield* R.read()) !== my.W) return;
      my.W = 1 - my.W;
      yield* W.write(my.W);
    },
    *read() {
      const my = yield* self.locals({ R: 0, v: 0 });
      if ((yield* W.read()) === my.R) return my.v;
      const x = yield* V.read();
      if ((yield* W.read()) !== my.R) {
        my.R = 1 - my.R;
        yield* R.write(my.R);
      }
      my.v = yield* V.read();
      if ((yield* W.read()) === my.R) return my.v;
      my.v = yield* V.read();
      return x;
    },
  }));
}

export default protocol({ ...workloadParams, ...toleranceParams }, (params, shared) =>
  writerAndReader(atomicBit(params.f), BITS, { linearizable }, params, shared),
);
