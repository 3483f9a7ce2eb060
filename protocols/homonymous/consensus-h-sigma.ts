/**
 * Homonymous consensus from HΩ and HΣ, for any number of crashes.
 *
 * Arévalo, Fernández Anta, Imbs, Jiménez and Raynal, "Failure detectors in homonymous distributed systems", Figure 9
 * and Theorem 8. Its phases are shared parts. As printed, lines 43-44 leave Phase 2 with the old
 * estimate, which breaks agreement. The repair, which is not from the paper, takes the estimate of that COORD message.
 */
import { detectors, param, protocol } from 'bivalent';
import { homonymParams, homonyms, hSigmaParams } from '../parts/homonyms.js';
import { leaderRounds, oracleOptions, roundParams } from '../parts/leader-rounds.js';
import { type Coord, coordinate, phase0 } from './parts/homonymous-consensus.js';
import { quorumMessages, quorumPhases } from './parts/quorum-phases.js';
import { consensusHSigma } from './parts/two-labels.js';

export default protocol(
  {
    ...homonymParams(2),
    ...hSigmaParams,
    ...roundParams,
    skip: param.oneOf(['adopt', 'printed'], {
      description: 'Whether line 44 adopts the estimate of the COORD message',
    }),
  },
  (params, shared) => {
    const { D1, D2, votes } = shared({
      D1: detectors.hOmega(oracleOptions(params)),
      D2: consensusHSigma(params.sigma, params.labels),
      votes: quorumMessages(params.n, params.rounds),
    });
    const rounds = leaderRounds<{ coord: Coord; ph0: number }>(params, shared, D1, ['coord', 'ph0']);
    const system = { sender: rounds, votes, D2 };

    function* task1(id: number, est1: number) {
      for (let r = 1; ; r++) {
        const bags = yield* rounds.enter(r);
        yield* rounds.broadcast(bags.coord, { id, est: est1 }); // line 9
        est1 = yield* coordinate(bags.coord, D1, id, est1);
        est1 = yield* phase0(
          rounds,
          bags.ph0,
          () => D1.query(),
          ({ leader }) => leader === id,
          est1,
        );

        const next = rounds.ahead(r + 1);
        const line43 =
          next &&
          function* () {
            const { est } = yield* next.coord.next();
            return params.skip === 'adopt' ? est : null;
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
