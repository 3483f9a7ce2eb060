/** Synchronous rounds, with no round number in the state. */
import { withTraits } from '../../model/assumptions.js';
import { protocolError } from '../../model/errors.js';
import { type ObjectType, objectType } from '../../model/object-type.js';
import type { Caller } from '../../model/value.js';
import { combinations, difference, distinct, includesAll, sorted, subMultisets, sum } from './multiset.js';
import type { Lie } from './traitors.js';

interface Round {
  /** This round's message of each process that has yet to receive. */
  readonly waiting: ReadonlyMap<Caller, unknown>;
  /** The messages of those who crashed while the round was being sent. Each reaches any subset. */
  readonly cut: readonly unknown[];
  /** Once everyone has sent: the messages that reach all. */
  readonly sent: readonly unknown[] | null;
  readonly closed: ReadonlySet<Caller>;
  /** For each Byzantine process, the messages of which it may give each receiver one in each round. */
  readonly forged?: readonly (readonly unknown[])[];
}

function advanced(round: Round, processes: readonly Caller[]): { state: Round } {
  const { waiting, closed, sent } = round;
  const allSent = processes.every((process) => waiting.has(process) || closed.has(process));
  if (waiting.size === 0 && (sent || allSent)) return { state: { ...round, cut: [], sent: null } };
  return { state: !sent && allSent ? { ...round, sent: sorted([...waiting.values()]) } : round };
}

function withoutWaiting(round: Round, process: Caller): Round {
  return { ...round, waiting: new Map([...round.waiting].filter(([other]) => other !== process)) };
}

function close(round: Round, process: Caller, processes: readonly Caller[]): { state: Round } {
  const cut = !round.sent && round.waiting.has(process) ? sum(round.cut, [round.waiting.get(process)]) : round.cut;
  return advanced({ ...withoutWaiting(round, process), cut, closed: new Set(round.closed).add(process) }, processes);
}

/** A process may end a round once it has its own message, and all but `late` of the others. */
export function lockStepType(late: number): ObjectType {
  const type = objectType<Round, ObjectType<Round>['operations']>({
    initial: { waiting: new Map(), cut: [], sent: null, closed: new Set() },
    seesCaller: true,
    operations: {
      broadcast(round, message) {
        if (round.closed.has(this.caller) || round.waiting.has(this.caller)) {
          throw protocolError('A process takes part in one lock-step round at a time, and in none after close().');
        }
        if (round.sent) return [];
        return advanced({ ...round, waiting: new Map(round.waiting).set(this.caller, message) }, this.processes);
      },
      receive(round) {
        if (!round.sent) return [];
        const sure = late > 0 ? [round.waiting.get(this.caller)] : round.sent;
        const { state } = advanced(withoutWaiting(round, this.caller), this.processes);
        const unsure = difference(sum(round.sent, round.cut), sure);
        const extras = combinations(round.forged ?? []).flatMap((lies) => subMultisets(sum(unsure, lies)));
        const heard = distinct(extras).map((more) => sum(sure, more));
        const { sent } = round;
        return heard
          .filter((messages) => messages.length >= this.processes.length - late || includesAll(messages, sent))
          .map((response) => ({ state, response }));
      },
      betray(round, lies: readonly Lie[]) {
        const forged = sum(round.forged ?? [], [distinct(lies.map(({ message }) => message))]);
        return close(lies.length > 0 ? { ...round, forged } : round, this.caller, this.processes);
      },
      close(round) {
        return close(round, this.caller, this.processes);
      },
    },
    onCrash(round) {
      return close(round, this.caller, this.processes);
    },
  });
  return withTraits(type, { traitors: 'send' });
}
