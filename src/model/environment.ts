/** The steps that objects take by themselves, such as delivering a message. One more automaton takes them all. */
import type { LocalState } from './local-state.js';
import type { Call, SharedObject } from './shared.js';
import { type Encoded, encode } from './value.js';

/** The operations through which the checker itself calls an object. No name in a protocol begins like them. */
export const ON_CRASH = '[crash]';
export const STABILIZE = '[stabilize]';

export function eventOperation(name: string): string {
  return `[${name}]`;
}

export const NO_ARGS = encode([]);

/** A state that makes `calls` within the step under way, and then is `after()`. */
export function calling(from: LocalState, calls: readonly Call[], after: () => LocalState): LocalState {
  if (calls.length === 0) return after();
  const resume = () => calling(from, calls.slice(1), after);
  return { ...ownFields(from), pending: { kind: 'call', ...calls[0] }, resting: false, resume };
}

/** A copy to build another state on. What happened on the way into `state` did not happen again. */
export function ownFields(state: LocalState): LocalState {
  return {
    ...state,
    arrival: undefined,
    resume: (response) => state.resume(response),
    waiting: () => state.waiting(),
    locals: () => state.locals(),
  };
}

/** A state that can make any of `calls` at any time, and stays as it is. */
export function callingForEver(role: 'environment' | 'byzantine', calls: readonly Call[]): LocalState {
  const options = calls.map(({ object, operation }) =>
    role === 'byzantine' ? { optional: true } : { task: `${object.name}${operation}` },
  );
  const state: LocalState = {
    key: role,
    role,
    resting: true,
    pending: { kind: 'choice', options },
    resume: (choice: Encoded) => calling(state, [calls[Number(choice)]], () => state),
    waiting: () => [],
    locals: () => ({}),
  };
  return state;
}

/** The calls that the environment can make. Only the objects that pass `stabilizes` ever settle. */
export function environmentCalls(
  objects: readonly SharedObject[],
  stabilizes: (object: SharedObject) => boolean,
): Call[] {
  return objects.flatMap((object) => {
    const { events = {}, stabilize } = object.type;
    const operations = [
      ...Object.keys(events).map(eventOperation),
      ...(stabilize && stabilizes(object) ? [STABILIZE] : []),
    ];
    return operations.map((operation) => ({ object, operation, args: NO_ARGS }));
  });
}
