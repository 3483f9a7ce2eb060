/** Monitors: objects that follow the history of another object's calls, and say when it breaks a property. */
import { withTraits } from '../model/assumptions.js';
import { protocolError, rejectUnknownFields } from '../model/errors.js';
import { type ObjectType, type OperationContext, objectType, type WrappedOutcome } from '../model/object-type.js';
import type { BranchingProperty, Player } from '../model/property.js';
import type { Call, SharedMemory } from '../model/shared.js';
import { type Caller, encode } from '../model/value.js';
import { STEP_LOG } from './history/step-log.js';

/** What a monitor returns in place of its next state, once the history breaks its property. */
export const VIOLATED: unique symbol = Symbol.for('violated');

/** A call of the observed object. */
export interface ObservedCall {
  readonly caller: Caller;
  /** The task of the caller that makes the call: '' for the main one. A task has one call under way at most. */
  readonly task: string;
  /** Every process. A monitor must treat them all alike. */
  readonly processes: readonly Caller[];
  readonly operation: string;
  // biome-ignore lint/suspicious/noExplicitAny: depends on the operation
  readonly args: readonly any[];
}

/** A property of histories, as an automaton over their events. Its states are values, and its functions are pure. */
// biome-ignore lint/suspicious/noExplicitAny: the bare name stands for a monitor with any state
export interface Monitor<State = any> {
  readonly initial: State;
  /** A call begins, with its first step. */
  invoke(state: State, call: ObservedCall): State | typeof VIOLATED;
  /** A call ends, with its last step. */
  // biome-ignore lint/suspicious/noExplicitAny: depends on the operation
  respond(state: State, call: ObservedCall, response: any): State | typeof VIOLATED;
  /** A call will stay pending for ever. It only lets the monitor forget: doing nothing must give the same verdicts. */
  abandon?(state: State, call: ObservedCall): State;
}

/** Defines a monitor. Keep its state small: forget all that can no longer matter. */
export function monitor<State>(definition: Monitor<State>): Monitor<State> {
  if (
    typeof definition?.invoke !== 'function' ||
    typeof definition.respond !== 'function' ||
    !('initial' in definition)
  ) {
    throw protocolError('A monitor is { initial, invoke, respond }.');
  }
  rejectUnknownFields(definition, ['initial', 'invoke', 'respond', 'abandon'], 'field of a monitor');
  return definition;
}

/** The monitors whose violations stay violations when a call ends earlier, or a pending one ends. */
export const tightening = new WeakSet<Monitor>();

/** A monitor, or a function that makes one from the type that the observed object has or implements. */
export type Condition = Monitor | ((type: ObjectType) => Monitor);

/** Conditions by the name of their property. */
export type Monitors = Readonly<Record<string, Condition>>;

/** The history satisfies `condition` for some one of the states that `type` may start in. */
export function fromSomeStart(type: ObjectType, condition: (type: ObjectType) => Monitor): Monitor {
  if (!type?.initialStates) return monitor(condition(type));
  const monitors = type.initialStates.map((initial) =>
    monitor(condition({ ...type, initial, initialStates: undefined })),
  );
  const each = (states: readonly unknown[], next: (one: Monitor, state: unknown) => unknown) =>
    states.map((state, k) => (state === VIOLATED ? state : next(monitors[k], state)));
  const unlessAllViolated = (states: unknown[]) => (states.every((state) => state === VIOLATED) ? VIOLATED : states);
  return monitor<unknown[]>({
    initial: monitors.map(({ initial }) => initial),
    invoke: (states, call) => unlessAllViolated(each(states, (one, state) => one.invoke(state, call))),
    respond: (states, call, response) =>
      unlessAllViolated(each(states, (one, state) => one.respond(state, call, response))),
    abandon: (states, call) => each(states, (one, state) => (one.abandon ? one.abandon(state, call) : state)),
  });
}

/** What a monitor that runs a specification needs from the step under way, and has to tell it. */
export interface Following {
  readonly context: OperationContext;
  /** Why the specification has left behaviour out, if it has. */
  bound?: string;
}

let following: Following | undefined;

/** It is no field of a call, since a monitor around another may pass on a call of its own making. */
export function followingOf({ caller, processes }: ObservedCall): Following {
  return following ?? { context: { caller, processes } };
}

/** Tells a monitor of one end of a call, with the arguments that a history gets. */
export function hear(
  definition: Monitor,
  context: OperationContext,
  state: unknown,
  end: string,
  told: readonly unknown[],
): { state: unknown; bound?: string } {
  const [operation, args, ...rest] = told as [string, unknown[], ...unknown[]];
  const call = { caller: context.caller, task: rest.at(-1) as string, processes: context.processes, operation, args };
  following = { context };
  try {
    const after = end === 'invoke' ? definition.invoke(state, call) : definition.respond(state, call, rest[0]);
    return { state: after, bound: following.bound };
  } finally {
    following = undefined;
  }
}

function monitorType(definition: Monitor, alarm: Call): ObjectType {
  const hearing = (end: string) =>
    function (this: OperationContext, state: unknown, ...told: unknown[]): WrappedOutcome {
      if (state === VIOLATED) return { state };
      const heard = hear(definition, this, state, end, told);
      return { ...heard, along: heard.state === VIOLATED ? [alarm] : undefined };
    };
  const operations = { invoke: hearing('invoke'), respond: hearing('respond') };
  const type = objectType({ initial: definition.initial, seesCaller: true, reliable: true, operations });
  return tightening.has(definition) ? withTraits(type, { hastens: 'respond' }) : type;
}

/** The conditions that are about the tree of runs. Each makes the player with that number. */
export const games = new WeakMap<Condition, (type: ObjectType, memory: SharedMemory, number: number) => Player>();

/** The call by which something hears of one end of an observed call. */
type Listener = (end: string, told: unknown[]) => Call;

function listenerFor(memory: SharedMemory, name: string, property: string, given: Condition, type?: ObjectType) {
  const game = games.get(given);
  const alarm = game ? undefined : memory.alarmFor(property);
  if (!alarm && !game) return [];
  if (typeof given === 'function' && given.length > 0 && !type) {
    throw protocolError(`Monitor "${property}" needs a sequential type, and ${name} implements none.`);
  }
  if (game) return playerListener(memory, property, (number) => game(type as ObjectType, memory, number));
  const definition = typeof given === 'function' ? fromSomeStart(type as ObjectType, given) : monitor(given);
  const object = memory.addHidden(`[${property} of ${name}]`, monitorType(definition, alarm as Call));
  return (operation: string, told: unknown[]) => ({ object, operation, args: encode(told) });
}

function playerListener(memory: SharedMemory, name: string, make: (number: number) => Player): Listener | [] {
  if (memory.sealed) throw protocolError(`Property "${name}" cannot be checked in an unbounded array.`);
  const known = memory.monitored.find((one): one is BranchingProperty => one.kind === 'branching' && one.name === name);
  const property = known ?? { kind: 'branching', name, players: [] };
  if (!known) memory.monitored.push(property);
  const number = property.players.push(make(property.players.length)) - 1;
  if (memory.playing !== name) return [];
  property.log ??= memory.addHidden(`[${name}]`, STEP_LOG);
  const { log: object } = property;
  return (end, told) => ({ object, operation: 'note', args: encode([number, end, told]) });
}

/** Where the calls of an observed object announce their two ends. It passes them on to the monitors. */
export function historyType(memory: SharedMemory, name: string, monitors: Monitors, type: ObjectType | undefined) {
  const listeners = Object.entries(monitors).flatMap(([property, given]): Listener | never[] =>
    listenerFor(memory, name, property, given, type),
  );
  const passOn =
    (end: string) =>
    (state: null, ...told: unknown[]): WrappedOutcome<null> => ({
      state,
      along: listeners.map((listener) => listener(end, told)),
    });
  return objectType({
    initial: null,
    ghost: true,
    operations: { invoke: passOn('invoke'), respond: passOn('respond') },
  });
}
