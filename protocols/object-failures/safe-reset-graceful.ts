/**
 * Consensus with safe reset that tolerates t omitting objects and degrades gracefully.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 21 and Lemma 7.19. It is Figure 16
 * with a flag for each object, which whoever sees it fail sets, so that nobody uses it after the next reset.
 *
 * The paper's flags are tolerant, graceful registers. Here they are atomic: `flags=reliable` stands for the runs with
 * at most t faults, and `flags=faulty` lets them fail too. Our copy has "return 1" twice where ⊥ is meant. It also
 * never stores an object's answer in V, and `printed` leaves that store out.
 */
import {
  array,
  FAILED,
  implementation,
  param,
  protocol,
  register,
  reliable,
  resettableConsensus,
  type Steps,
  safeResetConsensus,
} from 'bivalent';
import {
  BITS,
  faultParams,
  operationCount,
  processCount,
  proposingAndResetting,
  tolerance,
} from './parts/failing-objects.js';

export default protocol(
  {
    n: processCount,
    t: tolerance,
    ...faultParams('omission', ['crash']),
    flags: param.oneOf(['reliable', 'faulty'], { description: 'whether faults fall on the flags too' }),
    ops: operationCount,
    printed: param.boolean(false, { description: "leave out the store of an object's answer in V" }),
  },
  (params, shared) => {
    const { t, printed } = params;
    const flag = params.flags === 'reliable' ? reliable(register(0)) : register(0);
    const base = { O: array(2 * t + 1, safeResetConsensus(BITS)), R: array(2 * t + 1, flag) };
    const derived = implementation(resettableConsensus(BITS), base, ({ O, R }) => {
      /** Which objects are known to have failed, or null if a flag fails. */
      function* readFlags(): Steps<boolean[] | null> {
        const failed: boolean[] = [];
        for (const one of R) {
          const response = yield* one.read();
          if (response === FAILED) return null;
          failed.push(response === 1);
        }
        return failed;
      }
      return {
        *propose(v: number) {
          const failed = yield* readFlags();
          if (!failed) return FAILED;
          // Whether each entry of V is ⊥, which is all that is asked of it.
          const aborted = O.map(() => false);
          let estimate = v;
          for (let k = 0; k < O.length; k++) {
            if (failed[k]) {
              aborted[k] = true;
              continue;
            }
            const response = yield* O[k].propose(estimate);
            if (!printed) aborted[k] = response === FAILED;
            if (response === FAILED) {
              if ((yield* R[k].write(1)) === FAILED) return FAILED;
            } else if (response !== estimate) {
              estimate = response;
              aborted.fill(true, 0, k);
            }
          }
          return aborted.filter(Boolean).length > t ? FAILED : estimate;
        },
        *reset() {
          const failed = yield* readFlags();
          if (!failed) return FAILED;
          for (let k = 0; k < O.length; k++) {
            if (failed[k] || (yield* O[k].reset()) !== FAILED) continue;
            if ((yield* R[k].write(1)) === FAILED) return FAILED;
          }
          return null;
        },
      };
    });
    return proposingAndResetting(shared, derived, params);
  },
);
