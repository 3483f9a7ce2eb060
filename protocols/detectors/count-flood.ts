/**
 * Anonymous consensus by flooding the maximum, with the detector N.
 *
 * Li, "A Formal Model of Anonymous Systems", Algorithm 1. Theorem 2.4 claims t + 1 rounds, which are too few.
 * 2t + 1 are enough if N is `timely`, and not if it is `prophetic`. Line 4 counts messages of any value, as the text
 * says.
 */
import { messageRounds, param, protocol } from 'bivalent';
import { crashParams } from '../parts/crash-params.js';
import { correctConsensus } from './parts/correct-consensus.js';
import { liveCount, oracleParam } from './parts/count-oracle.js';

export default protocol(
  {
    ...crashParams(3, 1),
    rounds: param.integer(({ t }) => 2 * t + 1, { min: 1, description: 'rounds before deciding; the paper has t + 1' }),
    oracle: oracleParam,
  },
  (params, shared) => {
    const { n, t, rounds } = params;
    const { net, count } = shared({
      net: messageRounds<{ propose: number }>(rounds, ['propose'], { eager: true }),
      count: liveCount(params),
    });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      task: correctConsensus(({ state }) => state(count).faulty?.size ?? 0),
      progress: ['termination'],
      *process({ input: v }) {
        for (let r = 1; r <= rounds; r++) {
          const { propose } = yield* net.enter(r);
          yield* propose.broadcast(v);
          const [values] = yield* propose.receiveWith(count.query, (got, alive) => got.length >= alive);
          v = Math.max(v, ...values);
        }
        return v;
      },
    };
  },
);
