/**
 * Tromp's atomic bit from three safe bits.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figures 7.2 and 7.6. It is atomic for one reader. The
 * variants are the four wrong readers of Section 7.2.3, in order: each has some of the numbered lines.
 *
 * Every write changes the value. Each process keeps a copy of the control bit that it writes, so a test of WR against
 * RR is one read.
 */
import { implementation, param, protocol, register, safeRegister } from 'bivalent';
import { strong } from '../parts/strong.js';
import { judged, oneWriter, workloadParams } from './parts/register-checks.js';

export default protocol(
  {
    ...workloadParams(2, Number.POSITIVE_INFINITY),
    strong,
    n: param.integer(2, { min: 2, max: 2, description: 'processes: a writer and a reader' }),
    variant: param.oneOf(['printed', 'attempt1', 'attempt2', 'attempt3', 'attempt4'], { description: 'the reader' }),
  },
  (params, shared) => {
    const bit = safeRegister(0, { values: [0, 1] });
    const tromp = implementation(
      register(0, { values: [0, 1] }),
      { X: bit, WR: bit, RR: bit },
      ({ X, WR, RR }, self) => {
        type Reader = { RR: number; val: number };

        function* equal(my: Reader) {
          return (yield* WR.read()) === my.RR;
        }
        function* changeRR(my: Reader) {
          my.RR = 1 - my.RR;
          yield* RR.write(my.RR);
        }
        function* complete(my: Reader) {
          if (yield* equal(my)) return my.val; // 1
          const aux = yield* X.read(); // 2
          if (!(yield* equal(my))) yield* changeRR(my); // 3
          my.val = yield* X.read(); // 4
          if (yield* equal(my)) return my.val; // 5
          if (params.variant !== 'attempt4') my.val = yield* X.read(); // 6
          return aux; // 7
        }
        const readers = {
          printed: complete,
          *attempt1(my: Reader) {
            if (!(yield* equal(my))) yield* changeRR(my); // 3
            return yield* X.read(); // 4, 5
          },
          *attempt2(my: Reader) {
            if (yield* equal(my)) return my.val; // 1
            yield* changeRR(my); // 3'
            my.val = yield* X.read(); // 4
            return my.val; // 5
          },
          *attempt3(my: Reader) {
            if (yield* equal(my)) return my.val; // 1
            my.val = yield* X.read(); // 2'
            if (!(yield* equal(my))) yield* changeRR(my); // 3
            return my.val; // 5
          },
          attempt4: complete,
        };
        return {
          *write(v: number) {
            const my = yield* self.locals({ WR: 0 });
            yield* X.write(v); // i
            if (my.WR !== (yield* RR.read())) return; // ii
            my.WR = 1 - my.WR;
            yield* WR.write(my.WR);
          },
          *read() {
            const my = yield* self.locals({ RR: 0, val: 0 });
            return yield* readers[params.variant](my);
          },
        };
      },
    );
    return oneWriter(shared({ R: judged(tromp, params) }).R, params, (last) => 1 - last);
  },
);
