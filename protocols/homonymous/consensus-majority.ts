/**
 * Homonymous consensus from HΩ and a correct majority.
 *
 * Arévalo, Fernández Anta, Imbs, Jiménez and Raynal, "Failure detectors in homonymous distributed systems", Figure 8
 * and Theorem 7. Lines 10-14, 17-19 and 33-37 are in parts/homonymous-consensus.ts. ⊥ is `null`.
 */
import { detectors, param, protocol } from 'bivalent';
import { homonymParams, homonyms } from '../parts/homonyms.js';
import { leaderRounds, oracleOptions, roundParams } from '../parts/leader-rounds.js';
import { type Coord, coordinate, type Estimate, outcomeOf, phase0 } from './parts/homonymous-consensus.js';

type Messages = { coord: Coord; ph0: number; ph1: number; ph2: Estimate };

export default protocol(
  {
    ...homonymParams(3),
    t: param.integer(({ n }) => Math.ceil(n / 2) - 1, {
      min: 0,
      max: ({ n }) => n - 1,
      description: 'Waits are for n - t',
    }),
    ...roundParams,
    coord: param.boolean(true, { description: "With false, there is no leaders' coordination phase" }),
  },
  (params, shared) => {
    const { n, t } = params;
    const { D } = shared({ D: detectors.hOmega(oracleOptions(params)) });
    const rounds = leaderRounds<Messages>(params, shared, D, ['coord', 'ph0', 'ph1', 'ph2']);

    function* task1(id: number, est1: number) {
      for (let r = 1; ; r++) {
        const { coord, ph0, ph1, ph2 } = yield* rounds.enter(r);
        if (params.coord) {
          yield* rounds.broadcast(coord, { id, est: est1 }); // line 9
          est1 = yield* coordinate(coord, D, id, est1);
        }
        est1 = yield* phase0(
          rounds,
          ph0,
          () => D.query(),
          ({ leader }) => leader === id,
          est1,
        );

        yield* rounds.broadcast(ph1, est1); // line 22
        const reports = yield* ph1.receive((got) => got.length >= n - t);
        const est2 = reports.find((v) => reports.filter((other) => other === v).length > n / 2) ?? null;

        yield* rounds.broadcast(ph2, est2); // line 31
        const { value, decides } = outcomeOf(yield* ph2.receive((got) => got.length >= n - t));
        est1 = value ?? est1;
        if (decides) return est1;
      }
    }

    return { ...homonyms(params), ...rounds.spec, process: ({ id, input }) => rounds.run(() => task1(id, input)) };
  },
);
