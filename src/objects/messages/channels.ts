/** Channels that hold each message until it is received, so that a protocol can send for ever. */
import { withTraits } from '../../model/assumptions.js';
import { type CellOperations, type Cells, shapedCellType, type Ways } from '../../model/cells.js';
import { protocolError } from '../../model/errors.js';
import type { ObjectType, OperationContext, WrappedOutcome } from '../../model/object-type.js';
import { type Call, objectOf, type SharedObject } from '../../model/shared.js';
import { type Caller, encode } from '../../model/value.js';
import { cutShort, reachedInCrash } from './broadcast.js';
import { CHANNEL_IDS } from './ids.js';
import { type ChannelState, CLOSED, channelShape, type Key, type Sender, STRAY } from './links.js';
import { difference, distinct, includesAll, sum } from './multiset.js';

export interface ChannelOptions {
  /**
   * - `unordered`, the default: reliable, and equal messages count twice.
   * - `fifo`: reliable, and in the order in which each sender sent them.
   * - `repeating`: reliable, for endless retransmission. A message may arrive any finite number of times.
   * - `lossy`: any copy may be lost, but not all of those sent again and again. A copy that meets an equal one in
   *   flight is dropped, and makes the verdict `bounded`.
   * - `lossy-once`: the same, but one reception in the whole run is all that is promised.
   */
  readonly delivery?: 'unordered' | 'fifo' | 'repeating' | 'lossy' | 'lossy-once';
  /** The most messages that one queue holds. A send beyond it is dropped, and makes the verdict `bounded`. */
  readonly capacity?: number;
}

/** A link holds its messages, `CLOSED` the processes that have closed, and `STRAY` one item or none. */
type Links = Cells<Key, readonly unknown[]>;
type Outcome = WrappedOutcome<Links>;

interface Sending {
  readonly from: Sender;
  readonly receivers: readonly Caller[];
  readonly message: unknown;
}

function checkId({ caller, processes }: OperationContext, id: number): void {
  if (processes[id] !== caller) throw protocolError('Identified channels need the ids 0, 1, ... Remove "ids".');
}

/** With `identified`, each operation takes the caller's id last. `lossy-once` needs `heard`, of `heardType`. */
export function channelsType(
  name: string,
  options: ChannelOptions,
  identified: boolean,
  heard?: unknown,
): ObjectType<ChannelState> {
  const { delivery = 'unordered', capacity = Number.POSITIVE_INFINITY } = options;
  const lossy = delivery === 'lossy' || delivery === 'lossy-once';
  const merges = lossy || delivery === 'repeating';
  const knowsSenders = identified || lossy || delivery === 'fifo';

  const onHeard = (operation: string, ...args: unknown[]): Call[] => [
    { object: objectOf(heard) as SharedObject, operation, args: encode(args) },
  ];
  const sendersOf = ({ processes }: OperationContext): readonly Sender[] => (knowsSenders ? processes : [null]);
  const isClosed = (links: Links, process: Caller) => links.get(CLOSED, ([closed]) => hasClosed(closed, process));
  const hasClosed = (closed: unknown, process: Caller) => (closed as Set<Caller> | undefined)?.has(process) ?? false;

  function close(this: OperationContext, links: Links): Outcome {
    const emptied = sendersOf(this).reduce((rest, from) => rest.set([this.caller, from], []), links);
    const state = emptied.update(CLOSED, ([closed]) => [new Set(closed as Set<Caller>).add(this.caller)]);
    return delivery === 'lossy-once' ? { state, along: onHeard('forget') } : { state };
  }

  function senderOf(context: OperationContext, id: number): Sender {
    if (identified) checkId(context, id);
    return knowsSenders ? context.caller : null;
  }

  /** Why a link drops a message, if it does. A repeating one can deliver the one copy as often as it would the two. */
  function dropping(queue: readonly unknown[], message: unknown): string | undefined {
    if (merges && includesAll(queue, [message])) return lossy ? 'a lossy link holds one copy of a message' : '';
    return queue.length >= capacity ? `a channel holds ${capacity} messages` : undefined;
  }

  /** Gives the outcome of sending to some of `receivers`. */
  function posting(links: Links, from: Sender, receivers: readonly Caller[], message: unknown) {
    const boundAt = (to: Caller) => links.get([to, from], (queue) => dropping(queue, message) || undefined);
    const bounds = new Map(lossy || Number.isFinite(capacity) ? receivers.map((to) => [to, boundAt(to)]) : []);
    const add = (queue: readonly unknown[]) =>
      dropping(queue, message) !== undefined
        ? queue
        : delivery === 'fifo'
          ? [...queue, message]
          : sum(queue, [message]);
    return (reached: readonly Caller[]): Outcome => ({
      state: reached.reduce((rest, to) => rest.update([to, from], add), links),
      bound: reached.map((to) => bounds.get(to)).findLast(Boolean),
    });
  }

  /** With `mayCrash`, also the outcomes in which the sender crashes on the way. */
  function send(context: OperationContext, links: Links, sending: Sending, mayCrash: boolean): Outcome[] {
    const { from, receivers, message } = sending;
    const flags = links.get(CLOSED, ([closed]) => receivers.map((to) => hasClosed(closed, to)));
    const open = receivers.filter((_, k) => !flags[k]);
    const post = posting(links, from, open, message);
    const others = open.filter((process) => process !== context.caller);
    const crashes = (mayCrash ? reachedInCrash(context, others) : []).map(post);
    return [
      open.length > 0 ? post(open) : { state: links.set(STRAY, [true]) },
      ...crashes.map(({ state, bound }) => ({ ...cutShort(state), bound })),
    ];
  }

  function receptions(context: OperationContext, links: Links, from: Sender): Outcome[] {
    const queue = links.get([context.caller, from]);
    return (delivery === 'fifo' ? queue.slice(0, 1) : distinct(queue)).flatMap((message): Outcome[] => {
      const sender = identified ? context.processes.indexOf(from as Caller) : from;
      const response = identified ? { from: sender, message } : message;
      const state = links.set([context.caller, from], difference(queue, [message]));
      const taken = { state, response, duty: [name, from, delivery === 'fifo' ? null : message] };
      if (delivery === 'repeating') return [taken, { state: links, response, optional: true }];
      if (delivery !== 'lossy-once') return [taken];
      return [
        { ...taken, along: onHeard('first', sender, message) },
        { state, response, along: onHeard('again', sender, message) },
      ];
    });
  }

  function lose(this: OperationContext, links: Links): Ways<Outcome> {
    const losses = (link: Key) => {
      const queue = links.get(link);
      return queue.map((response) => ({
        state: links.set(link, difference(queue, [response])),
        response,
        optional: true,
      }));
    };
    return this.processes.flatMap((to) => sendersOf(this).map((from) => () => losses([to, from])));
  }

  const discard = (links: Links) => (links.get(STRAY).length > 0 ? [{ state: links.set(STRAY, []) }] : []);
  const operations: CellOperations<Key, readonly unknown[]> = {
    broadcast(links, message, id) {
      return send(this, links, { from: senderOf(this, id), receivers: this.processes, message }, true);
    },
    send(links, to, message, id) {
      if (!this.processes[to]) throw protocolError(`send() needs the id of a process, not ${String(to)}.`);
      return send(this, links, { from: senderOf(this, id), receivers: [this.processes[to]], message }, false);
    },
    next(links, id) {
      if (identified) checkId(this, id);
      if (isClosed(links, this.caller)) throw protocolError('The process receives from channels that it has closed.');
      return sendersOf(this).map((from) => () => receptions(this, links, from));
    },
    close,
  };
  const events: typeof operations = lossy ? { lose, discard } : { discard };
  const type = shapedCellType(
    { initial: [], seesCaller: true, operations, events, onCrash: close },
    channelShape(identified),
  );
  return identified ? withTraits(type, { ids: CHANNEL_IDS }) : type;
}
