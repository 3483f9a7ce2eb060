/** Synchronous rounds, with no round number in the state. */
import { withTraits } from '../../model/assumptions.js';
import { type Cells, type Shape, shapedCellType } from '../../model/cells.js';
import { protocolError } from '../../model/errors.js';
import type { ObjectType, OperationContext } from '../../model/object-type.js';
import { type Caller, equals } from '../../model/value.js';
import { combinations, difference, distinct, includesAll, sorted, subMultisets, sum } from './multiset.js';
import type { Lie } from './traitors.js';

interface Round {
  /** The messages of those who crashed while the round was being sent. Each reaches any subset. */
  readonly cut: readonly unknown[];
  /** Once everyone has sent: the messages that reach all. */
  readonly sent: readonly unknown[] | null;
  readonly closed: ReadonlySet<Caller>;
  /** For each Byzantine process, the messages of which it may give each receiver one in each round. */
  readonly forged?: readonly (readonly unknown[])[];
}

interface State extends Round {
  /** This round's message of each process that has yet to receive. */
  readonly waiting: ReadonlyMap<Caller, unknown>;
}

const ROUND = 'round';
const FIRST: Round = { cut: [], sent: null, closed: new Set() };

type Key = Caller | typeof ROUND;

/** Each holds one item or none: the message of a process, or the round unless that is as at first. */
type Posts = Cells<Key, readonly unknown[]>;

const SHAPE: Shape<Key, readonly unknown[], State> = {
  *split({ waiting, ...round }) {
    for (const [process, message] of waiting) yield [process, [message]];
    if (!equals(round, FIRST)) yield [ROUND, [round]];
  },
  join: (cells) => ({
    ...((cells.find(([key]) => key === ROUND)?.[1][0] as Round) ?? FIRST),
    waiting: new Map(cells.flatMap(([key, [message]]) => (key === ROUND ? [] : [[key, message]]))),
  }),
};

function readRound<Part>(posts: Posts, select: (round: Round) => Part): Part {
  return posts.get(ROUND, ([round = FIRST]) => select(round as Round));
}

function changeRound(posts: Posts, change: (round: Round) => Partial<Round>): Posts {
  return posts.update(ROUND, ([round = FIRST]) => {
    const after = { ...(round as Round), ...change(round as Round) };
    return equals(after, FIRST) ? [] : [after];
  });
}

const isSent = (posts: Posts) => readRound(posts, ({ sent }) => sent !== null);
const waits = (posts: Posts, process: Caller) => posts.get(process, ({ length }) => length > 0);

function advanced({ processes }: OperationContext, posts: Posts): { state: Posts } {
  const ended = changeRound(posts, () => ({ cut: [], sent: null }));
  if (isSent(posts)) return { state: processes.some((process) => waits(posts, process)) ? posts : ended };
  const open = readRound(posts, ({ closed }) => processes.filter((process) => !closed.has(process)));
  if (open.length === 0) return { state: ended };
  if (!open.every((process) => waits(posts, process))) return { state: posts };
  const sent = sorted(open.flatMap((process) => posts.get(process)));
  return { state: changeRound(posts, () => ({ sent })) };
}

function close(this: OperationContext, posts: Posts): { state: Posts } {
  const { caller } = this;
  const own = isSent(posts) ? [] : posts.get(caller);
  const closed = changeRound(posts, (round) => ({
    cut: sum(round.cut, own),
    closed: new Set(round.closed).add(caller),
  }));
  return advanced(this, closed.set(caller, []));
}

/** A process may end a round once it has its own message, and all but `late` of the others. */
export function lockStepType(late: number): ObjectType {
  const type = shapedCellType<Key, readonly unknown[], State>(
    {
      initial: [],
      seesCaller: true,
      operations: {
        broadcast(posts, message) {
          const { caller } = this;
          if (readRound(posts, ({ closed }) => closed.has(caller)) || waits(posts, caller)) {
            throw protocolError('A process takes part in one lock-step round at a time, and in none after close().');
          }
          return isSent(posts) ? [] : advanced(this, posts.set(caller, [message]));
        },
        receive(posts) {
          const { sent, cut, forged = [] } = readRound(posts, ({ closed: _, ...round }) => round);
          if (!sent) return [];
          const sure = late > 0 ? [posts.get(this.caller)[0]] : sent;
          const { state } = advanced(this, posts.set(this.caller, []));
          const unsure = difference(sum(sent, cut), sure);
          return distinct(combinations(forged).flatMap((lies) => subMultisets(sum(unsure, lies))))
            .map((more) => sum(sure, more))
            .filter((messages) => messages.length >= this.processes.length - late || includesAll(messages, sent))
            .map((response) => ({ state, response }));
        },
        betray(posts, lies: readonly Lie[]) {
          const own = distinct(lies.map(({ message }) => message));
          const told = changeRound(posts, ({ forged = [] }) => ({ forged: sum(forged, [own]) }));
          return close.call(this, lies.length > 0 ? told : posts);
        },
        close,
      },
      onCrash: close,
    },
    SHAPE,
  );
  return withTraits(type, { traitors: 'send' });
}
