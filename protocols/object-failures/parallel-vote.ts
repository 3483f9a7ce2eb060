/**
 * A vote among the first q answers of m consensus objects, which one silent object breaks.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Theorem 6.2: no consensus object tolerates
 * one non-responsive crash. This candidate is not in the paper. It loses termination if it waits for all answers, and
 * agreement if it does not.
 */
import { array, implementation, param, protocol, quorum } from 'bivalent';
import { faultParams, processCount, proposingOnce } from './parts/failing-objects.js';
import { BARE, CONSENSUS } from './parts/tolerant-consensus.js';

export default protocol(
  {
    n: processCount,
    m: param.integer(3, { min: 1, description: 'base objects' }),
    q: param.integer(({ m }) => m - 1, { min: 0, max: ({ m }) => m, description: 'answers to wait for' }),
    ...faultParams('nr-crash'),
  },
  (params, shared) => {
    const vote = implementation(CONSENSUS, { O: array(params.m, BARE) }, ({ O }) => ({
      *propose(v: number) {
        const answers = yield* quorum(O, params.q, (object) => object.propose(v));
        const [own, other] = [v, 1 - v].map((bit) => answers.filter((answer) => answer === bit).length);
        return other > own ? 1 - v : v;
      },
    }));
    return proposingOnce(shared, vote, params);
  },
);
