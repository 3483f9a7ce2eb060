/**
 * The configurations in which runs begin. Each object is in one of its initial states, and each process has run its
 * prelude: the choices and calls that come before its first step. A prelude is atomic, and they run in any order.
 */
import { ON_CRASH } from './environment.js';
import { limitError, protocolError } from './errors.js';
import type { LocalState } from './local-state.js';
import {
  type Attempt,
  type Configuration,
  isOptional,
  keyOf,
  type Move,
  preludesOf,
  type Start,
  withState,
} from './semantics.js';
import type { SharedObject } from './shared.js';
import { showCount, showJson } from './show.js';
import type { System } from './system.js';
import { decode, type Encoded, encode, mentionsCaller, toJson } from './value.js';

const MAX_PARTIAL_STARTS = 2_000_000;

/** How one process can reach its first step, once some others have. */
export interface Prelude {
  readonly process: number;
  readonly moves: readonly Move[];
  /** The objects that it calls, and whether it may change each. Budgets are left out: spending commutes. */
  readonly touched: ReadonlyMap<SharedObject, boolean>;
  /** Whether only the adversary's goodwill could start it, as by a fault or by making it Byzantine. */
  readonly stuck: boolean;
  /** A call of its code that blocks on some way. */
  readonly blocked?: Attempt;
}

function withInputs({ inputs, locals }: Configuration): string {
  const given = inputs.filter((_, process) => locals[process].role !== 'environment');
  if (given.every((input) => input === encode(undefined))) return '';
  return `With the inputs (${given.map((input) => showJson(toJson(input))).join(', ')}), `;
}

function blockedError({ configuration }: Start, process: number, { call, local }: Attempt, consequence: string): Error {
  return protocolError(
    `${withInputs(configuration)}p${process} blocks in ${call.object.name}.${call.operation}() before its first step. ` +
      `There is no step to wait in, so ${consequence}`,
    local?.source,
  );
}

export function preludeOf(start: Start, process: number): Prelude {
  const touched = new Map<SharedObject, boolean>();
  const blocks: Attempt[] = [];
  const note = (attempt: Attempt) => {
    const { call, before, transitions, local } = attempt;
    if (call.object.isBudget) return;
    touched.set(call.object, touched.get(call.object) || transitions.some(({ state }) => state !== before));
    if (local && call.operation !== ON_CRASH && transitions.every(({ optional }) => optional)) blocks.push(attempt);
  };
  const moves = [...preludesOf(start.configuration, process, note)];
  const stuck = moves.every((move) => isOptional(move) && move.after.locals[process].role !== 'crashed');
  // In a run, the way that blocks could open later. A ghost is no part of a run, so it may rule a choice out.
  const lost = stuck ? undefined : blocks.find(({ call }) => !call.object.declaredType.ghost);
  if (lost) {
    const advice = 'Make the call a step of its own, or declare a ghost() to rule such starts out.';
    throw blockedError(start, process, lost, `the runs in which it goes that way would be left out. ${advice}`);
  }
  return { process, moves, touched, stuck, blocked: blocks[0] };
}

/** `preludes` are those of all who have yet to start. A process may wait for another's prelude, but not for a step. */
export function assertSomeoneCanStart(start: Start, preludes: readonly Prelude[]): void {
  const waiting = preludes.find(({ blocked }) => blocked);
  if (!waiting?.blocked || !preludes.every(({ stuck }) => stuck)) return;
  throw blockedError(start, waiting.process, waiting.blocked, 'no run begins here. Make the call a step of its own.');
}

/** The input of a Byzantine process is never seen, so all but one of them give it no way to start. */
export function isRedundant({ role, resting, pending }: LocalState): boolean {
  return role === 'byzantine' && !resting && pending.kind === 'choice' && pending.options.length === 0;
}

/** The objects that have several initial states. */
export function undetermined({ memory }: System): SharedObject[] {
  return memory.objects.filter(({ type }) => type.initialStates);
}

/** `start` with one more process, which has yet to run its prelude. */
export function joined(system: System, { configuration, events }: Start, input: Encoded): Start {
  const { inputs, locals, objects } = configuration;
  const local = system.start(locals.length, input);
  return {
    configuration: { inputs: [...inputs, input], locals: [...locals, local], objects },
    events: [...events, []],
  };
}

export function after({ events }: Start, move: Move): Start {
  return { configuration: move.after, events: events.with(move.process, move.events) };
}

/** Whether none changes what another calls. Then each does the same whatever has gone before it. */
function areIndependent(preludes: readonly Prelude[]): boolean {
  const changed = new Map<SharedObject, boolean>();
  for (const [object, changes] of preludes.flatMap(({ touched }) => [...touched])) {
    if (changed.has(object) && (changes || changed.get(object))) return false;
    changed.set(object, changes);
  }
  return true;
}

/** Two ways to one configuration count as one, unless only one of them leaves behaviour out. */
function identityOf({ configuration, events }: Start, waiting: readonly number[]): string {
  const bounds = events.flat().flatMap((event) => ('call' in event ? (event.transition.bound ?? []) : []));
  return `${waiting} ${keyOf(configuration)} ${JSON.stringify([...new Set(bounds)].sort())}`;
}

export interface StartOptions {
  /** Starts that only permute interchangeable processes with equal inputs may be given once. */
  readonly symmetric?: boolean;
  /** Keeps only the starts in which each process passes this, once it has run its prelude. */
  accepts?(start: Start, process: number): boolean;
}

/**
 * Tries the orders of the preludes. It tries one where they are independent, and goes on once from orders that lead to
 * the same configuration, so preludes that commute cost at most one visit to each subset of the processes.
 */
class Orders {
  private readonly seen = new Set<string>();

  constructor(
    private readonly system: System,
    private readonly options: StartOptions,
  ) {}

  *from(start: Start, waiting: readonly number[]): Generator<Start> {
    const preludes = waiting.map((process) => preludeOf(start, process));
    if (areIndependent(preludes)) return yield* this.inTurn(start, waiting, preludes[0]);
    assertSomeoneCanStart(start, preludes);
    const local = preludes.find(({ touched }) => touched.size === 0);
    for (const { process, moves } of local ? [local] : preludes) {
      if (!local && waiting.some((other) => other < process && this.areAlike(start, other, process))) continue;
      const others = waiting.filter((other) => other !== process);
      for (const next of this.accepted(start, moves)) if (this.isNew(next, others)) yield* this.from(next, others);
    }
  }

  private *inTurn(start: Start, [process, ...others]: readonly number[], known?: Prelude): Generator<Start> {
    if (process === undefined) return yield start;
    const prelude = known ?? preludeOf(start, process);
    assertSomeoneCanStart(start, [prelude]);
    for (const next of this.accepted(start, prelude.moves)) {
      // Only orders that have parted can meet again.
      if (this.seen.size === 0 || this.isNew(next, others)) yield* this.inTurn(next, others);
    }
  }

  private accepted(start: Start, moves: readonly Move[]): Start[] {
    return moves.flatMap((move) => {
      const next = after(start, move);
      return (this.options.accepts?.(next, move.process) ?? true) ? next : [];
    });
  }

  private isNew(start: Start, waiting: readonly number[]): boolean {
    if (this.seen.size === MAX_PARTIAL_STARTS) {
      throw limitError(`the calls before the first step can go in over ${showCount(MAX_PARTIAL_STARTS)} ways`);
    }
    return this.seen.size < this.seen.add(identityOf(start, waiting)).size;
  }

  /** Whether swapping two processes that have yet to start changes nothing. */
  private areAlike({ configuration: { inputs, objects } }: Start, p: number, q: number): boolean {
    const { classOf, memory } = this.system;
    if (!this.options.symmetric || classOf[p] !== classOf[q] || inputs[p] !== inputs[q]) return false;
    const rename = (process: number) => (process === p ? q : process === q ? p : process);
    return [...objects.values()].every(
      (state) => !mentionsCaller(state) || encode(decode(state, { resolve: memory.resolve, rename })) === state,
    );
  }
}

function* initialMemories(objects: readonly SharedObject[]): Generator<Configuration['objects']> {
  const last = objects.at(-1);
  if (!last) return yield new Map();
  const states = last.initialStates;
  for (const others of initialMemories(objects.slice(0, -1))) {
    for (const state of states) yield withState(others, last, state);
  }
}

function noRunError({ configuration }: Start): Error {
  const { locals } = configuration;
  return protocolError(
    `${withInputs(configuration) || 'Here '}no run can begin: more processes call crash() before their first step ` +
      'than "crashes" allows.',
    locals.find(({ resting }) => !resting)?.source,
  );
}

/** The starts of the runs on one input vector. That there is none is an error, unless another vector stands for it. */
export function* startsOf(system: System, vector: readonly Encoded[], options: StartOptions = {}): Generator<Start> {
  const inputs = system.environment === undefined ? vector : [...vector, encode(undefined)];
  const locals = inputs.map((input, process) => system.start(process, input));
  if (locals.some(isRedundant)) return;
  const waiting = [...locals.keys()].filter((process) => options.accepts || !locals[process].resting);
  for (const objects of initialMemories(undetermined(system))) {
    const first: Start = { configuration: { inputs, locals, objects }, events: locals.map(() => []) };
    let found = false;
    for (const start of new Orders(system, options).from(first, waiting)) {
      found = true;
      yield start;
    }
    if (!found && !options.accepts) throw noRunError(first);
  }
}
