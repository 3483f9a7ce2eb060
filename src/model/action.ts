/** What a process can put after `yield*`. */
import { assertWeights, type Chance, chancesOf } from './chance.js';
import { protocolError } from './errors.js';
import { dutyToPick } from './local-state.js';
import type { SharedObject } from './shared.js';
import { type Encoded, encode } from './value.js';

/** A call or choice is a `step` of its own, or is `opening` the step that the next call joins, or `closing` the last. */
export type Timing = 'step' | 'opening' | 'closing';

/** What an action asks of whoever runs the process. */
export type Request = Readonly<
  /** A `loose` call opens a step only if nothing that properties could see comes before its main call. */
  | { kind: 'call'; object: SharedObject; operation: string; args: unknown[]; timing: Timing; loose?: true }
  | {
      kind: 'choose';
      options: readonly unknown[];
      timing: Timing;
      cut?: string;
      duties?: readonly (Encoded | undefined)[];
      /** Set if a coin makes the choice. */
      weights?: readonly number[];
    }
  /** Passing `until` is a step, and passing `join` is not. */
  | { kind: 'until'; condition: () => unknown }
  | { kind: 'join'; condition: () => unknown }
  | { kind: 'cut'; reason: string }
  | { kind: 'label' | 'abandon' | 'members'; name: string }
  | { kind: 'expose'; fields: object }
  | { kind: 'decide'; value: unknown }
  | { kind: 'atomic' | 'idle'; depth: 1 | -1 }
  /** Answered with the name that the task gets. A `server` is idle, and so are its own tasks, named within its name. */
  | { kind: 'spawn'; name: string; generator: object; server?: true }
  | { kind: 'locals'; owner: string; initial: object }
  | { kind: 'completed' | 'crash' | 'fence' | 'task-name' | 'process-id' | 'safety-only' }
>;

export type Spawning = Extract<Request, { kind: 'spawn' }>;

/** The type of a helper generator that takes steps and returns a `Result`. */
export type Steps<Result = void> = Generator<Request, Result, unknown>;

let observer: ((action: Action<unknown>) => void) | undefined;

/** Reports each action that `code` creates, so that one which is never performed can be found. */
export function observeActions<T>(onAction: (action: Action<unknown>) => void, code: () => T): T {
  observer = onAction;
  try {
    return code();
  } finally {
    observer = undefined;
  }
}

/** Does nothing until a process performs it with `yield*`, which evaluates to its `Result`. */
export class Action<Result> {
  /** @internal */
  performed = false;

  constructor(readonly request: Request) {
    observer?.(this);
  }

  *[Symbol.iterator](): Steps<Result> {
    this.performed = true;
    return (yield this.request) as Result;
  }

  [Symbol.toPrimitive](): never {
    throw protocolError(`${describeRequest(this.request)} is used as a value. Write yield* before it.`);
  }
}

export function describeRequest(request: Request): string {
  if (request.kind === 'call') return `${request.object.name}.${request.operation}()`;
  return 'weights' in request ? 'coin()' : `${request.kind}()`;
}

/** Names a place in the code. It takes no step: invariants see `at === name` until the process takes its next one. */
export function label(name: string): Action<void> {
  if (typeof name !== 'string') throw protocolError('label() takes a string.');
  return new Action({ kind: 'label', name });
}

/** Lets the adversary pick one of `options`. Every pick is explored. It takes no step. */
export function choose<const Option>(options: Iterable<Option>): Action<Option> {
  if (typeof options?.[Symbol.iterator] !== 'function') throw protocolError('choose() takes an array of options.');
  const listed = [...options];
  if (listed.length === 0) throw protocolError('choose() needs at least one option.');
  return new Action({ kind: 'choose', options: listed, timing: 'closing' });
}

/** Picks one of `options` at random: all alike, or in proportion to `weights`. It takes no step. */
export function coin<const Option>(options: Iterable<Option>, weights?: readonly number[]): Action<Option> {
  if (typeof options?.[Symbol.iterator] !== 'function') throw protocolError('coin() takes an array of options.');
  const listed = [...options];
  if (listed.length === 0) throw protocolError('coin() needs at least one option.');
  if (weights !== undefined && !(Array.isArray(weights) && weights.length === listed.length))
    throw protocolError(`coin() has ${listed.length} options, so it needs a list of as many weights, or none.`);
  const given = weights ? [...weights] : listed.map(() => 1);
  assertWeights(given, 'coin()');
  const possible = listed.filter((_, k) => given[k] > 0);
  return new Action({ kind: 'choose', options: possible, timing: 'closing', weights: given.filter(Boolean) });
}

/** The chance of each option of a choice, if a coin makes it. */
export function chancesIn({ weights }: Extract<Request, { kind: 'choose' }>): readonly Chance[] | undefined {
  return weights && weights.length > 1 ? chancesOf(weights) : undefined;
}

/**
 * Like `choose`, but fair: a process that is offered one of `owed` again and again under this `name` picks it again and
 * again. By default every option is owed. The options must be values.
 */
export function chooseFairly<const Option>(
  name: string,
  options: Iterable<Option>,
  owed?: readonly NoInfer<Option>[],
): Action<Option> {
  const isList = typeof options?.[Symbol.iterator] === 'function' && (owed === undefined || Array.isArray(owed));
  if (typeof name !== 'string' || !isList)
    throw protocolError("chooseFairly() takes a name and the options, as in chooseFairly('link', ['pass', 'drop']).");
  const listed = [...options];
  if (listed.length === 0) throw protocolError('chooseFairly() needs at least one option.');
  const wanted = owed && new Set(owed.map((option) => encode(option)));
  const duties = listed.map((option) => (wanted?.has(encode(option)) === false ? undefined : dutyToPick(name, option)));
  return new Action({ kind: 'choose', options: listed, timing: 'closing', duties });
}

/** Stops the process at a declared bound. If a run gets here, what would have been `holds` becomes `bounded`. */
export function cut(reason: string): Action<never> {
  return new Action({ kind: 'cut', reason: String(reason ?? 'cut') });
}

/** Waits until `condition`, a pure function of the process's variables, is true. Going on is a step of its own. */
export function until(condition: () => unknown): Action<void> {
  if (typeof condition !== 'function') throw protocolError('until() takes a function, as in until(() => count > 2).');
  if (Object.prototype.toString.call(condition) === '[object GeneratorFunction]') {
    throw protocolError(
      "until() takes a plain function of the process's own variables. Read first, inside atomically().",
    );
  }
  return new Action({ kind: 'until', condition });
}

/** Gives the process its output and lets it go on, to help others. It takes no step. */
export function decide(value: unknown): Action<void> {
  return new Action({ kind: 'decide', value });
}

/** Shows values to properties, as fields of the process's `exposed`, until they are set again. It takes no step. */
export function expose(fields: Readonly<Record<string, unknown>>): Action<void> {
  if (fields?.constructor !== Object) throw protocolError('expose() takes a record, as in expose({ round }).');
  return new Action({ kind: 'expose', fields });
}

/** Marks the end of an operation, for the progress conditions of a process that performs many. It takes no step. */
export function completed(): Action<void> {
  return new Action({ kind: 'completed' });
}

/** Crashes the process within the step under way, if the crash budget allows. If not, that step is not taken. */
export function crash(): Action<never> {
  return new Action({ kind: 'crash' });
}

/** Has every write of the process reach memory before it goes on. Without store buffers it does nothing, in no step. */
export function fence(): Action<void> {
  return new Action({ kind: 'fence' });
}

/** The id of the process that runs this, for code that has no context at hand. It takes no step. */
export function processId(): Action<number> {
  return new Action({ kind: 'process-id' });
}

function retimed<Result>(action: Action<Result>, timing: Timing): Action<Result> {
  const request = action instanceof Action ? action.request : undefined;
  if (request?.kind !== 'call' && request?.kind !== 'choose') {
    throw protocolError('Only a choose(), a coin() or a call on a base object can be moved into another step.');
  }
  action.performed = true;
  return new Action({ ...request, timing });
}

/** Makes a call, choice or flip the beginning of the process's next step. */
export function withNextStep<Result>(action: Action<Result>): Action<Result> {
  return retimed(action, 'opening');
}

/** Makes a call the end of the step that the process has just taken. */
export function withLastStep<Result>(action: Action<Result>): Action<Result> {
  return retimed(action, 'closing');
}
