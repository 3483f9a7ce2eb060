/**
 * A multi-reader atomic register from two regular copies and an atomic flag.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 8.1. It is atomic (Theorem 8.1). With a regular
 * flag it is only regular.
 */
import { implementation, protocol, register, regularRegister } from 'bivalent';
import { range } from '../parts/range.js';
import { strong } from '../parts/strong.js';
import { judged, kindParam, oneWriter, registerOfKind, workloadParams } from './parts/register-checks.js';

export default protocol(
  { ...workloadParams(3), strong, flag: kindParam('atomic', 'the kind of WFLAG') },
  (params, shared) => {
    const base = {
      X1: regularRegister(0),
      X2: regularRegister(0),
      WFLAG: registerOfKind(params.flag, false, [false, true]),
    };
    const hybrid = implementation(register(0, { values: range(0, params.writes) }), base, ({ X1, X2, WFLAG }) => ({
      *write(v: number) {
        yield* WFLAG.write(true); // 1
        yield* X1.write(v); // 2
        yield* WFLAG.write(false); // 3
        yield* X2.write(v); // 4
      },
      *read() {
        const temp = yield* X1.read(); // 5
        if (!(yield* WFLAG.read())) return temp; // 6
        return yield* X2.read(); // 7, 8
      },
    }));
    return oneWriter(shared({ R: judged(hybrid, params) }).R, params);
  },
);
