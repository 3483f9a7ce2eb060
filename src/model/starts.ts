/**
 * The configurations in which runs begin. Each object is in one of its initial states, and each process has run its
 * prelude. The preludes run in any order.
 */
import { limitError, protocolError } from './errors.js';
import type { LocalState } from './local-state.js';
import {
  after,
  areIndependent,
  assertSomeoneCanStart,
  boundsIn,
  commute,
  type Prelude,
  preludeOf,
  withInputs,
  worthTrying,
} from './preludes.js';
import { type Configuration, keyOf, type Move, type Start, withState } from './semantics.js';
import type { SharedObject } from './shared.js';
import { showCount } from './show.js';
import type { System } from './system.js';
import { decode, type Encoded, encode, mentionsCaller } from './value.js';

const MAX_PARTIAL_STARTS = 2_000_000;

/** The input of a Byzantine process is never seen, so all but one of them give it no way to start. */
export function isRedundant({ role, resting, pending }: LocalState): boolean {
  return role === 'byzantine' && !resting && pending.kind === 'choice' && pending.options.length === 0;
}

/** The objects that have several initial states. */
export function undetermined({ memory }: System): SharedObject[] {
  return memory.objects.filter(({ type }) => type.initialStates);
}

/** `start` with one more process, which has yet to run its prelude. */
export function joined(system: System, { configuration, events, undetermined }: Start, input: Encoded): Start {
  const { inputs, locals } = configuration;
  const local = system.start(locals.length, input);
  return {
    configuration: { ...configuration, inputs: [...inputs, input], locals: [...locals, local] },
    events: [...events, []],
    undetermined,
    names: system.names,
  };
}

/** Two ways to one configuration count as one, unless only one of them leaves behaviour out. */
function identityOf({ configuration, events }: Start, waiting: readonly number[]): string {
  return `${waiting} ${keyOf(configuration)} ${boundsIn(events.flat())}`;
}

export interface StartOptions {
  /** Starts that only permute interchangeable processes with equal inputs may be given once. */
  readonly symmetric?: boolean;
  /** Keeps only the starts in which each object that has several initial states begins in one that passes this. */
  allows?(object: SharedObject, state: Encoded): boolean;
  /** Keeps only the starts in which each process passes this, once it has run its prelude. */
  accepts?(start: Start, process: number): boolean;
}

/**
 * Tries the orders of the preludes. It tries one where they are known to commute, and goes on once from orders that lead
 * to the same configuration, so preludes that commute cost at most one visit to each subset of the processes.
 */
class Orders {
  private readonly seen = new Set<string>();

  constructor(
    private readonly system: System,
    private readonly options: StartOptions,
  ) {}

  *from(start: Start, waiting: readonly number[]): Generator<Start> {
    const preludes = waiting.map((process) => preludeOf(start, process));
    // `commute` is worth its cost once, and not again for each subset.
    if (areIndependent(preludes) || (this.seen.size === 0 && commute(start, waiting)))
      return yield* this.inTurn(start, waiting, preludes[0]);
    assertSomeoneCanStart(start, preludes);
    const tried = worthTrying(preludes);
    for (const [k, { process, moves }] of tried.entries()) {
      if (tried.slice(0, k).some((other) => this.areAlike(start, other.process, process))) continue;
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
    const { codeOf, memory } = this.system;
    if (!this.options.symmetric || codeOf[p] !== codeOf[q] || inputs[p] !== inputs[q]) return false;
    const rename = (process: number) => (process === p ? q : process === q ? p : process);
    return [...objects.values()].every(
      (state) => !mentionsCaller(state) || encode(decode(state, { resolve: memory.resolve, rename })) === state,
    );
  }
}

function* initialMemories(
  objects: readonly SharedObject[],
  options: StartOptions,
): Generator<Configuration['objects']> {
  const last = objects.at(-1);
  if (!last) return yield new Map();
  const states = last.initialStates.filter((state) => options.allows?.(last, state) ?? true);
  for (const others of initialMemories(objects.slice(0, -1), options)) {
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

/** What there is before any prelude, on one input vector. Nothing if another vector stands for it. */
export function* beginningsOf(
  system: System,
  vector: readonly Encoded[],
  options: StartOptions = {},
): Generator<Start> {
  const inputs = system.environment === undefined ? vector : [...vector, encode(undefined)];
  const locals = inputs.map((input, process) => system.start(process, input));
  if (locals.some(isRedundant)) return;
  const open = undetermined(system);
  for (const objects of initialMemories(open, options)) {
    yield {
      configuration: { inputs, locals, objects, keeper: system.memory.facade?.keeper },
      events: locals.map(() => []),
      undetermined: open,
      names: system.names,
    };
  }
}

/** The starts of the runs on one input vector. That a beginning has none is an error. */
export function* startsOf(system: System, vector: readonly Encoded[], options: StartOptions = {}): Generator<Start> {
  for (const first of beginningsOf(system, vector, options)) {
    const { locals } = first.configuration;
    const waiting = [...locals.keys()].filter((process) => options.accepts || !locals[process].resting);
    let found = false;
    for (const start of new Orders(system, options).from(first, waiting)) {
      found = true;
      yield start;
    }
    if (!found && !options.accepts) throw noRunError(first);
  }
}
