/**
 * Values are copied when they are shared, so their identity is lost. Code that goes by identity would find two equal
 * values different where its reader expects them to be one, and which is meant cannot be known. So that is refused.
 */
import { BivalentError, protocolError } from '../model/errors.js';
import { refuse } from '../model/guard.js';
import { declaredNames, equals, isCopy, isImmutable, USE_HEAP } from '../model/value.js';

const QUICK_DEPTH = 4;
const VALUE_PROTOTYPES = new Set([Object.prototype, Array.prototype, Set.prototype, Map.prototype, null]);

/** Whether it is of a kind that gets copied. */
export function isCopyable(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return (VALUE_PROTOTYPES.has(Object.getPrototypeOf(value)) && !declaredNames.has(value)) || isImmutable(value);
}

/** Most pairs differ at once, and need not be encoded. */
function clearlyDiffer(a: unknown, b: unknown, depth: number): boolean {
  if (Object.is(a, b) || a === b || depth === 0) return false;
  if (!isCopyable(a) || !isCopyable(b) || Array.isArray(a) !== Array.isArray(b)) return true;
  if (isImmutable(a)) return false;
  if (Array.isArray(a)) {
    return (
      a.length !== (b as unknown[]).length || a.some((item, k) => clearlyDiffer(item, (b as unknown[])[k], depth - 1))
    );
  }
  return Object.keys(a).some((key) => {
    const [own, other] = [Object.getOwnPropertyDescriptor(a, key), Object.getOwnPropertyDescriptor(b, key)];
    return !other || clearlyDiffer(own?.value, other.value, depth - 1);
  });
}

function areEqualValues(a: object, b: object): boolean {
  try {
    return !clearlyDiffer(a, b, QUICK_DEPTH) && equals(a, b);
  } catch {
    return false;
  }
}

/**
 * Keys leave out which variables hold copies, since that would multiply the states. It starts to matter only once a
 * process tells two equal objects of its own apart, as it could not if one were a copy. This error says so.
 */
const COPIES_MATTER = 'Local states must tell copies from other objects.';

export function copiesMatter(): BivalentError {
  return protocolError(COPIES_MATTER);
}

export function isCopiesMatter(error: unknown): boolean {
  return error instanceof BivalentError && error.message === COPIES_MATTER;
}

let watching = false;

/** Runs the code of a process. With `unmarked`, its key does not show which of its objects are copies. */
export function comparing<T>(unmarked: boolean, code: () => T): T {
  watching = unmarked;
  try {
    return code();
  } finally {
    watching = false;
  }
}

/** Whether two objects that are not the same one differ only by having been copied. */
export function areTwins(a: unknown, b: unknown): boolean {
  if (a === b || !isCopyable(a) || !isCopyable(b)) return false;
  const copied = isCopy(a) || isCopy(b);
  if (!(copied || watching) || !areEqualValues(a, b)) return false;
  return copied || refuse(copiesMatter());
}

export function refuseTwins(how: string, advice: string): never {
  const cause = 'which tells them apart, since a value is copied whenever it is shared';
  return refuse(protocolError(`Two equal values ${how}, ${cause}. ${advice}`));
}

/** For the target of an assignment that nothing reads afterwards. */
export function unlessCopy(target: unknown): unknown {
  if (!isCopyable(target) || !isCopy(target)) return target;
  return refuse(
    protocolError(`This changes a copy of what was read, which is never used again. Write it back. ${USE_HEAP}`),
  );
}

export const USE_EQUALS = "Use equals(a, b) from 'bivalent'.";

const BY_OPERATOR = 'are compared with === or !==';

export function isSame(a: unknown, b: unknown): boolean {
  return a === b || (areTwins(a, b) && refuseTwins(BY_OPERATOR, USE_EQUALS));
}

export function isLooselySame(a: unknown, b: unknown): boolean {
  // biome-ignore lint/suspicious/noDoubleEquals: it stands in for that operator
  return a == b || (areTwins(a, b) && refuseTwins('are compared with == or !=', USE_EQUALS));
}

/** Gives the test of a `case`, which is about to be compared with the subject of its `switch`. */
export function caseOf(subject: unknown, test: unknown): unknown {
  return areTwins(subject, test) ? refuseTwins('are compared by switch', USE_EQUALS) : test;
}

/** `a === b || rest()` if `settling` is true, else `a !== b && rest()`. Where both readings agree, none is refused. */
export function shortCut(settling: boolean, a: unknown, b: unknown, rest: () => unknown): unknown {
  if (a === b) return settling;
  const twins = areTwins(a, b);
  const answer = rest();
  return twins && answer !== settling ? refuseTwins(BY_OPERATOR, USE_EQUALS) : answer;
}
