/** Reliable senderless broadcast, for protocols that send finitely many messages and wait for some of them. */
import { Action, crash, cut, type Request, type Steps, until, withLastStep } from '../model/action.js';
import { array, Derived, type Parts } from '../model/declaration.js';
import { protocolError } from '../model/errors.js';
import {
  bagType,
  CUT_SHORT,
  checkCount,
  checkOptions,
  exactness,
  type Receipts,
  readersType,
  readingTest,
  safety,
} from '../objects/messages/types.js';
import { atomically, type Code } from './tasks.js';

/** The options of a bag of messages. */
export interface BagOptions {
  /**
   * Each broadcast but a process's first is part of the step before it, which saves many states. That
   * loses nothing unless another task of the process, or a property, could act on the moment between the two.
   */
  readonly eager?: boolean;
  /** Equal messages count once. That loses nothing if a second copy would have no effect. */
  readonly distinct?: boolean;
  /**
   * A wait sees new messages of one group at a time, such as one sub-round, so it has far fewer cases to try. That
   * loses nothing if its condition asks whether some one group satisfies it.
   */
  // biome-ignore lint/suspicious/noExplicitAny: the phases of a round have messages of different types
  groupBy?(message: any): unknown;
}

const BAG_OPTIONS = ['eager', 'distinct', 'groupBy'];

/** The options of a wait on a bag. */
export interface WaitOptions {
  /** The process may wait on this bag again, and will then have at least these messages. By default it leaves. */
  readonly again?: boolean;
  /** The same, but a later wait may see fewer messages. That adds runs, and saves the states that remember them. */
  readonly afresh?: boolean;
}

/** The messages of one kind. Equal messages count twice, and nobody learns who sent them. */
export interface Bag<Message> {
  /** Sends to everyone, the sender included. If the sender crashes in it, any subset gets the message. */
  broadcast(message: Message): Steps;
  /** Waits until the messages that have arrived satisfy `condition`, and gives them. */
  receive(condition: (messages: Message[]) => unknown, options?: WaitOptions): Steps<Message[]>;
  /**
   * The same for a condition that also reads a detector, anew at each try. A try that fails may change no variable.
   * It cannot be inside `atomically`.
   */
  receiveWith<Reading>(
    read: Code<Reading>,
    condition: (messages: Message[], reading: Reading) => unknown,
    options?: WaitOptions,
  ): Steps<[messages: Message[], reading: Reading]>;
  /** Waits for one more message. */
  next(): Steps<Message>;
  /** Says that the process will not receive from it again. It takes no step. */
  leave(): Steps;
}

type BagsOf<Messages> = { readonly [Phase in keyof Messages]: Bag<Messages[Phase]> };

/** A handle to the bags of each round. */
export interface Rounds<Messages> {
  /** Leaves the bags of all earlier rounds, and gives those of this one. Past the last round it is a `cut`. */
  enter(round: number): Steps<BagsOf<Messages>>;
  /** The bags of a round, if there is such a round. */
  round(round: number): BagsOf<Messages> | undefined;
  /** Leaves every bag. It takes no step. */
  close(): Steps;
}

// biome-ignore lint/suspicious/noExplicitAny: each operation has its own response
type Base = Record<string, (...args: unknown[]) => Action<any>>;

/** What a process knows of one network. */
interface Reader {
  left: boolean[];
  receipts: (Receipts | null)[];
}

interface Network {
  readonly name: string;
  readonly bases: readonly Base[];
  readonly readers: Base;
  readonly eager: boolean;
  isExact(): boolean;
  isSafetyOnly(): boolean;
  onlyReads(request: Request | undefined): boolean;
}

function networkOf(name: string, parts: Parts, bases: readonly Base[], { eager = false }: BagOptions): Network {
  const readers = (parts.declare({ '(readers)': readersType(bases) }) as Record<string, Base>)['(readers)'];
  const isExact = parts.constant('exact', exactness(parts.memory));
  const onlyReads = parts.constant('reads', readingTest(name, parts.memory));
  const isSafetyOnly = parts.constant('safety', safety(parts.memory));
  return { name, bases, readers, eager, isExact, isSafetyOnly, onlyReads };
}

function readerOf({ name, bases }: Network): Action<Reader> {
  const initial: Reader = { left: bases.map(() => false), receipts: bases.map(() => null) };
  return new Action({ kind: 'locals', owner: `${name}.(readers)`, initial });
}

/** Whether the process has broadcast on any eager bag. Until then, it may have no step for a broadcast to join. */
function steppedOn(): Action<{ any: boolean }> {
  return new Action({ kind: 'locals', owner: '(readers)', initial: { any: false } });
}

/** Leaves the bags numbered from `first` up to, but not including, `end`. */
function* leave(network: Network, first: number, end: number): Steps {
  const { left, receipts } = yield* readerOf(network);
  const numbers = left.flatMap((gone, bag) => (gone || bag < first || bag >= end ? [] : [bag]));
  left.fill(true, first, end);
  receipts.fill(null, first, end);
  if (numbers.length > 0) yield* network.readers.leave(numbers);
}

/** What the process has received from a bag, as the last argument of a call: none if it has received nothing. */
function* receiptsOf(network: Network, bag: number): Steps<Receipts[]> {
  const { left, receipts } = yield* readerOf(network);
  if (left[bag]) {
    throw protocolError(
      `The process waits on a bag of ${network.name} that it has left. Give its earlier wait { again: true }.`,
    );
  }
  return receipts[bag] ? [receipts[bag]] : [];
}

function* remember(network: Network, bag: number, messages: unknown[]): Steps {
  const receipts = yield* withLastStep(network.bases[bag].remember(messages, ...(yield* receiptsOf(network, bag))));
  (yield* readerOf(network)).receipts[bag] = receipts;
}

/**
 * One try of a wait. Fairness would force a wait that some reading or some lost message lets pass, although the
 * adversary may never grant it. So a try that can fail for ever is a step, which changes nothing.
 */
function* attempt<Message, Reading>(
  network: Network,
  bag: number,
  read: Code<Reading> | undefined,
  condition: (messages: Message[], reading: Reading) => unknown,
): Steps<[Message[], Reading] | undefined> {
  const base = network.bases[bag];
  const had = yield* receiptsOf(network, bag);
  const messages: Message[] = yield* base.receive(...had);
  const asked = read?.();
  const idle = !asked || network.onlyReads(asked instanceof Action ? asked.request : undefined);
  const reading = (asked ? yield* asked : undefined) as Reading;
  if (condition([...messages], reading)) return [messages, reading];
  // A safety check does not know what is owed, and needs only the tries that may change something.
  if (network.isSafetyOnly()) yield* until(() => !idle);
  else {
    const owed: Message[] = yield* base.keepWaiting(messages, ...had);
    if (!read) yield* until(() => condition(owed, reading));
  }
  return undefined;
}

function* wait<Message, Reading>(
  network: Network,
  bag: number,
  read: Code<Reading> | undefined,
  condition: (messages: Message[], reading: Reading) => unknown,
  options: WaitOptions = {},
): Steps<[Message[], Reading]> {
  if (typeof condition !== 'function' || (read !== undefined && typeof read !== 'function')) {
    throw protocolError(
      'Write receive((messages) => ...), or receiveWith(() => d.read(), (messages, reading) => ...).',
    );
  }
  checkOptions(options, ['again', 'afresh'], 'receive');
  // With its record made now, a try that fails leaves the local state as it was.
  yield* readerOf(network);
  for (;;) {
    const passed = yield* atomically(() => attempt(network, bag, read, condition));
    if (!passed) continue;
    if (options.again) yield* remember(network, bag, passed[0]);
    else if (!options.afresh) yield* leave(network, bag, bag + 1);
    return passed;
  }
}

/** It must be one step, since another task may add to the receipts while this one waits. */
function* takeOne<Message>(network: Network, bag: number): Steps<Message> {
  const had = yield* receiptsOf(network, bag);
  const message = yield* network.bases[bag].next(...had);
  yield* remember(network, bag, [...(had[0]?.messages ?? []), message]);
  return message;
}

function bagOf<Message>(network: Network, bag: number): Bag<Message> {
  const base = network.bases[bag];
  return {
    *broadcast(message) {
      const eager = network.eager && !network.isExact();
      const joins = eager && (yield* steppedOn()).any;
      const answer = yield* joins ? withLastStep(base.broadcast(message)) : base.broadcast(message);
      if (answer === CUT_SHORT) yield* crash();
      if (eager) (yield* steppedOn()).any = true;
    },
    *receive(condition, options) {
      return (yield* wait<Message, undefined>(network, bag, undefined, condition, options))[0];
    },
    receiveWith: (read, condition, options) => wait(network, bag, read, condition, options),
    *next() {
      yield* readerOf(network);
      return yield* atomically(() => takeOne<Message>(network, bag));
    },
    leave: () => leave(network, bag, bag + 1),
  };
}

/** One bag of messages. It is dropped from the state once every process has left it or crashed. */
export function messageBag<Message>(options: BagOptions = {}): Derived<Bag<Message>> {
  checkOptions(options, BAG_OPTIONS, 'messageBag');
  return new Derived(undefined, (name, parts) => {
    const base = parts.wrap(bagType(options, name, parts.memory)) as Base;
    return bagOf(networkOf(name, parts, [base], options), 0);
  });
}

/** A bag for each of `phases` in each round from 1 to `count`. */
export function messageRounds<Messages extends Record<string, unknown>>(
  count: number,
  phases: readonly (keyof Messages & string)[],
  options: BagOptions = {},
): Derived<Rounds<Messages>> {
  checkCount(count, 0, 'The number of rounds');
  if (!Array.isArray(phases) || phases.length === 0 || new Set(phases).size < phases.length) {
    throw protocolError("messageRounds() needs the names of its phases, as in messageRounds(3, ['report', 'vote']).");
  }
  checkOptions(options, BAG_OPTIONS, 'messageRounds');
  return new Derived(undefined, (name, parts) => {
    const type = bagType({ ...options, isPhase: true }, name, parts.memory);
    // Element 0 stays unused, so that traces name a bag by its round.
    const declared = parts.declare(Object.fromEntries(phases.map((phase) => [phase, array(count + 1, type)])));
    const rounds = Array.from({ length: count }, (_, earlier) => earlier);
    const bases = rounds.flatMap((earlier) => phases.map((phase) => Reflect.get(declared, phase)[earlier + 1] as Base));
    const network = networkOf(name, parts, bases, options);
    const bags = rounds.map((earlier) =>
      Object.fromEntries(phases.map((phase, k) => [phase, bagOf(network, earlier * phases.length + k)])),
    ) as BagsOf<Messages>[];
    return {
      *enter(round) {
        checkCount(round, 1, 'A round');
        yield* leave(network, 0, (round - 1) * phases.length);
        return round <= count ? bags[round - 1] : yield* cut(`a process goes beyond round ${count}`);
      },
      round: (round) => bags[round - 1],
      close: () => leave(network, 0, bases.length),
    };
  });
}
