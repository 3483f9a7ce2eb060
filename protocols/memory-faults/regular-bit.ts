/**
 * A regular bit from 2f + 1 safe bits, f of them faulty.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Section 4, after
 * Corollary 4.2: Lamport's regular bit over the majority register. The writer skips a write of the current value, so
 * both values are legal during any write that it makes. The bit is not linearizable.
 */
import { implementation, linearizable, protocol, register, regular } from 'bivalent';
import { BITS, majorityRegister, workloadParams, writerAndReader } from './parts/majority-register.js';
import { toleranceParams } from './parts/memory-faults.js';

function regularBit(f: number) {
  return implementation(register(0, { values: BITS }), { bit: majorityRegister(f, BITS) }, ({ bit }, self) => ({
    *write(value: number) {
      const my = yield* self.locals({ value: 0 });
      if (value !== my.value) yield* bit.write(value);
      my.value = value;
    },
    read: () => bit.read(),
  }));
}

export default protocol({ ...workloadParams, ...toleranceParams }, (params, shared) =>
  writerAndReader(regularBit(params.f), BITS, { regular, linearizable }, params, shared),
);
