/** Channels that hold each message until it is received, so that a protocol can send for ever. */
import { withTraits } from '../../model/assumptions.js';
import { type CellOperations, shapedCellType, type Ways } from '../../model/cells.js';
import { protocolError } from '../../model/errors.js';
import type { ObjectType, OperationContext, WrappedOutcome } from '../../model/object-type.js';
import { type Call, objectOf, type SharedObject } from '../../model/shared.js';
import { type Caller, encode } from '../../model/value.js';
import { cutShort, reachedInCrash } from './broadcast.js';
import { type Filter, forgedFor, ignores, withClosed, withForged } from './gate.js';
import { CHANNEL_IDS } from './ids.js';
import {
  type ChannelState,
  changeGate,
  channelShape,
  type Key,
  type Links,
  readGate,
  type Sender,
  STRAY,
} from './links.js';
import { difference, includesAll, sum } from './multiset.js';
import { available, filterOf, ignoring, processOf, quorums } from './quorums.js';
import type { Selection } from './selection.js';
import type { Lie } from './traitors.js';

/** The options of `channels`. */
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

type Outcome = WrappedOutcome<Links>;

const ANY: Filter = { pattern: {} };

interface Sending {
  readonly from: Sender;
  readonly receivers: readonly Caller[];
  readonly message: unknown;
}

function checkId({ caller, processes }: OperationContext, id: number): void {
  if (processes[id] !== caller) throw protocolError('Identified channels need the ids 0, 1, ... Remove "ids".');
}

/**
 * With `identified`, `send` and `broadcast` take the caller's id last, and waits take it first. `lossy-once` needs
 * `heard`, of `heardType`.
 */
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

  function close(this: OperationContext, links: Links): Outcome {
    const emptied = sendersOf(this).reduce((rest, from) => rest.set([this.caller, from], []), links);
    const state = changeGate(emptied, (gate) => withClosed(gate, this.caller));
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
    const fates = readGate(links, (gate) =>
      receivers.map((to) => (gate.closed.has(to) ? 'closed' : ignores(gate, to, from, message) ? 'ignored' : 'open')),
    );
    const open = receivers.filter((_, k) => fates[k] === 'open');
    const isStray = fates.length > 0 && fates.every((fate) => fate === 'closed');
    const post = posting(links, from, open, message);
    const others = open.filter((process) => process !== context.caller);
    const crashes = (mayCrash ? reachedInCrash(context, others) : []).map(post);
    return [
      isStray ? { state: links.set(STRAY, [true]) } : post(open),
      ...crashes.map(({ state, bound }) => ({ ...cutShort(state), bound })),
    ];
  }

  function receptions(context: OperationContext, links: Links, from: Sender, filter: Filter | undefined): Outcome[] {
    const link = [context.caller, from] as const;
    const fifo = delivery === 'fifo';
    return links
      .get(link, (queue) => available(queue, filter ?? ANY, from, fifo))
      .flatMap((message): Outcome[] => {
        const sender = identified ? context.processes.indexOf(from as Caller) : from;
        const response = identified ? { from: sender, message } : message;
        const state = links.update(link, (queue) => difference(queue, [message]));
        const taken = { state, response, duty: [name, from, fifo && !filter ? null : message] };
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
      const receivers = [to].flat().map((one) => processOf(this, one, 'send()'));
      return send(this, links, { from: senderOf(this, id), receivers, message }, Array.isArray(to));
    },
    next(links, id, pattern, selection?: Selection) {
      if (identified) checkId(this, id);
      const { caller, processes } = this;
      const filter = selection && filterOf(this, pattern, selection);
      const forged = readGate(links, (gate) => forgedFor(gate, caller, processes, filter ?? ANY));
      const lies = forged.flatMap((messages, from) =>
        messages.map((message) => (identified ? { from, message } : message)),
      );
      const senders = sendersOf(this).filter((from) => filter?.from?.has(from as Caller) ?? true);
      return [
        ...senders.map((from) => () => receptions(this, links, from, filter)),
        ...lies.map((response) => ({ state: links, response, optional: true })),
      ];
    },
    quorum(links, id, count, pattern, selection: Selection) {
      checkId(this, id);
      return quorums(this, links, { ...selection, count, filter: filterOf(this, pattern, selection) }, delivery);
    },
    ignore(links, id, pattern, selection: Selection) {
      checkId(this, id);
      return { state: ignoring(links, this.caller, this.processes, filterOf(this, pattern, selection)) };
    },
    betray(links, lies: readonly Lie[]) {
      const forgeries = lies.map(({ message, to }) =>
        to === undefined ? { message } : { message, to: processOf(this, to, 'send()') },
      );
      const closed = close.call(this, links);
      return { ...closed, state: changeGate(closed.state, (gate) => withForged(gate, this.caller, forgeries)) };
    },
    close,
  };
  const events: typeof operations = lossy ? { lose, discard } : { discard };
  const type = shapedCellType(
    { initial: [], seesCaller: true, operations, events, onCrash: close },
    channelShape(identified),
  );
  return withTraits(type, { traitors: 'send', ...(identified && { ids: CHANNEL_IDS }) });
}
