/**
 * Anonymous consensus with the leader detector Θ and a correct majority.
 *
 * Li, "A Formal Model of Anonymous Systems", Algorithm 3 and Theorem 2.13. As printed it can block for ever, against
 * Lemma 2.10. With `relay`, which is ours, a process that adopts a Leader message broadcasts it again.
 *
 * Lines 5 and 9 read Θ once. Line 15 asks for more than n/2 reports of one value, and line 32 decides v.
 */
import { choose, detectors, messageBag, messageRounds, param, protocol, type Steps } from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';
import { relayingDecision } from '../parts/relay-decision.js';
import { correctConsensus } from './parts/correct-consensus.js';
import { setOf } from './parts/picks.js';

type Messages = { leader: number; report: number; vote: number | null };

function copies<T>(got: readonly T[], value: T): number {
  return got.filter((other) => other === value).length;
}

export default protocol(
  { ...crashParams(3, 1), rounds: roundCap(1), relay: param.boolean(true, { description: 'relay Leader messages' }) },
  ({ n, t, rounds, relay }, shared) => {
    const { net, decisions, theta } = shared({
      net: messageRounds<Messages>(rounds, ['leader', 'report', 'vote'], { eager: true }),
      decisions: messageBag<number>({ eager: true, distinct: true }),
      theta: detectors.aOmega(),
    });

    function* main(v: number): Steps<never> {
      for (let r = 1; ; r++) {
        const { leader, report, vote } = yield* net.enter(r);
        const [heard] = yield* leader.receiveWith(theta.query, (got, leads) => leads || got.length > 0);
        if (heard.length > 0) v = yield* choose(setOf(heard));
        if (heard.length === 0 || relay) yield* leader.broadcast(v);
        yield* report.broadcast(v);
        const reports = yield* report.receive((got) => got.length >= n - t);
        yield* vote.broadcast(reports.find((w) => copies(reports, w) > n / 2) ?? null);
        const votes = yield* vote.receive((got) => got.length >= n - t);
        // Two values cannot both have a majority of the reports.
        const aux = votes.find((w) => w !== null);
        if (aux === undefined) continue;
        v = aux;
        if (copies(votes, aux) >= n - t) yield* decisions.broadcast(v);
      }
    }

    return {
      processes: n,
      anonymous: true,
      crashes: t,
      task: correctConsensus(),
      progress: ['termination'],
      process: ({ input }) => relayingDecision(decisions, () => main(input), net.close),
    };
  },
);
