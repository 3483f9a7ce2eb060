/**
 * Figure 16 with a reset of every object, which the paper shows to be wrong.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Section 7.2.2. After a reset aborts on an
 * object, that object may answer anything. An object that has failed a process counts as ⊥ for it from then on, with
 * no call.
 *
 * The paper lets the last object fail, which makes a proposal abort. It takes an earlier one to break validity.
 */
import {
  array,
  FAILED,
  implementation,
  param,
  protocol,
  resettableConsensus,
  type Steps,
  safeResetConsensus,
} from 'bivalent';
import {
  type Answer,
  BITS,
  faultParams,
  operationCount,
  processCount,
  proposingAndResetting,
  tolerance,
} from './parts/failing-objects.js';
import { proposeGracefully } from './parts/tolerant-consensus.js';

export default protocol(
  {
    n: processCount,
    t: tolerance,
    ...faultParams('omission', ['crash']),
    ops: operationCount,
    where: param.oneOf(['any', 'first', 'last'], { description: 'the objects that may fail' }),
  },
  (params, shared) => {
    const { t, where } = params;
    const { O } = shared({ O: array(2 * t + 1, safeResetConsensus(BITS)) });
    const derived = implementation(resettableConsensus(BITS), {}, (_, self) => {
      function* unlessFailed<T>(k: number, call: () => Answer<T>): Steps<T> {
        const { failed } = yield* self.locals({ failed: O.map(() => false) });
        const response = failed[k] ? FAILED : yield* call();
        failed[k] = response === FAILED;
        return response;
      }
      const guarded = O.map((object, k) => ({ propose: (v: number) => unlessFailed(k, () => object.propose(v)) }));
      return {
        propose: (v: number) => proposeGracefully(guarded, t, v),
        *reset() {
          let aborts = 0;
          for (let k = 0; k < O.length; k++) if ((yield* unlessFailed(k, O[k].reset)) === FAILED) aborts++;
          return aborts > t ? FAILED : null;
        },
      };
    });
    const objects = { any: O, first: O[0], last: O[2 * t] }[where];
    return proposingAndResetting(shared, derived, { ...params, objects });
  },
);
