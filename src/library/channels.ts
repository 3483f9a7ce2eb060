/** Networks with an inbox for each process, and handlers for what arrives there. */
import { Action, crash, processId, type Steps, withLastStep } from '../model/action.js';
import { Derived, type Parts } from '../model/declaration.js';
import { protocolError, unknownName } from '../model/errors.js';
import type { HandleOf } from '../model/object-type.js';
import type { ConfigurationView } from '../model/property.js';
import {
  type ChannelOptions,
  type ChannelState,
  CUT_SHORT,
  channelsType,
  checkCount,
  checkOptions,
  heardType,
  lockStepType,
  receiversOf,
  selectionOf,
  type TimedState,
  type TimingOptions,
  timedType,
} from '../objects/messages/types.js';
import { atomically, idle, type Spawned, spawn } from './tasks.js';

/** A handle to channels. */
export interface Channels<Message, Received = Message> {
  /** Sends to everyone, the sender included. If the sender crashes in it, any subset gets the message. */
  broadcast(message: Message): Steps;
  /** Waits for a message, and takes it. */
  next(): Steps<Received>;
  /** Says that the process will receive no more, so that messages to it are dropped. It takes no step. */
  close(): Steps;
  /** Whether no message is in transit. Under `eventuallyAlways` it is quiescence: no fair run sends for ever. */
  quiescent(configuration: ConfigurationView): boolean;
}

/** Some fields of a message, or a message that is no record. A list stands for any of its items, and `{}` for all. */
export type Pattern<Message> = OnePattern<Message> | readonly OnePattern<Message>[];
type OnePattern<Message> = Partial<Message> | Record<string, never>;

/** The kinds of message that a pattern can match. */
type Matching<Message, Like> = Like extends readonly (infer One)[]
  ? Matching<Message, One>
  : Message extends unknown
    ? Like extends Partial<Message> | Record<string, never>
      ? Message
      : never
    : never;

/** A message with the id of its sender. */
export interface Envelope<Message> {
  from: number;
  message: Message;
}

interface Senders {
  /** Only messages from this process, or from these. */
  readonly from?: number | Iterable<number>;
}

/** By default a quorum ends the matter: the process ignores all other messages of its pattern, now and later. */
export interface QuorumOptions extends Senders {
  /** It takes its messages, and the others stay for later waits. */
  readonly again?: boolean;
  /** All messages stay, so that its own count for later waits too. */
  readonly peek?: boolean;
}

/** A handle to channels that tell who sent each message. */
export interface IdentifiedChannels<Message> extends Channels<Message, Envelope<Message>> {
  /** Sends to one process, or to several in one step. If the sender crashes in that, any subset gets the message. */
  send(to: number | Iterable<number>, message: Message): Steps;
  /** Waits for a message that matches, and takes it. The others stay. */
  next<const Like extends Pattern<Message>>(pattern: Like, options?: Senders): Steps<Envelope<Matching<Message, Like>>>;
  next(): Steps<Envelope<Message>>;
  /** Waits for matching messages from `count` different senders, and gives any such in the order of the senders. */
  quorum<const Like extends Pattern<Message>>(
    count: number,
    pattern: Like,
    options?: QuorumOptions,
  ): Steps<Envelope<Matching<Message, Like>>[]>;
  /** Drops the matching messages to the process, now and later. It takes no step. */
  ignore(pattern: Pattern<Message>, options?: Senders): Steps;
}

/** A handle to channels under partial synchrony. */
export interface TimedChannels<Message> extends Channels<Message> {
  /** Waits for exactly `ticks`. No more time passes until the process sleeps on that timer again, or stops it. */
  sleep(ticks: number, timer?: string): Steps;
  /** Lets time pass without the process. It takes no step. */
  stopTimer(timer?: string): Steps;
  /** Applies the option `rewrite` to the messages in transit to the caller, or to all. It takes no step. */
  rewrite(change: unknown, whose?: 'own' | 'all'): Steps;
}

/** A handle to synchronous rounds of messages. */
export interface LockStep<Message> {
  /** One round: broadcasts, waits until everyone has done so or crashed, and gives the multiset that arrived. */
  exchange(message: Message): Steps<Message[]>;
  /** Lets the rounds go on without the process. It takes no step. */
  close(): Steps;
}

// biome-ignore lint/suspicious/noExplicitAny: each operation has its own response
type Base<State> = Record<string, (...args: unknown[]) => Action<any>> & HandleOf<State>;

const DELIVERIES = ['unordered', 'fifo', 'repeating', 'lossy', 'lossy-once'];

const ONLY_IDENTIFIED = 'Only identifiedChannels() take a pattern.';

const NO_LOSSY_QUORUM =
  'quorum() needs reliable channels, since it leaves its messages in transit until it has all. On lossy ones, count ' +
  "them in a handler, or use delivery: 'repeating'.";

function* closing(call: Action<unknown>): Steps {
  yield* withLastStep(call);
}

function inboxes<Message, Received>(
  base: Base<{ transit: ReadonlyMap<unknown, unknown>; stray?: true; ignored?: unknown }>,
  identified: boolean,
): Channels<Message, Received> {
  return {
    *broadcast(message) {
      const answer = yield* identified ? base.broadcast(message, yield* processId()) : base.broadcast(message);
      if (answer === CUT_SHORT) yield* crash();
    },
    *next(...given: unknown[]) {
      if (given.length > 0) throw protocolError(ONLY_IDENTIFIED);
      return yield* base.next();
    },
    close: () => closing(base.close()),
    quiescent({ state }) {
      const { transit, stray, ignored } = state(base);
      if (!ignored) return transit.size === 0 && !stray;
      throw protocolError(
        'ignore() and quorum() drop messages that "quiescent" would see. Give each quorum { again: true }, and ignore none.',
      );
    },
  };
}

function checkChannelOptions(options: ChannelOptions, owner: string): void {
  checkOptions(options, ['delivery', 'capacity'], owner);
  const { delivery = 'unordered', capacity = 1 } = options;
  if (!DELIVERIES.includes(delivery)) throw protocolError(unknownName('delivery', String(delivery), DELIVERIES));
  checkCount(capacity, 1, 'The capacity of a channel');
}

function declareChannels(
  name: string,
  options: ChannelOptions,
  identified: boolean,
  { declare, wrap }: Parts,
): Base<ChannelState> {
  const { heard }: { heard?: unknown } =
    options.delivery === 'lossy-once' ? declare({ heard: heardType(identified) }) : {};
  return wrap(channelsType(name, options, identified, heard)) as Base<ChannelState>;
}

/** Senderless channels between all processes. */
export function channels<Message>(options: ChannelOptions = {}): Derived<Channels<Message>> {
  checkChannelOptions(options, 'channels');
  return new Derived(undefined, (name, parts) => inboxes(declareChannels(name, options, false, parts), false));
}

/** Channels between processes with unique ids. A receiver learns the sender. */
export function identifiedChannels<Message>(options: ChannelOptions = {}): Derived<IdentifiedChannels<Message>> {
  checkChannelOptions(options, 'identifiedChannels');
  return new Derived(undefined, (name, parts) => {
    const base = declareChannels(name, options, true, parts);
    return {
      ...inboxes(base, true),
      *send(to: number | Iterable<number>, message: Message) {
        const answer = yield* base.send(receiversOf(to), message, yield* processId());
        if (answer === CUT_SHORT) yield* crash();
      },
      *next(...given: [pattern?: unknown, options?: Senders]) {
        const filter = given.length > 0 ? [given[0], selectionOf(given[0], given[1] ?? {}, 'next')] : [];
        return yield* base.next(yield* processId(), ...filter);
      },
      *quorum(count: number, pattern: unknown, given: QuorumOptions = {}) {
        checkCount(count, 0, 'The size of a quorum');
        if (options.delivery?.startsWith('lossy')) throw protocolError(NO_LOSSY_QUORUM);
        return yield* base.quorum(yield* processId(), count, pattern, selectionOf(pattern, given, 'quorum'));
      },
      *ignore(pattern: unknown, given: Senders = {}) {
        yield* withLastStep(base.ignore(yield* processId(), pattern, selectionOf(pattern, given, 'ignore')));
      },
    };
  });
}

/** Senderless channels with a bound on delay that holds after finitely many exceptions, and timers. */
export function timedChannels<Message>(options: TimingOptions<Message> = {}): Derived<TimedChannels<Message>> {
  checkOptions(options, ['delta', 'loss', 'late', 'rewrite', 'concerns', 'turns'], 'timedChannels');
  return new Derived(undefined, (name, { wrap, memory }) => {
    const base = wrap(timedType(name, options, memory)) as Base<TimedState>;
    const quiescent = () => {
      throw protocolError(`"concerns" drops copies that ${name}.quiescent would see. Remove one of the two.`);
    };
    return {
      ...inboxes<Message, Message>(base, false),
      ...(options.concerns && { quiescent }),
      *sleep(ticks, timer = 'timer') {
        yield* withLastStep(base.setTimer(timer, ticks));
        yield* base.timeout(timer);
      },
      stopTimer: (timer = 'timer') => closing(base.stopTimer(timer)),
      rewrite: (change, whose = 'own') => closing(base.rewrite(change, whose)),
    };
  });
}

/**
 * Synchronous senderless rounds. With `late: true`, a process may miss any message but its own. With a number, it may
 * also end a round on n - `late` messages, as in asynchronous rounds that wait for that many.
 */
export function lockStep<Message>(options: { late?: boolean | number } = {}): Derived<LockStep<Message>> {
  checkOptions(options, ['late'], 'lockStep');
  const { late = 0 } = options;
  if (typeof late !== 'boolean') checkCount(late, 0, 'The "late" of a network');
  return new Derived(undefined, (_, { wrap }) => {
    const base = wrap(lockStepType(late === true ? Number.POSITIVE_INFINITY : Number(late))) as Base<unknown>;
    return {
      *exchange(message) {
        yield* base.broadcast(message);
        return yield* base.receive();
      },
      close: () => closing(base.close()),
    };
  });
}

/**
 * Starts a task that takes each message as it arrives, and runs all of `handler` on it in the same step. The handler
 * is a generator function, or a plain one if it makes no call. On identified channels, a pattern may go before it.
 */
export function onMessage<Received>(
  source: { next(): Steps<Received> },
  handler: (received: Received) => unknown,
  name?: string,
): Steps<Spawned<never>>;
export function onMessage<Message, const Like extends Pattern<Message>>(
  source: IdentifiedChannels<Message>,
  pattern: Like,
  handler: (received: Envelope<Matching<Message, Like>>) => unknown,
  name?: string,
): Steps<Spawned<never>>;
export function* onMessage(
  source: { next(...pattern: never[]): Steps<unknown> },
  ...rest: unknown[]
): Steps<Spawned<never>> {
  const pattern = typeof rest[1] === 'function' ? (rest.slice(0, 1) as never[]) : [];
  const [handler, name = 'receive'] = rest.slice(pattern.length) as [(received: unknown) => unknown, string?];
  if (typeof source?.next !== 'function' || typeof handler !== 'function') {
    throw protocolError('Write onMessage(network, function* (message) { ... }).');
  }
  if (pattern.length > 0 && !('quorum' in source)) throw protocolError(ONLY_IDENTIFIED);
  function* handle(): Steps {
    const steps = handler(yield* source.next(...pattern));
    if (steps instanceof Action || Object.prototype.toString.call(steps) === '[object Generator]')
      yield* steps as Steps;
  }
  return yield* spawn(name, function* () {
    for (;;) yield* idle(atomically(handle));
  });
}
