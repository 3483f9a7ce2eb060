/**
 * P from N where processes have ids: suspect the silent once the same processes have been heard for several rounds.
 *
 * Li, "A Formal Model of Anonymous Systems", Algorithm 5 and Lemma 3.3. Our copy lacks lines 2 and 9, which we read as
 * r = 0 and as `else`. Accuracy needs N to be `timely`, which its axioms do not say.
 */
import { equals, expose, messageRounds, param, protocol } from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';
import { liveCount, oracleParam } from './parts/count-oracle.js';

export default protocol(
  {
    ...crashParams(3, 1),
    rounds: roundCap(6),
    window: param.integer(({ t }) => t + 2, { min: 1, description: 'rounds without a change before suspecting' }),
    oracle: oracleParam,
  },
  (params, shared) => {
    const { n, t, rounds, window } = params;
    const { net, count } = shared({
      net: messageRounds<{ alive: number }>(rounds, ['alive'], { eager: true }),
      count: liveCount(params),
    });
    return {
      processes: n,
      crashes: t,
      invariants: {
        'strong-accuracy': ({ processes }) =>
          processes.every(({ exposed }) => exposed.suspect.every((j: number) => processes[j].crashed)),
      },
      *process({ id }) {
        yield* expose({ suspect: [] });
        let earlier: number[] = [];
        let unchanged = 0;
        for (let r = 1; ; r++) {
          const { alive } = yield* net.enter(r);
          yield* alive.broadcast(id);
          const [heard] = yield* alive.receiveWith(count.query, (got, living) => got.length === living);
          unchanged = equals(heard, earlier) ? Math.min(unchanged + 1, window) : 0;
          earlier = heard;
          if (unchanged === window) yield* expose({ suspect: upTo(n).filter((j) => !heard.includes(j)) });
        }
      },
    };
  },
);
