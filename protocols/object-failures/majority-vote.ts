/**
 * A vote among 2t + 1 consensus objects, which one crash breaks.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Section 5.1. Correct objects can decide
 * differently, so the vote of a crashed one is missed. The paper breaks t = 2, and t = 1 breaks too.
 */
import { array, implementation, protocol } from 'bivalent';
import { faultParams, processCount, proposingOnce, tolerance } from './parts/failing-objects.js';
import { BARE, CONSENSUS } from './parts/tolerant-consensus.js';

export default protocol({ n: processCount, t: tolerance, ...faultParams('crash') }, (params, shared) => {
  const vote = implementation(CONSENSUS, { O: array(2 * params.t + 1, BARE) }, ({ O }) => ({
    *propose(v: number) {
      let leadOfZero = 0;
      for (const object of O) {
        const w = yield* object.propose(v);
        if (w === 0) leadOfZero++;
        if (w === 1) leadOfZero--;
      }
      return leadOfZero > 0 ? 0 : 1;
    },
  }));
  return proposingOnce(shared, vote, params);
});
