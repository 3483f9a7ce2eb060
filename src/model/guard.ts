/** The boundary around the protocol's own code: its exceptions and endless loops become errors that name the cause. */

import { BivalentError, messageOf, protocolError } from './errors.js';
import { IN_CODE, pulse } from './pulse.js';
import type { Source } from './run.js';
import { showCount } from './show.js';

export const MAX_LOOP_PASSES = 20_000_000;

const WRITE_TO_FROZEN = /read.only property|not extensible|Cannot (delete|redefine|remove)|which has only a getter/;
const FROZEN_ADVICE =
  'An operation must return a new state, not mutate the one it is given, and data declared outside a process is ' +
  'constant: processes may share only what shared() declares. A field of a node is set by yield* node.field.write().';

let passesLeft = Number.POSITIVE_INFINITY;

/**
 * Counts the calls of the protocol's own functions, by which a test can tell that only built-in code has run. Those of
 * a protocol that can list an object's fields, or reach outside itself, are also `suspect`.
 */
export const calls = { all: 0, suspect: 0 };

/** Whether the functions that the running code makes can outlive it. Those of an operation or a predicate cannot. */
export const lifetime = { lasting: true };

export function withLifetime<T>(kind: 'lasting' | 'fleeting', code: () => T): T {
  const outer = lifetime.lasting;
  lifetime.lasting = kind === 'lasting';
  try {
    return code();
  } finally {
    lifetime.lasting = outer;
  }
}

/** Gives the error with which to break off the code that is running, if that has gone on past a limit. */
export type Patrol = () => BivalentError | undefined;

/** Runs code under some patrol. */
export type Watch = <T>(code: () => T) => T;

export const unwatched: Watch = (code) => code();

const TICKS_BETWEEN_PATROLS = 64;

let patrol: Patrol | undefined;
let ticksLeft = TICKS_BETWEEN_PATROLS;

/** `code` must be synchronous, since other checks may run in this thread whenever it waits. */
export function patrolled<T>(by: Patrol, code: () => T): T {
  const outer = patrol;
  patrol = by;
  try {
    return code();
  } finally {
    patrol = outer;
  }
}

/** `near` is the line to blame, if the protocol's code is not on the stack. */
export function callPatrol(near?: Source): void {
  const halt = patrol?.();
  // After a halt every tick throws, so no `catch` can keep the code going.
  ticksLeft = halt ? 0 : TICKS_BETWEEN_PATROLS;
  if (!halt) return;
  halt.near ??= near;
  refuse(halt);
}

/** Called by every function and loop of a loaded protocol, and by work of ours that a protocol can make endless. */
export function tick(): void {
  if (--ticksLeft < 0) callPatrol();
}

/** Called by every loop of a loaded protocol. */
export function countLoopPass(): void {
  tick();
  if (--passesLeft < 0) {
    throw protocolError(
      `A local loop ran ${showCount(MAX_LOOP_PASSES)} times and never took a step. Is a yield* missing?`,
    );
  }
}

let miss: (() => string) | undefined;

/** Notes that the code has asked a handle for an operation that it lacks. */
export function noteMiss(explain: () => string): void {
  miss = explain;
}

/** The usual cause of an exception whose own message says little. */
function adviceFor(error: unknown): string | undefined {
  if (error instanceof ReferenceError && error.message.endsWith('is not defined')) return 'Is an import missing?';
  if (!(error instanceof TypeError)) return undefined;
  if (WRITE_TO_FROZEN.test(error.message)) return FROZEN_ADVICE;
  if (error.message.includes('is not a function') && miss) return miss();
  return error.message.includes('properties of undefined') ? 'Is an index out of range?' : undefined;
}

/** An exception from protocol code, as the protocol's mistake. */
export function explained(who: string, error: unknown): BivalentError {
  if (error instanceof BivalentError) return error;
  const advice = adviceFor(error);
  const what = error instanceof Error ? `${error.name}: ${error.message}` : messageOf(error);
  return new BivalentError('protocol', `${who} threw ${what}${advice ? `. ${advice}` : ''}`, { cause: error });
}

let refusal: unknown;

/** Ends the check with `error` once the protocol's code is back. */
export function refuseAfterwards(error: unknown): void {
  refusal ??= error;
}

/** Throws an error that ends the check, whatever `catch` or `finally` it meets in the protocol's code. */
export function refuse(error: unknown): never {
  refuseAfterwards(error);
  throw error;
}

/** Runs protocol code. `who` begins the message if it throws. */
export function guarded<T>(who: string, code: () => T, passes = MAX_LOOP_PASSES): T {
  const outer = refusal;
  refusal = undefined;
  miss = undefined;
  passesLeft = passes;
  pulse[IN_CODE]++;
  try {
    tick();
    const result = code();
    if (refusal) throw refusal;
    return result;
  } catch (error) {
    throw explained(who, refusal ?? error);
  } finally {
    pulse[IN_CODE]--;
    refusal = outer;
    passesLeft = Number.POSITIVE_INFINITY;
  }
}
