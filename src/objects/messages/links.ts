/** The cells of channels, and the state that they make up for traces and properties. */
import { type Cells, type Shape, shapedCellType } from '../../model/cells.js';
import type { ObjectType } from '../../model/object-type.js';
import { Caller } from '../../model/value.js';
import { type Gate, OPEN } from './gate.js';
import { includesAll, sum } from './multiset.js';

/** Nobody, where not even the channels need to know who sent a message. */
export type Sender = Caller | null;

const GATE = 'gate';
export const STRAY = 'stray';

export type Key = readonly [to: Caller, from: Sender] | typeof GATE | typeof STRAY;

/** A link holds its messages, and each other cell one item or none. */
export type Links = Cells<Key, readonly unknown[]>;

export function readGate<Part>(links: Links, select: (gate: Gate) => Part): Part {
  return links.get(GATE, ([gate = OPEN]) => select(gate as Gate));
}

export function changeGate(links: Links, change: (gate: Gate) => Gate): Links {
  return links.update(GATE, ([gate = OPEN]) => [change(gate as Gate)]);
}

/** By receiver, and by sender or the sender's id. No queue is empty. */
type Queues = ReadonlyMap<Caller, ReadonlyMap<Sender | number, readonly unknown[]>>;

export interface ChannelState extends Gate {
  readonly transit: Queues;
  /** Something was just sent that nobody will receive. Quiescence must see that too. */
  readonly stray?: true;
}

function queuesShape(identified: boolean): Shape<Key, readonly unknown[], Queues> {
  return {
    split: (queues) =>
      [...queues].flatMap(([to, inbox]) =>
        Array.from(inbox, ([from, queue]) => [[to, typeof from === 'number' ? Caller.of(from) : from], queue] as const),
      ),
    join(cells) {
      const queues = new Map<Caller, Map<Sender | number, readonly unknown[]>>();
      for (const [key, queue] of cells) {
        if (typeof key === 'string') continue;
        const [to, from] = key;
        queues.set(to, (queues.get(to) ?? new Map()).set(identified && from ? Caller.indexOf(from) : from, queue));
      }
      return queues;
    },
  };
}

export function channelShape(identified: boolean): Shape<Key, readonly unknown[], ChannelState> {
  const queues = queuesShape(identified);
  return {
    *split({ transit, stray, ...gate }) {
      yield* queues.split(transit);
      if (gate.closed.size > 0 || gate.ignored) yield [GATE, [gate]];
      if (stray) yield [STRAY, [true]];
    },
    join(cells) {
      const itemOf = (name: Key) => cells.find(([key]) => key === name)?.[1][0];
      const gate = (itemOf(GATE) as Gate | undefined) ?? OPEN;
      return { transit: queues.join(cells), ...gate, ...(itemOf(STRAY) ? { stray: true } : {}) };
    },
  };
}

/** Under `lossy-once`, what has been received on each link. */
export function heardType(identified: boolean): ObjectType {
  const senderOf = (from: Caller | number) => (typeof from === 'number' ? Caller.of(from) : from);
  return shapedCellType<Key, readonly unknown[], Queues>(
    {
      initial: [],
      seesCaller: true,
      reliable: true,
      operations: {
        first(links, from, message) {
          const link = [this.caller, senderOf(from)] as const;
          if (links.get(link, (heard) => includesAll(heard, [message]))) return [];
          return { state: links.update(link, (heard) => sum(heard, [message])) };
        },
        again(links, from, message) {
          return links.get([this.caller, senderOf(from)], (heard) => includesAll(heard, [message]))
            ? { state: links }
            : [];
        },
        forget(links) {
          return { state: this.processes.reduce((rest, from) => rest.set([this.caller, from], []), links) };
        },
      },
    },
    queuesShape(identified),
  );
}
