/** Partial synchrony. Time passes in ticks, and a message that is due or a timer that has expired holds it up. */
import { type Assumption, exactMemories, noteSign, WHEN_NOTED, withTraits } from '../../model/assumptions.js';
import { shapedCellType } from '../../model/cells.js';
import { protocolError } from '../../model/errors.js';
import type { ObjectType, OperationContext, Outcome } from '../../model/object-type.js';
import type { SharedMemory } from '../../model/shared.js';
import type { Caller } from '../../model/value.js';
import { checkCount, cutShort, reachedInCrash } from './broadcast.js';
import { difference, distinct, sorted, sum } from './multiset.js';
import {
  type Copy,
  changeStation,
  commonCell,
  EMPTY,
  readStation,
  type Station,
  type StationOperations,
  type Stations,
  type TimedState,
} from './stations.js';
import type { Lie } from './traitors.js';

/** The options of `timedChannels`. */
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

const IGNORED: Assumption = {
  says: (name) => `A process would ignore the messages on ${name} that do not concern it ("concerns").`,
  signs: WHEN_NOTED,
  shortcut: true,
};

const ORDERLY: Assumption = {
  says: (name) =>
    `Processes affect each other only by messages on ${name}, none stops time for good, and each changes what ` +
    'properties read at most once in a tick ("turns").',
  signs: WHEN_NOTED,
  shortcut: true,
};

function assumptionsOf({ delta = 1, loss = 0, late = 0, concerns, turns }: TimingOptions): Assumption[] {
  const timing: Assumption = {
    says: (name) => `The timing of ${name} is within delta=${delta}, loss=${loss} and late=${late}.`,
  };
  return [timing, ...(concerns ? [IGNORED] : []), ...(turns ? [ORDERLY] : [])];
}

function post(cells: Stations, receivers: readonly Caller[], message: unknown): Stations {
  const add = ({ inbox }: Station) => ({ inbox: sum<Copy>(inbox, [[message, 0]]) });
  return receivers.reduce((rest, to) => changeStation(rest, to, add), cells);
}

function without(cells: Stations, process: Caller, copy: Copy): Stations {
  return changeStation(cells, process, ({ inbox }) => ({ inbox: difference(inbox, [copy]) }));
}

const hasExpired = ({ timers }: Station) => [...timers.values()].includes(0);

export function timedType(name: string, options: TimingOptions, memory: SharedMemory): ObjectType<TimedState> {
  const { delta = 1, loss = 0, late = 0, rewrite, concerns, turns = false } = options;
  checkCount(delta, 1, 'The "delta" of a network');
  checkCount(loss, 0, 'The "loss" of a network');
  checkCount(late, 0, 'The "late" of a network');
  const common = commonCell({ closed: new Set(), loss, late });
  const takesTurns = () => turns && !exactMemories.has(memory);
  const turnIn = (cells: Stations) => (takesTurns() ? common.read(cells, ({ turn }) => turn) : undefined);
  const mustWait = (cells: Stations, process: Caller) => (turnIn(cells) ?? process) !== process;
  const dueIn = ({ inbox }: Station) => inbox.filter(([, age]) => age === delta).length;

  /** Gives the turn to `holder`. A turn ends when its holder is done, or when nobody waits for it. */
  function withTurn({ processes }: OperationContext, cells: Stations, holder: Caller | undefined): Stations {
    if (!takesTurns() || !holder) return cells;
    const isStrict = late === 0 || common.read(cells, (now) => now.late === 0);
    /** Whether the next tick must wait for `process`. */
    const isBusy = (process: Caller) =>
      readStation(cells, process, (own) => hasExpired(own) || (isStrict && dueIn(own) > 0));
    const keeps = isBusy(holder) && processes.some((other) => other !== holder && isBusy(other));
    return common.change(cells, ({ turn: _, ...rest }) => (keeps ? { ...rest, turn: holder } : rest));
  }

  const settled = (context: OperationContext, cells: Stations) => ({ state: withTurn(context, cells, turnIn(cells)) });

  function receiversOf(context: OperationContext, message: unknown): readonly Caller[] {
    if (!concerns || exactMemories.has(memory)) return context.processes;
    const { processes, ids } = context;
    if (!ids) throw protocolError('The option "concerns" of timedChannels() needs processes with ids.');
    const receivers = processes.filter((_, position) => concerns(message, ids[position]));
    if (receivers.length < processes.length) noteSign(memory, name, IGNORED);
    return receivers;
  }

  function tick(this: OperationContext, cells: Stations): Outcome<Stations>[] {
    if (turnIn(cells)) noteSign(memory, name, ORDERLY);
    const spare = late === 0 ? 0 : common.read(cells, (now) => now.late);
    const aging: Caller[] = [];
    let due = 0;
    for (const process of this.processes) {
      const state = readStation(cells, process, (own) =>
        hasExpired(own) || dueIn(own) > spare
          ? 'busy'
          : own.inbox.length + own.timers.size === 0
            ? 'empty'
            : dueIn(own),
      );
      if (state === 'busy') return [];
      if (state === 'empty') continue;
      due += state;
      aging.push(process);
    }
    if (due > spare || aging.length === 0) return [];
    const older = ({ inbox, timers }: Station) => ({
      inbox: sorted(inbox.map(([message, age]): Copy => [message, Math.min(age + 1, delta)])),
      timers: new Map([...timers].map(([timer, ticks]) => [timer, ticks - 1])),
    });
    const spent = due > 0 ? common.change(cells, (now) => ({ ...now, late: now.late - due })) : cells;
    return [{ state: aging.reduce((rest, process) => changeStation(rest, process, older), spent), optional: due > 0 }];
  }

  function lose(this: OperationContext, cells: Stations) {
    if (common.read(cells, (now) => now.loss === 0)) return [];
    const spent = common.change(cells, (now) => ({ ...now, loss: now.loss - 1 }));
    const losses = (to: Caller) =>
      readStation(cells, to, ({ inbox }) => distinct(inbox)).map((copy) => () => ({
        ...settled(this, without(spent, to, copy)),
        response: copy[0],
        optional: true,
      }));
    return this.processes.map((to) => () => losses(to));
  }

  function close(this: OperationContext, cells: Stations) {
    const { caller } = this;
    const closed = common.change(cells, (now) => ({ ...now, closed: new Set(now.closed).add(caller) }));
    return settled(this, closed.set(caller, EMPTY));
  }

  const operations: StationOperations = {
    broadcast(cells, message) {
      const receivers = receiversOf(this, message);
      const open = common.read(cells, ({ closed }) => receivers.filter((process) => !closed.has(process)));
      const others = open.filter((process) => process !== this.caller);
      const crashes = reachedInCrash(this, others).map((some) => cutShort(post(cells, some, message)));
      return [{ state: post(cells, open, message) }, ...crashes];
    },
    next(cells) {
      const { caller } = this;
      if (mustWait(cells, caller)) return [];
      const lies = common.read(cells, ({ closed, forged = [] }) => (closed.has(caller) ? [] : forged));
      const arrived = readStation(cells, caller, ({ inbox }) => distinct(inbox.filter(([, age]) => age > 0)));
      return [
        ...arrived.map((copy) => () => ({
          state: withTurn(this, without(cells, caller, copy), caller),
          response: copy[0],
        })),
        ...lies.map((response) => ({ state: cells, response, optional: true })),
      ];
    },
    setTimer(cells, timer, ticks) {
      checkCount(ticks, 0, 'The ticks of a timer');
      return settled(
        this,
        changeStation(cells, this.caller, ({ timers }) => ({ timers: new Map(timers).set(timer, ticks) })),
      );
    },
    /** The timer stays expired, so no time passes until the process has acted and set it again. */
    timeout(cells, timer) {
      const { caller } = this;
      if (readStation(cells, caller, ({ timers }) => timers.get(timer) !== 0) || mustWait(cells, caller)) return [];
      return { state: withTurn(this, cells, caller) };
    },
    stopTimer(cells, timer) {
      const others = ({ timers }: Station) => ({ timers: new Map([...timers].filter(([other]) => other !== timer)) });
      return settled(this, changeStation(cells, this.caller, others));
    },
    rewrite(cells, change, whose) {
      if (!rewrite) throw protocolError('rewrite() needs the option "rewrite" of timedChannels().');
      const rewritten = ({ inbox }: Station) => {
        const changed = inbox.map(([message, age]): Copy => [rewrite(message, change), age]);
        return { inbox: sorted(changed.filter(([message]) => message !== undefined)) };
      };
      const owners = whose === 'all' ? this.processes : [this.caller];
      return settled(
        this,
        owners.reduce((rest, owner) => changeStation(rest, owner, rewritten), cells),
      );
    },
    betray(cells, lies: readonly Lie[]) {
      if (lies.length === 0) return close.call(this, cells);
      if (rewrite || turns) {
        const option = rewrite ? 'rewrite' : 'turns';
        throw protocolError(`Byzantine processes cannot send on timed channels with "${option}". Remove that option.`);
      }
      const messages = lies.map(({ message }) => message);
      return close.call(
        this,
        common.change(cells, (now) => ({ ...now, forged: distinct(sum(now.forged ?? [], messages)) })),
      );
    },
    close,
  };
  const events: typeof operations = loss > 0 ? { tick, lose } : { tick };
  const type = shapedCellType({ initial: EMPTY, seesCaller: true, operations, events, onCrash: close }, common.shape);
  return withTraits(type, { assumptions: assumptionsOf(options), traitors: 'send' });
}
