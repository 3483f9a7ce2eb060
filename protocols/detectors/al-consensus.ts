/**
 * Anonymous consensus from AL and AΣ': leaders settle on an estimate, and two intersecting sets test it.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Figure 2 and Theorem B.9.
 *
 * The definition of AL lets the set of leaders be `empty`, and then nobody moves. A leader that reads multiplicity 0
 * would take the least of no values, so here it waits for one. A process that broadcasts DEC decides at once.
 */
import {
  array,
  choose,
  consensus,
  detectors,
  messageBag,
  messageRounds,
  param,
  protocol,
  race,
  type Steps,
} from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';
import { relayingDecision } from '../parts/relay-decision.js';
import { idealIntersectingSets, intersectingSets } from './intersecting-sets.js';
import { idle } from './parts/idle.js';
import { setOf } from './parts/picks.js';

export default protocol(
  {
    ...crashParams(2, 1),
    rounds: roundCap(1),
    sets: param.oneOf(['ideal', 'messages', 'unsafe'], {
      description: 'the intersecting sets: their specification, Figure 1 with one atom and two rounds, or broken ones',
    }),
    leaders: param.oneOf(['any', 'stable', 'empty'], { description: 'AL, or AL stable from the start, or leaderless' }),
  },
  ({ n, t, rounds, sets, leaders }, shared) => {
    const object = sets === 'messages' ? intersectingSets(2) : idealIntersectingSets(sets === 'ideal');
    const { net, decisions, ints, leader } = shared({
      net: messageRounds<{ est1: number; est2: number }>(rounds, ['est1', 'est2'], { eager: true }),
      decisions: messageBag<number>({ eager: true, distinct: true }),
      ints: array(rounds, array(2, object as ReturnType<typeof intersectingSets>)),
      leader: detectors.aL({ settled: leaders !== 'any', leaderless: leaders === 'empty', polled: true }),
    });
    const sigma = sets === 'messages' ? shared({ sigma: detectors.aSigmaPrime({ polled: true }) }).sigma : undefined;
    const propose = (r: number, k: number, value: number | null) =>
      ints[r - 1][k].propose(value, sigma?.query as NonNullable<typeof sigma>['query']);

    function* phase1(r: number, est: number): Steps<number> {
      const { est1, est2 } = yield* net.enter(r);
      function* lead(): Steps<never> {
        while ((yield* leader.query()).rank !== 1);
        yield* est1.broadcast(est);
        const [values] = yield* est1.receiveWith(
          leader.query,
          (got, { rank, multiplicity }) => rank === 1 && got.length >= Math.max(1, multiplicity),
        );
        yield* est2.broadcast(Math.min(...values));
        return yield* idle();
      }
      const v = yield* choose(setOf(yield* race({ lead, follow: () => est2.receive((got) => got.length > 0) })));
      yield* est1.leave();
      yield* est2.broadcast(v);
      return v;
    }

    function* main(est: number): Steps<number> {
      for (let r = 1; ; r++) {
        est = yield* phase1(r, est);
        const first = yield* propose(r, 0, est);
        const second = yield* propose(r, 1, first.length === 1 ? first[0] : null);
        const values = second.filter((u) => u !== null);
        if (values.length === 1) est = values[0];
        if (values.length === 1 && second.length === 1) return est;
      }
    }

    return {
      processes: n,
      anonymous: true,
      crashes: t,
      task: consensus([0, 1]),
      progress: ['termination'],
      process: ({ input }) => relayingDecision(decisions, () => main(input), net.close),
    };
  },
);
