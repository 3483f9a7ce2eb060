/**
 * Anonymous consensus from AΩ and HΣ.
 *
 * Arévalo, Fernández Anta, Imbs, Jiménez and Raynal, "Failure detectors in homonymous distributed systems", the last
 * paragraph of Section 5.3: Figure 9 with no coordination phase, and AΩ in Phase 0. Line 43 then tests for a message
 * that nobody sends. To drop the test (`none`), or to test for the next PH0 (`ph0`), lets processes wait for ever. The
 * repair (`adopt`), which is not from the paper, keeps the broadcast of line 9 and adopts its estimate.
 */
import { detectors, param, protocol } from 'bivalent';
import { homonymParams, homonyms, hSigmaParams } from '../parts/homonyms.js';
import { leaderRounds, oracleOptions, roundParams } from '../parts/leader-rounds.js';
import { quorumMessages, quorumPhases } from './consensus-h-sigma.js';
import { type Coord, phase0 } from './parts/homonymous-consensus.js';
import { consensusHSigma } from './parts/two-labels.js';

export default protocol(
  {
    ...homonymParams(2),
    ...hSigmaParams,
    ...roundParams,
    skip: param.oneOf(['adopt', 'none', 'ph0'], { description: 'What becomes of the test of line 43' }),
  },
  (params, shared) => {
    const { D2, D3, votes } = shared({
      D2: consensusHSigma(params.sigma, params.labels),
      D3: detectors.aOmega(oracleOptions(params)),
      votes: quorumMessages(params.n, params.rounds),
    });
    const rounds = leaderRounds<{ coord: Coord; ph0: number }>(params, shared, D3, ['coord', 'ph0']);
    const system = { sender: rounds, votes, D2 };

    function* task1(id: number, est1: number) {
      for (let r = 1; ; r++) {
        const bags = yield* rounds.enter(r);
        if (params.skip === 'adopt' && r > 1) yield* rounds.broadcast(bags.coord, { id, est: est1 }); // line 9
        yield* bags.coord.leave();
        est1 = yield* phase0(
          rounds,
          bags.ph0,
          () => D3.query(),
          (leads) => leads,
          est1,
        );

        const next = params.skip === 'none' ? undefined : rounds.ahead(r + 1);
        const line43 =
          next &&
          function* () {
            if (params.skip === 'adopt') return (yield* next.coord.next()).est;
            yield* next.ph0.next();
            return null;
          };
        const { value, decides } = yield* quorumPhases(system, { id, r, est1 }, line43);
        est1 = value ?? est1;
        if (decides) return est1;
      }
    }

    return {
      ...homonyms(params),
      ...rounds.spec,
      process: ({ id, input }) => rounds.run(() => task1(id, input), votes.leave),
    };
  },
);
