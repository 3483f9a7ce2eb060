/**
 * The plain model: configurations and steps with no tables, merging or reduction. It is slow, and short enough to
 * trust. Every run that a search finds is replayed here before it is shown.
 */
import { protocolError } from './errors.js';
import type { Accessed, Aliases, Keeper } from './facade.js';
import { ENDLESS_STEP, isBusy, type LocalState, MAIN_TASK, MAX_STEP_LENGTH, type Option } from './local-state.js';
import { applyCall, type Transition } from './operation.js';
import type { Call, SharedObject } from './shared.js';
import type { Encoded } from './value.js';

export interface Configuration {
  readonly inputs: readonly Encoded[];
  readonly locals: readonly LocalState[];
  /** The objects that are not in their initial state. */
  readonly objects: ReadonlyMap<SharedObject, Encoded>;
  /** With a heap: who keeps the states of the objects, and what the run calls the nodes. */
  readonly keeper?: Keeper;
  readonly aliases?: Aliases;
}

/** One part of a step: an access, or a choice. `local` is the state that asked for it, and `shown` what a facade stands for. */
export type Event =
  | (Accessed & { readonly local?: LocalState; readonly shown?: readonly Accessed[] })
  | { readonly local: LocalState; readonly choice: number };

/** A step of one process, or its way to the first step. */
export interface Move {
  readonly process: number;
  readonly events: readonly Event[];
  /** Whether the process completes an operation in it. */
  readonly completes?: boolean;
  /** The tasks that it gives up. */
  readonly abandoned?: readonly string[];
  readonly after: Configuration;
}

export interface Start {
  readonly configuration: Configuration;
  /** For each process, what it did before its first step. */
  readonly events: readonly (readonly Event[])[];
  /** The objects that could have started in other states. */
  readonly undetermined?: readonly SharedObject[];
  /** What each process is called, if there are roles. */
  readonly names?: readonly string[];
}

export function stateOf(configuration: Configuration, object: SharedObject): Encoded {
  return configuration.objects.get(object) ?? object.initial;
}

export function withState(objects: Configuration['objects'], object: SharedObject, state: Encoded) {
  const changed = new Map(objects).set(object, state);
  if (state === object.initial) changed.delete(object);
  return changed;
}

/** Equal for two configurations on the same inputs only if they have equal futures. */
export function keyOf({ locals, objects }: Configuration): string {
  const states = Array.from(objects, ([object, state]) => `${object.name}=${state}`);
  return JSON.stringify([locals.map(({ key }) => key), states.sort()]);
}

/** A call that a step has tried. With no transitions, it blocks. */
export interface Attempt {
  readonly local?: LocalState;
  readonly call: Call;
  readonly before: Encoded;
  readonly transitions: readonly Transition[];
}

const NOT_SHOWN = { shown: undefined };

type OnAccess = (attempt: Attempt) => void;

function* access(move: Move, call: Call, local?: LocalState, onAccess?: OnAccess): Generator<[Move, Encoded]> {
  const before = stateOf(move.after, call.object);
  const transitions = applyCall(call, before, move.process);
  onAccess?.({ local, call, before, transitions });
  for (const transition of transitions) {
    const objects = withState(move.after.objects, call.object, transition.state);
    const { facade } = call.object.memory;
    const { shown, ...renamed } =
      facade?.object === call.object ? facade.show({ call, before, transition }, move.after) : NOT_SHOWN;
    const events = [...move.events, { local, call, before, transition, shown }];
    let moves: Move[] = [{ ...move, events, after: { ...move.after, objects, ...renamed } }];
    for (const along of transition.along ?? []) {
      moves = moves.flatMap((earlier) => Array.from(access(earlier, along, undefined, onAccess), ([later]) => later));
    }
    for (const next of moves) yield [next, transition.response];
  }
}

/** For an error in a process's code, the part of the step that led to it. */
export const failedMoves = new WeakMap<object, Move>();

function resume(move: Move, local: LocalState, response: Encoded, onAccess?: OnAccess): Generator<Move> {
  try {
    const next = local.resume(response);
    const { completes = move.completes, abandoned = [] } = next.arrival ?? {};
    return settle(
      next.arrival ? { ...move, completes, abandoned: [...(move.abandoned ?? []), ...abandoned] } : move,
      next,
      onAccess,
    );
  } catch (error) {
    failedMoves.set(error as object, move);
    throw error;
  }
}

function* perform(move: Move, local: LocalState, onAccess?: OnAccess): Generator<Move> {
  if (move.events.length > MAX_STEP_LENGTH) throw protocolError(ENDLESS_STEP, local.source);
  const { pending } = local;
  if (pending.kind === 'call') {
    for (const [next, response] of access(move, pending, local, onAccess))
      yield* resume(next, local, response, onAccess);
  } else if (pending.kind === 'choice') {
    for (let choice = 0; choice < pending.options.length; choice++) {
      yield* resume({ ...move, events: [...move.events, { local, choice }] }, local, String(choice), onAccess);
    }
  }
}

function* settle(move: Move, local: LocalState, onAccess?: OnAccess): Generator<Move> {
  if (local.resting) yield { ...move, after: { ...move.after, locals: move.after.locals.with(move.process, local) } };
  else yield* perform(move, local, onAccess);
}

/** Every step that `process` can take. */
export function movesOf(configuration: Configuration, process: number): Generator<Move> {
  return perform({ process, events: [], after: configuration }, configuration.locals[process]);
}

/** Every way for `process` to reach its first step. `onAccess` hears of each call that is tried, blocked or not. */
export function preludesOf(configuration: Configuration, process: number, onAccess?: OnAccess): Generator<Move> {
  return settle({ process, events: [], after: configuration }, configuration.locals[process], onAccess);
}

export function optionOf(event: Event): Option | undefined {
  return 'choice' in event && event.local.pending.kind === 'choice'
    ? event.local.pending.options[event.choice]
    : undefined;
}

export function isOptional({ events }: Move): boolean {
  return events.some((event) => ('transition' in event ? event.transition : optionOf(event))?.optional);
}

/** The task of the process that takes a step. */
export function taskOf({ events }: Move): string {
  return events.map((event) => optionOf(event)?.task).find((task) => task !== undefined) ?? MAIN_TASK;
}

/** Whether the process has yet to finish, and only the adversary's goodwill could let it take a step. */
export function isBlocked(configuration: Configuration, process: number): boolean {
  const local = configuration.locals[process];
  return isBusy(local) && local.cut === undefined && [...movesOf(configuration, process)].every(isOptional);
}
