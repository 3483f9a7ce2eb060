/**
 * Consensus over asynchronous messages: a process that sees no vote flips a coin.
 *
 * Ben-Or, "Another Advantage of Free Choice: Completely Asynchronous Agreement Protocols", protocol A, for n > 2t. It is
 * always safe, and the chance that all have decided tends to 1. A process stops after `rounds` rounds, so `probability`
 * gives the chance of deciding within that many. With `fixed`, 0 takes the coin's place, and the least chance is 0.
 */
import { coin, consensus, decide, idle, messageRounds, param, protocol, until } from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';

type Phases = { report: number; vote: number | null };

export default protocol(
  {
    ...crashParams(3, 1),
    rounds: roundCap(2),
    fixed: param.boolean(false, { description: 'the coin always shows 0' }),
  },
  ({ n, t, rounds, fixed }, shared) => {
    const { net } = shared({ net: messageRounds<Phases>(rounds, ['report', 'vote']) });
    const enough = (got: readonly unknown[]) => got.length >= n - t;
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      task: consensus([0, 1]),
      chances: {
        'one-decides': ({ processes }) => processes.some((p) => p.done),
        'all-decide': ({ processes }) => processes.every((p) => p.done || p.crashed),
      },
      *process({ input: x }) {
        for (let r = 1; r <= rounds; r++) {
          const { report, vote } = yield* net.enter(r);
          yield* report.broadcast(x);
          const reports = yield* report.receive(enough);
          yield* vote.broadcast([0, 1].find((v) => reports.filter((w) => w === v).length > n / 2) ?? null);
          const votes = (yield* vote.receive(enough)).filter((v) => v !== null);
          if (votes.length > t) yield* decide(votes[0]);
          x = votes[0] ?? (fixed ? 0 : yield* coin([0, 1]));
        }
        yield* idle(until(() => false));
      },
    };
  },
);
