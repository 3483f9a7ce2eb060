/** Partial synchrony. Time passes in ticks, and a message that is due or a timer that has expired holds it up. */
import { type Assumption, exactMemories, withTraits } from '../../model/assumptions.js';
import { protocolError } from '../../model/errors.js';
import { type ObjectType, type OperationContext, type Outcome, objectType } from '../../model/object-type.js';
import type { SharedMemory } from '../../model/shared.js';
import type { Caller } from '../../model/value.js';
import { checkCount, cutShort, reachedInCrash } from './broadcast.js';
import { difference, distinct, sorted, sum } from './multiset.js';
import type { Lie } from './traitors.js';

export interface TimingOptions<Message = unknown> {
  /** A message takes from 1 to this many ticks. By default 1. */
  readonly delta?: number;
  /** How many copies may be lost in a run. By default none. */
  readonly loss?: number;
  /** How many times in a run a copy may be held up for one more tick. By default never. */
  readonly late?: number;
  /** What `rewrite(change)` makes of each message in transit, such as lowering its number. `undefined` drops it. */
  // biome-ignore lint/suspicious/noExplicitAny: the protocol says what a change is
  rewrite?(message: Message, change: any): Message | undefined;
  /** Whether a process with this id gets a copy. Exact if the others would ignore theirs. By default all do. */
  concerns?(message: Message, id: number): boolean;
  /**
   * A process that begins to act in a tick does all that is due before another begins. No message arrives in the tick
   * in which it was sent, so this is exact if processes affect each other only by messages, none stops time for good,
   * and each changes what properties read at most once in a tick.
   */
  readonly turns?: boolean;
}

type Copy = readonly [message: unknown, age: number];

export interface TimedState {
  /** By receiver. No inbox is empty. */
  readonly transit: ReadonlyMap<Caller, readonly Copy[]>;
  /** The ticks that are left on each timer of each process. */
  readonly timers: ReadonlyMap<Caller, ReadonlyMap<string, number>>;
  readonly closed: ReadonlySet<Caller>;
  readonly loss: number;
  readonly late: number;
  /** With `turns`, the process that the others wait for. */
  readonly turn?: Caller;
  /** What Byzantine processes may deliver at any time. */
  readonly forged?: readonly unknown[];
}

function mapValues<Key, Value>(map: ReadonlyMap<Key, Value>, change: (value: Value, key: Key) => Value) {
  return new Map([...map].map(([key, value]) => [key, change(value, key)]));
}

/** `inbox` must be sorted. */
function withInbox(state: TimedState, process: Caller, inbox: readonly Copy[]): TimedState {
  const transit = new Map(state.transit).set(process, inbox);
  if (inbox.length === 0) transit.delete(process);
  return { ...state, transit };
}

function withTimers(state: TimedState, process: Caller, own: ReadonlyMap<string, number>): TimedState {
  const timers = new Map(state.timers).set(process, own);
  if (own.size === 0) timers.delete(process);
  return { ...state, timers };
}

function post(state: TimedState, receivers: readonly Caller[], message: unknown): TimedState {
  return receivers.reduce((s, to) => withInbox(s, to, sum(s.transit.get(to) ?? [], [[message, 0]])), state);
}

function close(state: TimedState, process: Caller): TimedState {
  const emptied = withTimers(withInbox(state, process, []), process, new Map());
  return { ...emptied, closed: new Set(state.closed).add(process) };
}

/** For each copy in transit: its receiver, the copy, and the rest of that inbox. */
function copiesIn({ transit }: TimedState): [Caller, Copy, Copy[]][] {
  return [...transit].flatMap(([to, inbox]) =>
    distinct(inbox).map((copy): [Caller, Copy, Copy[]] => [to, copy, difference(inbox, [copy])]),
  );
}

function assumptionsOf({ delta = 1, loss = 0, late = 0, concerns, turns }: TimingOptions): Assumption[] {
  const timing: Assumption = {
    says: (name) => `The timing of ${name} is within delta=${delta}, loss=${loss} and late=${late}.`,
  };
  const ignored: Assumption = {
    says: (name) => `A process would ignore the messages on ${name} that do not concern it ("concerns").`,
    signs: [
      {
        operation: 'broadcast',
        test(_, message) {
          return this.ids?.some((id) => !concerns?.(message, id)) ?? false;
        },
      },
    ],
    shortcut: true,
  };
  const orderly: Assumption = {
    says: (name) =>
      `Processes affect each other only by messages on ${name}, none stops time for good, and each changes what ` +
      'properties read at most once in a tick ("turns").',
    signs: [{ operation: '[tick]', test: ({ turn }) => turn !== undefined }],
    shortcut: true,
  };
  return [timing, ...(concerns ? [ignored] : []), ...(turns ? [orderly] : [])];
}

export function timedType(options: TimingOptions, memory: SharedMemory): ObjectType<TimedState> {
  const { delta = 1, loss = 0, late = 0, rewrite, concerns, turns = false } = options;
  checkCount(delta, 1, 'The "delta" of a network');
  checkCount(loss, 0, 'The "loss" of a network');
  checkCount(late, 0, 'The "late" of a network');

  /** Whether the next tick must wait for `process`. */
  function isBusy(state: TimedState, process: Caller): boolean {
    if ([...(state.timers.get(process)?.values() ?? [])].includes(0)) return true;
    return state.late === 0 && (state.transit.get(process) ?? []).some(([, age]) => age === delta);
  }

  /** Gives the turn to `holder`. A turn ends when its holder is done, or when nobody waits for it. */
  function withTurn({ turn: _, ...state }: TimedState, holder: Caller | undefined): TimedState {
    if (!turns || exactMemories.has(memory) || !holder || !isBusy(state, holder)) return state;
    const awaited = [...state.transit.keys(), ...state.timers.keys()].some(
      (one) => one !== holder && isBusy(state, one),
    );
    return awaited ? { ...state, turn: holder } : state;
  }

  const settled = (state: TimedState) => withTurn(state, state.turn);
  const mustWait = ({ turn }: TimedState, process: Caller) => turn !== undefined && turn !== process;

  function receiversOf(context: OperationContext, message: unknown): readonly Caller[] {
    if (!concerns || exactMemories.has(memory)) return context.processes;
    const { processes, ids } = context;
    if (!ids) throw protocolError('The option "concerns" of timedChannels() needs processes with ids.');
    return processes.filter((_, position) => concerns(message, ids[position]));
  }

  function tick(state: TimedState): Outcome<TimedState>[] {
    const due = [...state.transit.values()].flat().filter(([, age]) => age === delta).length;
    const ticksLeft = [...state.timers.values()].flatMap((own) => [...own.values()]);
    if (due > state.late || ticksLeft.includes(0) || state.transit.size + ticksLeft.length === 0) return [];
    const older = ([message, age]: Copy): Copy => [message, Math.min(age + 1, delta)];
    const transit = mapValues(state.transit, (inbox) => sorted(inbox.map(older)));
    const timers = mapValues(state.timers, (own) => mapValues(own, (ticks) => ticks - 1));
    return [{ state: { ...state, transit, timers, late: state.late - due }, optional: due > 0 }];
  }

  function lose(state: TimedState): Outcome<TimedState>[] {
    return (state.loss === 0 ? [] : copiesIn(state)).map(([to, [response], rest]) => ({
      state: settled({ ...withInbox(state, to, rest), loss: state.loss - 1 }),
      response,
      optional: true,
    }));
  }

  const type = objectType<TimedState, ObjectType<TimedState>['operations']>({
    initial: { transit: new Map(), timers: new Map(), closed: new Set(), loss, late },
    seesCaller: true,
    operations: {
      broadcast(state, message) {
        const open = receiversOf(this, message).filter((process) => !state.closed.has(process));
        const reached = reachedInCrash(
          this,
          open.filter((process) => process !== this.caller),
        );
        return [{ state: post(state, open, message) }, ...reached.map((some) => cutShort(post(state, some, message)))];
      },
      next(state) {
        const { caller } = this;
        if (mustWait(state, caller)) return [];
        const inbox = state.transit.get(caller) ?? [];
        const sent = distinct(inbox.filter(([, age]) => age > 0)).map((copy) => ({
          state: withTurn(withInbox(state, caller, inbox.toSpliced(inbox.indexOf(copy), 1)), caller),
          response: copy[0],
        }));
        const lies = state.closed.has(caller) ? [] : (state.forged ?? []);
        return [...sent, ...lies.map((response) => ({ state: withTurn(state, caller), response, optional: true }))];
      },
      setTimer(state, timer, ticks) {
        checkCount(ticks, 0, 'The ticks of a timer');
        const own = new Map(state.timers.get(this.caller)).set(timer, ticks);
        return { state: settled(withTimers(state, this.caller, own)) };
      },
      /** The timer stays expired, so no time passes until the process has acted and set it again. */
      timeout(state, timer) {
        if (state.timers.get(this.caller)?.get(timer) !== 0 || mustWait(state, this.caller)) return [];
        return { state: withTurn(state, this.caller) };
      },
      stopTimer(state, timer) {
        const others = [...(state.timers.get(this.caller) ?? [])].filter(([name]) => name !== timer);
        return { state: settled(withTimers(state, this.caller, new Map(others))) };
      },
      rewrite(state, change, whose) {
        if (!rewrite) throw protocolError('rewrite() needs the option "rewrite" of timedChannels().');
        let after = state;
        for (const [to, inbox] of state.transit) {
          const changed = inbox.map(([message, age]): Copy => [rewrite(message, change), age]);
          const kept = changed.filter(([message]) => message !== undefined);
          if (whose === 'all' || to === this.caller) after = withInbox(after, to, sorted(kept));
        }
        return { state: settled(after) };
      },
      betray(state, lies: readonly Lie[]) {
        if (lies.length > 0 && (rewrite || turns)) {
          const option = rewrite ? 'rewrite' : 'turns';
          throw protocolError(
            `Byzantine processes cannot send on timed channels with "${option}". Remove that option.`,
          );
        }
        const forged = distinct(
          sum(
            state.forged ?? [],
            lies.map(({ message }) => message),
          ),
        );
        return { state: settled(close(lies.length > 0 ? { ...state, forged } : state, this.caller)) };
      },
      close(state) {
        return { state: settled(close(state, this.caller)) };
      },
    },
    events: loss > 0 ? { tick, lose } : { tick },
    onCrash(state) {
      return { state: settled(close(state, this.caller)) };
    },
  });
  return withTraits(type, { assumptions: assumptionsOf(options), traitors: 'send' });
}
