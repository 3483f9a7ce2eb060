/** Workloads: the calls that a process makes on a long-lived object. Each call counts as a completed operation. */
import { Action, choose, completed, type Steps, withNextStep } from '../model/action.js';
import { protocolError, rejectUnknownFields, unknownName, usageError } from '../model/errors.js';
import { FAILED } from '../model/value.js';
import type { Procedures } from '../objects/implementation.js';

/** A call, as `[operation, ...args]`. */
export type Invocation = readonly [operation: string, ...args: unknown[]];

/** The options of `runScript` and `runAny`. */
export interface WorkloadOptions {
  /** How many times over. With `Infinity` the process never stops. By default once. */
  readonly times?: number;
  /** Makes no more calls once one has answered FAILED. */
  readonly stopOnFailed?: boolean;
}

function validate(object: object, calls: readonly Invocation[], options: WorkloadOptions): void {
  rejectUnknownFields(options, ['times', 'stopOnFailed'], 'option of a workload');
  const { times = 1 } = options;
  if (!(times >= 0 && (Number.isInteger(times) || times === Number.POSITIVE_INFINITY))) {
    throw protocolError(`"times" must be a whole number or Infinity, not ${times}.`);
  }
  if (!Array.isArray(calls) || !calls.every(Array.isArray)) {
    throw protocolError("A workload takes an object and a list of calls, such as [['write', 1], ['read']].");
  }
  for (const [operation] of calls) {
    if (typeof (object as Procedures)?.[operation] !== 'function') {
      throw protocolError(unknownName('operation', operation, Object.keys(object ?? {})));
    }
  }
}

/** Makes one call, and says whether it failed. */
function* fails(object: object, [operation, ...args]: Invocation): Steps<boolean> {
  const response = yield* (object as Procedures)[operation](...args);
  yield* completed();
  return response === FAILED;
}

/** Makes `calls` on `object`, in order. */
export function* runScript(object: object, calls: readonly Invocation[], options: WorkloadOptions = {}): Steps {
  validate(object, calls, options);
  for (let left = options.times ?? 1; left > 0 && calls.length > 0; left--) {
    for (const call of calls) if ((yield* fails(object, call)) && options.stopOnFailed) return;
  }
}

/** Makes any of `calls` on `object`, `times` times. Every sequence is explored, and the shorter ones as its prefixes. */
export function* runAny(object: object, calls: readonly Invocation[], options: WorkloadOptions = {}): Steps {
  validate(object, calls, options);
  for (let left = options.times ?? 1; left > 0; left--) {
    if ((yield* fails(object, yield* pick(calls))) && options.stopOnFailed) return;
  }
}

/**
 * Choosing within the call's first step makes fewer states. But a process would then pick only among the calls that
 * can begin, and never be stuck with one, so where that matters it chooses ahead.
 */
function* pick(calls: readonly Invocation[]): Steps<Invocation> {
  if (calls.length === 1) return calls[0];
  const late = yield* new Action<boolean>({ kind: 'safety-only' });
  return yield* late ? withNextStep(choose(calls)) : choose(calls);
}

/** Where a letter stands in a text of scripts. All count from 0. */
export interface ScriptPlace {
  readonly process: number;
  /** Within the word of that process. */
  readonly position: number;
}

/**
 * Reads scripts such as `"wr|r"`: a word for each process, and a letter for each call.
 *
 * @param letters - The call that each letter stands for, or a function that makes it.
 */
export function parseScripts(
  text: string,
  letters: Readonly<Record<string, Invocation | ((place: ScriptPlace) => Invocation)>>,
): Invocation[][] {
  return text.split('|').map((word, process) =>
    Array.from(word, (letter, position) => {
      if (!Object.hasOwn(letters, letter)) {
        throw usageError(`The script "${text}" has a "${letter}". Its letters are ${Object.keys(letters).join(', ')}.`);
      }
      const call = letters[letter];
      return typeof call === 'function' ? call({ process, position }) : call;
    }),
  );
}
