/** Monitors: objects that follow the history of another object's calls, and say when it breaks a property. */
import { withTraits } from '../model/assumptions.js';
import { protocolError, rejectUnknownFields } from '../model/errors.js';
import { type ObjectType, type OperationContext, objectType, type WrappedOutcome } from '../model/object-type.js';
import type { Call, SharedMemory, SharedObject } from '../model/shared.js';
import { type Caller, encode } from '../model/value.js';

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

function monitorType(definition: Monitor, alarm: Call): ObjectType {
  const follow = (context: OperationContext, state: unknown, next: () => unknown): WrappedOutcome => {
    if (state === VIOLATED) return { state };
    following = { context };
    try {
      const after = next();
      return { state: after, along: after === VIOLATED ? [alarm] : undefined, bound: following.bound };
    } finally {
      following = undefined;
    }
  };
  const type = objectType({
    initial: definition.initial,
    seesCaller: true,
    reliable: true,
    operations: {
      invoke(state, operation, args, task) {
        const { caller, processes } = this;
        return follow(this, state, () => definition.invoke(state, { caller, task, processes, operation, args }));
      },
      respond(state, operation, args, response, task) {
        const { caller, processes } = this;
        return follow(this, state, () =>
          definition.respond(state, { caller, task, processes, operation, args }, response),
        );
      },
    },
  });
  return tightening.has(definition) ? withTraits(type, { hastens: 'respond' }) : type;
}

/** Where the calls of an observed object announce their two ends. It passes them on to the monitors. */
export function historyType(memory: SharedMemory, name: string, monitors: Monitors, type: ObjectType | undefined) {
  const listeners: SharedObject[] = [];
  for (const [property, given] of Object.entries(monitors)) {
    const alarm = memory.alarmFor(property);
    if (!alarm) continue;
    if (typeof given === 'function' && given.length > 0 && !type) {
      throw protocolError(`Monitor "${property}" needs a sequential type, and ${name} implements none.`);
    }
    const definition = typeof given === 'function' ? fromSomeStart(type as ObjectType, given) : monitor(given);
    listeners.push(memory.addHidden(`[${property} of ${name}]`, monitorType(definition, alarm)));
  }
  const passOn =
    (operation: string) =>
    (state: null, ...args: unknown[]): WrappedOutcome<null> => ({
      state,
      along: listeners.map((object) => ({ object, operation, args: encode(args) })),
    });
  return objectType({
    initial: null,
    ghost: true,
    operations: { invoke: passOn('invoke'), respond: passOn('respond') },
  });
}
