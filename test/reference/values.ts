/** The reference's own notion of equal values. */
import Immutable from 'immutable';

export const [FAILED, JUNK, NO_ANSWER, VIOLATED] = ['failed', 'junk', 'no answer', 'violated'].map(Symbol);

/** The name of each handle. */
export const handleNames = new WeakMap();

export const callerOf = (process) => Symbol.for(`caller ${process}`);

const keysOf = (items, permutation) => [...items].map((item) => keyOf(item, permutation));

/** Equal for equal values only. With `permutation`, process p is written as process `permutation[p]`. */
export function keyOf(value, permutation?) {
  if (typeof value === 'symbol') {
    const caller = permutation && /^caller (\d+)$/.exec(value.description);
    return String(caller ? callerOf(permutation[caller[1]]) : value);
  }
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (handleNames.has(value)) return `<${handleNames.get(value)}>`;
  if (Array.isArray(value)) return `[${keysOf(value, permutation)}]`;
  if (Immutable.isRecord(value)) return `Record${keyOf(value.toObject(), permutation)}`;
  if (!(Symbol.iterator in value))
    return `{${Object.keys(value)
      .sort()
      .map((field) => `${field.length}${field}:${keyOf(value[field], permutation)}`)}}`;
  const kind = Immutable.isCollection(value) ? `immutable ${/^\w+/.exec(value.toString())}` : value.constructor.name;
  return `${kind}(${Immutable.isOrdered(value) ? keysOf(value, permutation) : keysOf(value, permutation).sort()})`;
}

export const equals = (a, b) => keyOf(a) === keyOf(b);

/** A process may change what it is given, and that must not reach anyone else. */
export function copyOf(value) {
  if (typeof value !== 'object' || value === null || handleNames.has(value)) return value;
  if (Immutable.isImmutable(value)) return value;
  if (Array.isArray(value)) return Object.assign(Array(value.length), copyOf({ ...value }));
  if (value instanceof Set) return new Set(copyOf([...value]));
  if (value instanceof Map) return new Map(copyOf([...value]));
  return mapValues(value, copyOf);
}

export function product(lists) {
  return lists.reduce((rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])), [[]]);
}

export const subsets = (items) => product(items.map((item) => [[], [item]])).map((picks) => picks.flat());

export function permutations(items) {
  if (items.length === 0) return [[]];
  return items.flatMap((item, index) => permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));
}

export const distinct = (items) => [...new Map(items.map((item) => [keyOf(item), item])).values()];

export const sorted = (items) =>
  items
    .map((item) => [keyOf(item), item])
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, item]) => item);

export const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
