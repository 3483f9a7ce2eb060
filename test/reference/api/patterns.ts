/** Patterns of identified channels. A filter is `{ pattern, from? }`, where `from` is a Set of processes. */
import { equals } from '../values.js';

const isRecord = (value) => value?.constructor === Object;

function matches(pattern, message) {
  if (Array.isArray(pattern)) return pattern.some((one) => matches(one, message));
  if (!isRecord(pattern)) return equals(pattern, message);
  return Object.keys(pattern).every((field) => equals(pattern[field], message[field]));
}

export const filterOf = ({ processes }, pattern = {}, { from } = {}) => ({
  pattern,
  from: from === undefined ? undefined : new Set([from].flat().map((id) => processes[id])),
});

export const admits = (filter, { from, message }) =>
  (filter.from?.has(from) ?? true) && matches(filter.pattern, message);

/** Whether both admit some message. If any does, then one of the patterns does, or the two put together. */
export function overlap({ processes }, a, b) {
  const messages = [a.pattern].flat().flatMap((x) => [b.pattern].flat().flatMap((y) => [x, y, { ...x, ...y }]));
  return messages.some((message) => processes.some((from) => [a, b].every((one) => admits(one, { from, message }))));
}
