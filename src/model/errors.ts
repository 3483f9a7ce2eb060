import { distance } from 'fastest-levenshtein';
import type { Run, Source } from './run.js';

/** `usage`: the call is wrong. `protocol`: the protocol's code is. `limit`: the machine or the checker has no room. */
export type ErrorCode = 'usage' | 'protocol' | 'limit';

/** A mistake of the caller or the protocol. Any other exception from this package is a bug in it. */
export class BivalentError extends Error {
  override readonly name = 'BivalentError';
  /** Where in the protocol it happened. */
  source?: Source;
  /** @internal A line close to it, for when its stack holds none. */
  near?: Source;
  /** The steps that lead to it. */
  run?: Run;
  /** What the call would have returned, if only saving its protocol has failed. */
  result?: unknown;

  constructor(
    readonly code: ErrorCode,
    message: string,
    options: { source?: Source; cause?: unknown } = {},
  ) {
    super(message, { cause: options.cause });
    this.source = options.source;
  }
}

export function usageError(message: string): BivalentError {
  return new BivalentError('usage', message);
}

export function protocolError(message: string, source?: Source): BivalentError {
  return new BivalentError('protocol', message, { source });
}

export function limitError(message: string): BivalentError {
  return new BivalentError('limit', message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const LISTED_NAMES = 30;
const MAX_SLIPS = 3;

/** How many slips of the hand lie between two names, or `Infinity` if one is no slip for the other. */
export function slipsBetween(typed: string, known: string): number {
  const [a, b] = [typed, known].map((name) => name.toLowerCase().replace(/[-_\s]/g, ''));
  const edits = distance(a, b);
  const isSwap = edits === 2 && [...a].sort().join() === [...b].sort().join();
  const slips = isSwap ? 1 : edits;
  const [shorter, longer] = a.length <= b.length ? [a, b] : [b, a];
  const allowed = Math.min(MAX_SLIPS, Math.max(1, Math.floor(shorter.length / 4)));
  const isMostOfIt = shorter.length >= 3 && 2 * shorter.length > longer.length && longer.startsWith(shorter);
  return slips <= allowed || isMostOfIt ? slips : Number.POSITIVE_INFINITY;
}

/** The message for a name that is not among `known`, with the nearest ones if they are close. */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const head = `Unknown ${kind} "${name}".`;
  if (known.length === 0) return `${head} There are none.`;
  const slips = known.map((candidate) => (candidate.endsWith(`/${name}`) ? 0 : slipsBetween(name, candidate)));
  const least = slips.reduce((a, b) => Math.min(a, b));
  const nearest = known.filter((_, k) => slips[k] === least);
  // Any letter is one slip from any other.
  const isGuess = least > 0 && name.length === 1 && nearest.length > 1;
  if (Number.isFinite(least) && !isGuess) return `${head} Did you mean "${nearest.join('" or "')}"?`;
  return known.length > LISTED_NAMES ? head : `${head} Choose from: ${known.join(', ')}.`;
}

/** Whether reading `field` is a slip, and not the language or a library asking what kind of object this is. */
export function isMisspelt(field: string | symbol, target: object): field is string {
  return (
    typeof field === 'string' && !(field in target) && /^[a-z]/i.test(field) && field !== 'toJSON' && field !== 'then'
  );
}

/** A misspelt field would otherwise switch a check off in silence. */
export function rejectUnknownFields(
  value: object,
  known: readonly string[],
  kind: string,
  fail: (message: string) => Error = protocolError,
): void {
  for (const field of Object.keys(value)) {
    if (!known.includes(field)) throw fail(unknownName(kind, field, known));
  }
}
