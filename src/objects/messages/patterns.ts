/** Patterns say which messages a wait is about. They are values, so a call can be tabulated by what matches. */
import { protocolError } from '../../model/errors.js';
import { showValue } from '../../model/show.js';
import { equals } from '../../model/value.js';

type Fields = Readonly<Record<string, unknown>>;

const isRecord = (value: unknown): value is Fields => value?.constructor === Object;

function alternativesOf(pattern: unknown): readonly unknown[] {
  return Array.isArray(pattern) ? pattern : [pattern];
}

function differ(one: Fields, other: Fields, field: string): boolean {
  return Object.hasOwn(other, field) && !equals(one[field], other[field]);
}

function contradicts(one: Fields, other: Fields): boolean {
  return Object.keys(one).some((field) => differ(one, other, field));
}

/** Whether a field of a pattern differs from the message's, and would match it as a pattern of its own. */
function isNested(wanted: unknown, found: unknown): boolean {
  if (Array.isArray(wanted)) return !Array.isArray(found) && wanted.some((one) => equals(one, found));
  if (!isRecord(wanted) || !isRecord(found) || equals(wanted, found)) return false;
  const fields = Object.keys(wanted);
  return fields.length > 0 && fields.every((field) => equals(wanted[field], found[field]));
}

/** Where a pattern is likely to be a slip, it gives the reason, since a wait that never ends would hide runs. */
function compare(pattern: unknown, message: unknown): boolean | string {
  if (isRecord(pattern) && Object.keys(pattern).length === 0) return true;
  if (Array.isArray(message) && !Array.isArray(pattern))
    return 'A list of patterns means any of them, so put a message that is an array in a list, or send records.';
  if (!isRecord(pattern) || !isRecord(message)) {
    const mayBeField = isRecord(message) && Object.values(message).some((value) => equals(value, pattern));
    return mayBeField ? "A pattern for a record names its fields, as in { type: 'ack' }." : equals(pattern, message);
  }
  const differing = Object.keys(pattern).filter((field) => differ(pattern, message, field));
  if (differing.some((field) => !isNested(pattern[field], message[field]))) return false;
  if (differing.length > 0)
    return `The field "${differing[0]}" is compared as a whole. Give all of it, or a list of patterns with one for each value.`;
  const missing = Object.keys(pattern).find((field) => !Object.hasOwn(message, field));
  return missing === undefined || `The message has no field "${missing}", and no other field rules it out.`;
}

/** A record matches the messages that have its fields, a list what any item does, and another value itself. */
export function matches(pattern: unknown, message: unknown): boolean {
  const results = alternativesOf(pattern).map((one) => compare(one, message));
  const doubt = results.find((result) => typeof result === 'string');
  if (results.includes(true) || !doubt) return results.includes(true);
  throw protocolError(`The pattern ${showValue(pattern)} meets the message ${showValue(message)}. ${doubt}`);
}

/** Whether some message could match both. */
export function overlap(first: unknown, second: unknown): boolean {
  const isAny = (pattern: unknown) => equals(pattern, {});
  const meet = (a: unknown, b: unknown) =>
    isRecord(a) && isRecord(b) ? !contradicts(a, b) : isAny(a) || isAny(b) || equals(a, b);
  return alternativesOf(first).some((a) => alternativesOf(second).some((b) => meet(a, b)));
}
