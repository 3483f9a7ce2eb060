/**
 * Single-use test-and-set for any number of processes from 11 registers, one of them faulty, and a reliable bit.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Figure 4 and
 * Theorem 5.2.1. The paper leaves as an exercise why the bit is needed: without it, a process can lose before the
 * winner starts.
 */
import { array, implementation, param, protocol, register, reliable, testAndSet } from 'bivalent';
import { passesDoorway, singleUse, twoProcessTestAndSet } from './parts/faulty-test-and-set.js';
import { faultParams } from './parts/memory-faults.js';

export default protocol(
  {
    n: param.integer(3, { min: 1, description: 'processes' }),
    ...faultParams(() => 1),
    eager: param.boolean(false, { description: 'whether the doorway evaluates both sides of each OR' }),
    close: param.boolean(true, { description: 'whether the close bit is used' }),
  },
  (params, shared) => {
    const base = { close: reliable(register(0)), F: array(2, array(2, testAndSet())), two: twoProcessTestAndSet() };
    const construction = implementation(testAndSet(), base, ({ close, F, two }) => ({
      *testAndSet() {
        if (params.close) {
          if ((yield* close.read()) === 1) return 1;
          yield* close.write(1);
        }
        return (yield* passesDoorway(F, params.eager)) ? yield* two.testAndSet() : 1;
      },
    }));
    return singleUse(construction, params, shared);
  },
);
