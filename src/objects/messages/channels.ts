/** Channels that hold each message until it is received, so that a protocol can send for ever. */
import { protocolError } from '../../model/errors.js';
import {
  type ObjectType,
  type OperationContext,
  type Outcome,
  objectType,
  type WrappedOutcome,
} from '../../model/object-type.js';
import { type Call, objectOf, type SharedObject } from '../../model/shared.js';
import { type Caller, encode } from '../../model/value.js';
import { cutShort, reachedInCrash } from './broadcast.js';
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

/** The sender's id, or the sender if only the channels need to know it, or nothing if not even they do. */
type Sender = number | Caller | null;

type Queues = ReadonlyMap<Caller, ReadonlyMap<Sender, readonly unknown[]>>;

export interface ChannelState {
  /** By receiver and sender. No queue is empty. */
  readonly transit: Queues;
  /** Those who have crashed, or will receive no more. */
  readonly closed: ReadonlySet<Caller>;
  /** Something was just sent that nobody will receive. Quiescence must see that too. */
  readonly stray?: true;
}

function queueOf(queues: Queues | undefined, to: Caller, from: Sender): readonly unknown[] {
  return queues?.get(to)?.get(from) ?? [];
}

function withQueue(queues: Queues | undefined, to: Caller, from: Sender, queue: readonly unknown[]): Queues {
  const inbox = new Map(queues?.get(to)).set(from, queue);
  if (queue.length === 0) inbox.delete(from);
  return inbox.size === 0 ? without(queues, to) : new Map(queues).set(to, inbox);
}

function without(queues: Queues | undefined, to: Caller): Queues {
  return new Map([...(queues ?? [])].filter(([receiver]) => receiver !== to));
}

/** Under `lossy-once`, what has been received. As an object of its own, it does not multiply the channels' states. */
export const heardType: ObjectType = objectType<Queues, ObjectType<Queues>['operations']>({
  initial: new Map(),
  seesCaller: true,
  reliable: true,
  operations: {
    first(state, from, message) {
      const heard = queueOf(state, this.caller, from);
      return includesAll(heard, [message]) ? [] : { state: withQueue(state, this.caller, from, sum(heard, [message])) };
    },
    again(state, from, message) {
      return includesAll(queueOf(state, this.caller, from), [message]) ? { state } : [];
    },
    forget(state) {
      return { state: without(state, this.caller) };
    },
  },
});

function checkId({ caller, processes }: OperationContext, id: number): void {
  if (processes[id] !== caller) throw protocolError('Identified channels need the ids 0, 1, ... Remove "ids".');
}

/** With `identified`, each operation takes the caller's id last. `lossy-once` needs `heard`, of `heardType`. */
export function channelsType(options: ChannelOptions, identified: boolean, heard?: unknown): ObjectType<ChannelState> {
  const { delivery = 'unordered', capacity = Number.POSITIVE_INFINITY } = options;
  const lossy = delivery === 'lossy' || delivery === 'lossy-once';
  const merges = lossy || delivery === 'repeating';

  const onHeard = (operation: string, ...args: unknown[]): Call[] => [
    { object: objectOf(heard) as SharedObject, operation, args: encode(args) },
  ];

  function close(state: ChannelState, process: Caller): WrappedOutcome<ChannelState> {
    const after = { ...state, transit: without(state.transit, process), closed: new Set(state.closed).add(process) };
    return delivery === 'lossy-once' ? { state: after, along: onHeard('forget') } : { state: after };
  }

  function senderOf(context: OperationContext, id: number): Sender {
    if (identified) checkId(context, id);
    return identified ? id : lossy || delivery === 'fifo' ? context.caller : null;
  }

  function post(state: ChannelState, from: Sender, receivers: readonly Caller[], message: unknown) {
    let { transit } = state;
    let bound: string | undefined;
    for (const to of receivers) {
      const queue = queueOf(transit, to, from);
      if (merges && includesAll(queue, [message])) {
        // A repeating channel can deliver the one copy as often as it would the two.
        if (lossy) bound = 'a lossy link holds one copy of a message';
      } else if (queue.length >= capacity) bound = `a channel holds ${capacity} messages`;
      else transit = withQueue(transit, to, from, delivery === 'fifo' ? [...queue, message] : sum(queue, [message]));
    }
    return { state: { ...state, transit }, bound };
  }

  function send(state: ChannelState, from: Sender, receivers: readonly Caller[], message: unknown) {
    const open = receivers.filter((process) => !state.closed.has(process));
    return open.length > 0 ? post(state, from, open, message) : { state: { ...state, stray: true as const } };
  }

  function remove(state: ChannelState, to: Caller, from: Sender, message: unknown): ChannelState {
    const rest = difference(queueOf(state.transit, to, from), [message]);
    return { ...state, transit: withQueue(state.transit, to, from, rest) };
  }

  function receptions(state: ChannelState, to: Caller, from: Sender, message: unknown): WrappedOutcome<ChannelState>[] {
    const response = identified ? { from, message } : message;
    const after = remove(state, to, from, message);
    const taken = { state: after, response, duty: ['receive', from, delivery === 'fifo' ? null : message] };
    if (delivery === 'repeating') return [taken, { state, response, optional: true }];
    if (delivery !== 'lossy-once') return [taken];
    return [
      { ...taken, along: onHeard('first', from, message) },
      { state: after, response, along: onHeard('again', from, message) },
    ];
  }

  function lose(state: ChannelState): Outcome<ChannelState>[] {
    return [...state.transit].flatMap(([to, inbox]) =>
      [...inbox].flatMap(([from, queue]) =>
        queue.map((response) => ({ state: remove(state, to, from, response), response, optional: true })),
      ),
    );
  }

  const discard = ({ stray, ...state }: ChannelState) => (stray ? [{ state }] : []);
  return objectType<ChannelState, ObjectType<ChannelState>['operations']>({
    initial: { transit: new Map(), closed: new Set() },
    seesCaller: true,
    operations: {
      broadcast(state, message, id) {
        const from = senderOf(this, id);
        const others = this.processes.filter((process) => process !== this.caller && !state.closed.has(process));
        const crashes = reachedInCrash(this, others).map((reached) => post(state, from, reached, message));
        return [
          send(state, from, this.processes, message),
          ...crashes.map(({ state, bound }) => ({ ...cutShort(state), bound })),
        ];
      },
      send(state, to, message, id) {
        if (!this.processes[to]) throw protocolError(`send() needs the id of a process, not ${String(to)}.`);
        return send(state, senderOf(this, id), [this.processes[to]], message);
      },
      next(state, id) {
        if (identified) checkId(this, id);
        if (state.closed.has(this.caller))
          throw protocolError('The process receives from channels that it has closed.');
        return [...(state.transit.get(this.caller) ?? [])].flatMap(([from, queue]) =>
          (delivery === 'fifo' ? [queue[0]] : distinct(queue)).flatMap((message) =>
            receptions(state, this.caller, from, message),
          ),
        );
      },
      close(state) {
        return close(state, this.caller);
      },
    },
    events: lossy ? { lose, discard } : { discard },
    onCrash(state) {
      return close(state, this.caller);
    },
  });
}
