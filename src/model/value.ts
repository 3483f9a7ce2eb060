/**
 * Values are what processes and objects exchange. They are compared by structure, through one canonical text that
 * is also JSON, so it serves as a table key, crosses threads, and goes into results as it is.
 */
import Immutable from 'immutable';
import { protocolError } from './errors.js';
import { factoryOf, ordinalOf } from './record-kinds.js';
import type { Json } from './run.js';
import { createStamps } from './stamps.js';

/** The canonical text of a value: equal values, and only those, have equal texts. */
export type Encoded = string;

/** What a call to a failed object answers. Typed `any`, so that it can be compared with any response. */
// biome-ignore lint/suspicious/noExplicitAny: an object's type does not say whether it may fail
export const FAILED: any = Symbol.for('bivalent.FAILED');

/** Stands for a process in an object's state. It can only be compared, so symmetry reduction may rename it. */
export class Caller {
  static readonly #all: Caller[] = [];
  readonly #index: number;

  private constructor(index: number) {
    this.#index = index;
    Object.freeze(this);
  }

  /** @internal */
  static of(index: number): Caller {
    Caller.#all[index] ??= new Caller(index);
    return Caller.#all[index];
  }

  /** @internal */
  static indexOf(caller: Caller): number {
    return caller.#index;
  }
}

/** Handles, and the other things that stand for themselves, by the name they were declared with. */
export const declaredNames = new WeakMap<object, string>();

export interface Decoding {
  /** Finds what a declared name stands for. */
  resolve?: (name: string) => unknown;
  frozen?: boolean;
  rename?: (process: number) => number;
  /** Builds unordered collections back to front, to find code that depends on their order. */
  reversed?: boolean;
}

export const USE_HEAP =
  'For linked nodes, declare nodes: heap({ value: register(0), next: register(null) }), and make one with ' +
  'yield* nodes.allocate({ value }).';

export const TYPE_AS_VALUE = `An object type such as register(0) is not a value, and only shared() makes an object of it. ${USE_HEAP}`;

const MAX_DEPTH = 500;
const TAG = '{"$":';

function tagged(tag: string, value?: string): Encoded {
  return value === undefined ? `${TAG}"${tag}"}` : `${TAG}"${tag}","value":${value}}`;
}

const UNDEFINED = tagged('undefined');
const HOLE = tagged('hole');

/** A -0 becomes 0, as it does in a Set, since code that computes one seldom means another value. */
export const negativeZeros = { encoded: 0 };

/** The objects that `decode` has made. */
const copies = createStamps<true>();

/** The object literals with a getter or setter, which a copy would lose. */
export const withAccessors = createStamps<true>();

/** Whether `value` came from shared memory, so that its identity means nothing. That of an `immutable` one never does. */
export function isCopy(value: object): boolean {
  return copies.has(value) || isImmutable(value);
}

/** Unlike the library's own test, it reads no field, which a proxy might refuse. */
export function isImmutable(value: unknown): boolean {
  return value instanceof Immutable.Collection || value instanceof Immutable.Record;
}

function refuseField(value: object, kind: string, field: string | undefined): never {
  const advice = Array.isArray(value) ? 'Its indices must be whole numbers from 0. Use a Map.' : 'Use a plain object.';
  throw protocolError(`${kind} with the field "${field}" is not a value, since a copy would lose that. ${advice}`);
}

function byContent(a: Encoded, b: Encoded): number {
  // Only a number begins with a character between the quote and the bracket.
  const x = a[0] > '"' && a[0] < '@' ? Number(a) : Number.NaN;
  const y = b[0] > '"' && b[0] < '@' ? Number(b) : Number.NaN;
  if (Number.isNaN(x) !== Number.isNaN(y)) return Number.isNaN(x) ? 1 : -1;
  return Number.isNaN(x) ? Number(a > b) - Number(a < b) : x - y;
}

const CALLERS = /\{"\$":"caller","value":\d+\}/g;
const CALLER_START = tagged('caller', '').length - 1;

/** Sorting goes by this first, so that the order of a collection says as little as it can about process ids. */
function masked(text: Encoded): string {
  return mentionsCaller(text) ? text.replace(CALLERS, '@') : text;
}

/** Sorts items by their keys: the first that differs decides. */
function sortedBy(items: readonly (readonly [text: Encoded, ...keys: string[]])[]): Encoded {
  const sorted = items.toSorted((a, b) => {
    for (let k = 1; k < a.length; k++) if (a[k] !== b[k]) return byContent(a[k], b[k]);
    return byContent(a[0], b[0]);
  });
  return `[${sorted.map(([text]) => text).join()}]`;
}

function encodeItems(items: Iterable<unknown>, depth: number, ordered: boolean): Encoded {
  if (!ordered)
    return sortedBy(Array.from(items, (item) => encodeAt(item, depth + 1)).map((text) => [text, masked(text)]));
  let text = '';
  for (const item of items) text += text === '' ? encodeAt(item, depth + 1) : `,${encodeAt(item, depth + 1)}`;
  return `[${text}]`;
}

function encodeArray(items: readonly unknown[], depth: number): Encoded {
  let text = '[';
  let present = items.length;
  for (let k = 0; k < items.length; k++) {
    const isHole = items[k] === undefined && !(k in items);
    if (isHole) present--;
    text += (k === 0 ? '' : ',') + (isHole ? HOLE : encodeAt(items[k], depth + 1));
  }
  if (Object.values(items).length > present) refuseField(items, 'An array', Object.keys(items)[present]);
  return `${text}]`;
}

function encodeEntries(entries: Iterable<[unknown, unknown]>, depth: number): Encoded {
  return sortedBy(
    Array.from(entries, (entry) => {
      const [key, value] = [encodeAt(entry[0], depth + 1), encodeAt(entry[1], depth + 1)];
      return [`[${key},${value}]`, masked(key), masked(value)];
    }),
  );
}

/** The keys of a plain object: as it lists them, sorted, and as the text that goes before each value. */
interface Shape {
  readonly listed: readonly string[];
  readonly keys: readonly string[];
  readonly labels: readonly string[];
  readonly hasTagKey: boolean;
}

const MOST_SHAPES = 4096;
/** The last shape with each first key. */
const shapes = new Map<string, Shape>();

function shapeOf(listed: readonly string[]): Shape {
  const known = shapes.get(listed[0]);
  if (known?.listed.length === listed.length && known.listed.every((key, k) => key === listed[k])) return known;
  const keys = listed.toSorted();
  const labels = keys.map((key, k) => `${k === 0 ? '{' : ','}${JSON.stringify(key)}:`);
  const shape = { listed, keys, labels, hasTagKey: keys.includes('$') };
  if (known || shapes.size < MOST_SHAPES) shapes.set(listed[0], shape);
  return shape;
}

function encodeFields(record: Record<string, unknown>, depth: number): Encoded {
  if (Object.getOwnPropertySymbols(record).length > 0) {
    if ('operations' in record && 'initial' in record) throw protocolError(TYPE_AS_VALUE);
    throw protocolError('An object with a symbol such as FAILED for a key is not a value. Use a Map.');
  }
  if (withAccessors.has(record)) throw protocolError('An object with a getter or a setter is not a value.');
  const { keys, labels, hasTagKey } = shapeOf(Object.keys(record));
  const all = Object.getOwnPropertyNames(record);
  if (all.length > keys.length) {
    throw protocolError(`The field "${all.find((key) => !keys.includes(key))}" of a value must be enumerable.`);
  }
  if (Object.getPrototypeOf(record) === null) return tagged('dictionary', encodeEntries(Object.entries(record), depth));
  if (hasTagKey) return tagged('object', encodeEntries(Object.entries(record), depth));
  let text = keys.length === 0 ? '{' : '';
  for (let k = 0; k < keys.length; k++) text += labels[k] + encodeAt(record[keys[k]], depth + 1);
  return `${text}}`;
}

function encodeImmutable(value: object, depth: number): Encoded | undefined {
  if (Immutable.isList(value)) return tagged('immutable.List', encodeItems(value, depth, true));
  if (Immutable.isStack(value)) return tagged('immutable.Stack', encodeItems(value, depth, true));
  if (Immutable.isOrderedSet(value)) return tagged('immutable.OrderedSet', encodeItems(value, depth, true));
  if (Immutable.isSet(value)) return tagged('immutable.Set', encodeItems(value, depth, false));
  if (Immutable.isOrderedMap(value)) return tagged('immutable.OrderedMap', encodeItems(value, depth, true));
  if (Immutable.isMap(value)) return tagged('immutable.Map', encodeEntries(value, depth));
  if (!Immutable.isRecord(value)) return undefined;
  if (Object.getPrototypeOf(Object.getPrototypeOf(value)) !== Immutable.Record.prototype) return undefined;
  const ordinal = ordinalOf(value.constructor);
  const parts = [value.clear().toObject(), value.toObject(), ...(ordinal === 0 ? [] : [ordinal])];
  return tagged('immutable.Record', encodeItems(parts, depth, true));
}

function encodeObject(value: object, depth: number): Encoded {
  if (depth > MAX_DEPTH) throw protocolError(`A value contains itself, or is nested more than ${MAX_DEPTH} deep.`);
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Array.prototype) return encodeArray(value as unknown[], depth);
  const name = declaredNames.get(value);
  if (name !== undefined) return tagged('shared', JSON.stringify(name));
  if (prototype === Object.prototype || prototype === null) {
    return encodeFields(value as Record<string, unknown>, depth);
  }
  if (prototype === Set.prototype || prototype === Map.prototype) {
    for (const field in value) refuseField(value, 'A Set or Map', field);
    if (prototype === Set.prototype) return tagged('Set', encodeItems(value as Set<unknown>, depth, false));
    return tagged('Map', encodeEntries(value as Map<unknown, unknown>, depth));
  }
  if (value instanceof Caller) return tagged('caller', String(Caller.indexOf(value)));
  return encodeImmutable(value, depth) ?? notAValue(value);
}

function notAValue(value: unknown): never {
  const kind = typeof value === 'object' ? value?.constructor?.name || 'generator' : typeof value;
  if (kind === 'Action' || kind === 'generator') throw protocolError('A call is used as a value. Is a yield* missing?');
  throw protocolError(
    `A ${kind} cannot be shared, returned or used as an input. ` +
      'Values are primitives, arrays, plain objects, Map, Set, handles and the immutable collections.' +
      (typeof value === 'object' ? ` ${USE_HEAP}` : ''),
  );
}

function encodeAt(value: unknown, depth: number): Encoded {
  switch (typeof value) {
    case 'number':
      if (Object.is(value, -0)) negativeZeros.encoded++;
      return Number.isFinite(value) ? String(value) : tagged('number', `"${value}"`);
    case 'boolean':
      return String(value);
    case 'string':
      return JSON.stringify(value);
    case 'undefined':
      return UNDEFINED;
    case 'bigint':
      return tagged('bigint', `"${value}"`);
    case 'object':
      return value === null ? 'null' : encodeObject(value, depth);
    case 'symbol': {
      if (value === FAILED) return tagged('FAILED');
      const key = Symbol.keyFor(value);
      if (key === undefined) throw protocolError(`Write Symbol.for("${value.description}") to share a symbol.`);
      return tagged('symbol', JSON.stringify(key));
    }
    default:
      return notAValue(value);
  }
}

export function encode(value: unknown): Encoded {
  return encodeAt(value, 0);
}

/** The text of a value, less which factory each Record came from. */
function withoutKinds(text: Encoded): Encoded {
  const blur = (_: string, json: Json) => {
    const { $: tag, value } = (json ?? {}) as { $?: Json; value: Json[] };
    return tag === 'immutable.Record' ? { $: tag, value: value.slice(0, 2) } : json;
  };
  return JSON.stringify(JSON.parse(text, blur));
}

/** Whether two values have the same structure. As in `immutable`, the factory of a Record is no part of that. */
export function equals(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  const [x, y] = [encode(a), encode(b)];
  return x === y || (x.includes(`${TAG}"immutable.Record"`) && withoutKinds(x) === withoutKinds(y));
}

export function mentionsCaller(text: Encoded): boolean {
  return text.includes(`${TAG}"caller"`);
}

/** A value, with process p called `rename(p)`. */
export function renameCallers(
  text: Encoded,
  rename: (process: number) => number,
  resolve: Decoding['resolve'],
): Encoded {
  if (!mentionsCaller(text)) return text;
  if (mentionsUnordered(text)) return encode(decode(text, { resolve, rename }));
  return text.replace(CALLERS, (caller) => tagged('caller', `${rename(Number(caller.slice(CALLER_START, -1)))}`));
}

export function mentionsUnordered(text: Encoded): boolean {
  return text.includes(TAG) && /\{"\$":"(immutable\.)?(Set|Map)"/.test(text);
}

export function refuseMutation(): never {
  throw new TypeError('Cannot assign to a read only property of a Map or Set');
}

/** `Object.freeze` that also stops the methods of a Map or Set. */
export function lock<T extends object>(value: T): T {
  if ((value instanceof Map || value instanceof Set) && Object.isExtensible(value)) {
    for (const method of [value instanceof Map ? 'set' : 'add', 'delete', 'clear']) {
      Object.defineProperty(value, method, { value: refuseMutation });
    }
  }
  return Object.freeze(value);
}

export function isLocked(collection: object): boolean {
  return (collection as Set<unknown>).clear === refuseMutation;
}

function finish<T extends object>(copy: T, how: Decoding): T {
  copies.set(copy, true);
  return how.frozen ? lock(copy) : copy;
}

type Entries = [string, unknown][];

function reviveTagged(tag: string, json: Json, how: Decoding): unknown {
  const items = () => (json as Json[]).map((item) => revive(item, how));
  const unordered = () => (how.reversed ? items().reverse() : items());
  switch (tag) {
    case 'undefined':
      return undefined;
    case 'FAILED':
      return FAILED;
    case 'number':
      return Number(json);
    case 'bigint':
      return BigInt(json as string);
    case 'symbol':
      return Symbol.for(json as string);
    case 'caller':
      return Caller.of(how.rename ? how.rename(json as number) : (json as number));
    case 'shared':
      if (!how.resolve) throw protocolError(`The handle ${json} cannot be used here.`);
      return how.resolve(json as string);
    case 'object':
      return finish(Object.fromEntries(unordered() as Entries), how);
    case 'dictionary':
      return finish(Object.setPrototypeOf(Object.fromEntries(unordered() as Entries), null), how);
    case 'Set':
      return finish(new Set(unordered()), how);
    case 'Map':
      return finish(new Map(unordered() as Entries), how);
    case 'immutable.List':
      return Immutable.List(items());
    case 'immutable.Stack':
      return Immutable.Stack(items());
    case 'immutable.OrderedSet':
      return Immutable.OrderedSet(items());
    case 'immutable.Set':
      return Immutable.Set(unordered());
    case 'immutable.OrderedMap':
      return Immutable.OrderedMap(items() as Entries);
    case 'immutable.Map':
      return Immutable.Map(unordered() as Entries);
    case 'immutable.Record': {
      const [defaults, fields, ordinal = 0] = items() as [object, object, number?];
      return factoryOf(encode(defaults), ordinal, defaults, how.resolve)(fields);
    }
    default:
      throw protocolError(`Unknown kind of value "${tag}".`);
  }
}

/** Turns freshly parsed JSON into the value, in place. */
function revive(json: Json, how: Decoding): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) {
    for (let i = 0; i < json.length; i++) {
      if (typeof json[i] !== 'object') continue;
      if ((json[i] as { $?: Json } | null)?.$ === 'hole') delete json[i];
      else json[i] = revive(json[i], how) as Json;
    }
    return finish(json, how);
  }
  if (typeof json.$ === 'string') return reviveTagged(json.$, json.value, how);
  for (const key in json) if (typeof json[key] === 'object') json[key] = revive(json[key], how) as Json;
  return finish(how.reversed ? Object.fromEntries(Object.entries(json).reverse()) : json, how);
}

/** A fresh copy of the value. Its maps, sets and fields are in canonical order. */
export function decode(text: Encoded, how: Decoding = {}): unknown {
  return revive(JSON.parse(text), how);
}

/** The form that results use. "No value" is `null` there. */
export function toJson(text: Encoded): Json {
  return text === UNDEFINED ? null : JSON.parse(text);
}
