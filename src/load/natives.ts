/** Stand-ins for the built-in functions that go by identity, hide state, or get round a frozen object. */
import assert from 'node:assert';
import { types } from 'node:util';
import Immutable from 'immutable';
import { protocolError } from '../model/errors.js';
import { refuse } from '../model/guard.js';
import { createStamps } from '../model/stamps.js';
import { declaredNames, encode, isCopy, isImmutable, isLocked, refuseMutation } from '../model/value.js';
import { areTwins, isCopyable, refuseTwins, USE_EQUALS } from './identity.js';

// biome-ignore lint/suspicious/noExplicitAny: any receiver and arguments
type Native = (this: any, ...args: any[]) => unknown;

/** Runs in place of `native`. */
// biome-ignore lint/suspicious/noExplicitAny: any receiver
type Guard = (native: Native, receiver: any, args: unknown[], name: string) => unknown;

/** What each bound function and proxy of the protocol's was made from. */
export const ingredients = createStamps<readonly unknown[]>();

/** For each WeakMap or WeakSet declared outside the processes: whether a key is declared there too. */
export const weakLocks = new WeakMap<object, (key: unknown) => boolean>();

const KEY_ADVICE = 'Use a number or a text as the key, or keep an array and search it with equals().';

function assertNoTwin(members: Iterable<unknown>, sought: unknown, name: string, advice: string): void {
  if (!isCopyable(sought)) return;
  for (const member of members) {
    if (areTwins(member, sought) && !(isImmutable(member) && advice === IN_IMMUTABLE && Immutable.is(member, sought))) {
      refuseTwins(`meet in ${name}()`, advice);
    }
  }
}

function nativeKeys(collection: unknown): Iterable<unknown> {
  if (types.isMap(collection)) return Map.prototype.keys.call(collection);
  if (types.isSet(collection)) return Set.prototype.keys.call(collection);
  return Immutable.isSet(collection) || Immutable.isMap(collection) ? collection.keys() : [];
}

/** Gives `made`, unless it is a Set or Map with two keys that only copying tells apart. */
export function withDistinctKeys<T>(made: T): T {
  if (!(made instanceof Set || made instanceof Map || isImmutable(made))) return made;
  const byText = new Map<string, object[]>();
  for (const key of nativeKeys(made)) {
    const text = isCopyable(key) ? textOf(key) : undefined;
    if (text === undefined) continue;
    const equal = byText.get(text) ?? [];
    if (equal.some((other) => areTwins(other, key))) refuseTwins('become keys of one Set or Map', KEY_ADVICE);
    byText.set(text, [...equal.slice(0, 1), key as object]);
  }
  return made;
}

function textOf(value: object): string | undefined {
  try {
    return encode(value);
  } catch {
    return undefined;
  }
}

const searching: Guard = (native, items, args, name) => {
  const found = native.apply(items, args) as number | boolean;
  if (!isCopyable(args[0])) return found;
  // A twin matters only if it comes before what was found.
  const all = Array.from(items);
  const passed =
    found === true
      ? []
      : found === false || found < 0
        ? all
        : name === 'indexOf'
          ? all.slice(0, found)
          : all.slice(found);
  assertNoTwin(passed, args[0], name, 'Use some() or findIndex() with equals().');
  return found;
};

const keyed =
  (has: Native): Guard =>
  (native, collection, args, name) => {
    if (name !== 'has' && name !== 'get' && isLocked(collection)) refuseMutation();
    if (isCopyable(args[0]) && !has.call(collection, args[0]))
      assertNoTwin(nativeKeys(collection), args[0], name, KEY_ADVICE);
    return native.apply(collection, args);
  };

export function assertWeakKey(key: unknown): void {
  if (isCopyable(key) && isCopy(key)) {
    refuse(protocolError(`A value is copied whenever it is shared, so it cannot be the key of a WeakMap or WeakSet.`));
  }
}

const weaklyKeyed: Guard = (native, collection, args, name) => {
  assertWeakKey(args[0]);
  if (name !== 'has' && name !== 'get' && weakLocks.get(collection)?.(args[0])) refuseMutation();
  return native.apply(collection, args);
};

const ofTwoSets: Guard = (native, set, args, name) => {
  for (const key of nativeKeys(args[0])) if (!set.has(key)) assertNoTwin(nativeKeys(set), key, name, KEY_ADVICE);
  return native.apply(set, args);
};

const ofTwoValues: Guard = (native, receiver, args, name) => {
  assertNoTwin([args[0]], args[1], name, USE_EQUALS);
  return native.apply(receiver, args);
};

const making: Guard = (native, receiver, args) => withDistinctKeys(native.apply(receiver, args));

const binding: Guard = (native, target, args) => {
  const bound = native.apply(target, args) as object;
  ingredients.set(bound, [target, ...args]);
  return bound;
};

const writing: Guard = (native, receiver, args, name) => {
  if (native.apply(receiver, args)) return true;
  throw new TypeError(`Reflect.${name}() cannot change a read only property`);
};

/** An `immutable` collection compares others by value, but the arrays and plain objects inside them by identity. */
const IN_IMMUTABLE = 'Arrays and plain objects go by identity even there. Use a List or a Record in their place.';

const ofTwoImmutables: Guard = (native, receiver, args, name) => {
  assertNoTwin([args[0]], args[1], name, IN_IMMUTABLE);
  return native.apply(receiver, args);
};

const BY_KEY = ['has', 'get', 'set', 'add', 'delete', 'remove', 'update'];
const BY_VALUE = ['includes', 'contains', 'indexOf', 'lastIndexOf', 'keyOf', 'lastKeyOf'];
const BY_PATH = ['getIn', 'hasIn', 'setIn', 'updateIn', 'deleteIn', 'removeIn', 'mergeIn', 'mergeDeepIn'];
const IN_BULK = ['subtract', 'intersect', 'isSubset', 'isSuperset', 'deleteAll', 'removeAll'];
const MAKERS = [
  ...[
    'toSet',
    'toOrderedSet',
    'toMap',
    'toOrderedMap',
    'union',
    'concat',
    'merge',
    'mergeWith',
    'mergeDeep',
    'mergeDeepWith',
  ],
  ...['map', 'flatMap', 'flatten', 'flip', 'mapKeys', 'mapEntries', 'groupBy', 'countBy', 'of', 'fromKeys'],
];

/** The methods of `immutable` that compare. */
export const IMMUTABLE_METHODS: ReadonlySet<string> = new Set([
  ...BY_KEY,
  ...BY_VALUE,
  ...BY_PATH,
  ...IN_BULK,
  ...MAKERS,
  'equals',
]);

const onImmutable: Guard = (native, collection, args, name) => {
  const [first] = args;
  const look = (members: Iterable<unknown>, sought: unknown) => assertNoTwin(members, sought, name, IN_IMMUTABLE);
  const finite = Immutable.isCollection(collection) && Reflect.get(collection, 'size') !== Number.POSITIVE_INFINITY;
  if (name === 'equals') look([collection], first);
  else if (BY_KEY.includes(name)) look(nativeKeys(collection), first);
  else if (BY_VALUE.includes(name) && finite) look(collection.values(), first);
  else if (BY_PATH.includes(name)) {
    let level = collection;
    for (const key of first as Iterable<unknown>) {
      look(nativeKeys(level), key);
      level = Object(level) === level ? Immutable.get(level, key) : undefined;
    }
  } else if (IN_BULK.includes(name) && finite) {
    // An iterator can be read only once.
    const lists = args.map((list) => (Immutable.isCollection(list) ? list : [...(list as Iterable<unknown>)]));
    const members = [...(name.endsWith('All') ? collection.keys() : collection.values())];
    for (const list of lists) for (const sought of list.values()) look(members, sought);
    return native.apply(collection, lists);
  }
  const result = native.apply(collection, args);
  return MAKERS.includes(name) ? withDistinctKeys(result) : result;
};

const standIns = new Map<unknown, Native>();
const names = new Set<string>();

function guard(owner: object, label: string, methods: string, how: Guard): void {
  for (const name of methods.split(' ')) {
    const native = Reflect.get(owner, name);
    names.add(name);
    // Node 20 lacks some of them.
    if (typeof native !== 'function' || standIns.has(native)) continue;
    const standIn: Native = function (...args) {
      return how(native, this, args, name);
    };
    declaredNames.set(Object.defineProperty(standIn, 'name', { value: name }), `[${label}.${name}]`);
    standIns.set(native, standIn);
  }
}

guard(Array.prototype, 'Array', 'includes indexOf lastIndexOf', searching);
guard(Set.prototype, 'Set', 'has add delete clear', keyed(Set.prototype.has));
guard(Map.prototype, 'Map', 'has get set delete clear getOrInsert getOrInsertComputed', keyed(Map.prototype.has));
guard(WeakSet.prototype, 'WeakSet', 'has add delete', weaklyKeyed);
guard(WeakMap.prototype, 'WeakMap', 'has get set delete getOrInsert getOrInsertComputed', weaklyKeyed);
guard(Set.prototype, 'Set', 'union intersection difference symmetricDifference', ofTwoSets);
guard(Set.prototype, 'Set', 'isSubsetOf isSupersetOf isDisjointFrom', ofTwoSets);
guard(Map, 'Map', 'groupBy', making);
guard(Object, 'Object', 'is', ofTwoValues);
guard(assert, 'assert', 'equal notEqual strictEqual notStrictEqual', ofTwoValues);
guard(Function.prototype, 'Function', 'bind', binding);
guard(Reflect, 'Reflect', 'set deleteProperty defineProperty setPrototypeOf', writing);
guard(Immutable, 'immutable', 'is', ofTwoImmutables);
for (const kind of ['Set', 'OrderedSet', 'Map', 'OrderedMap'] as const) {
  guard(Immutable[kind], `immutable.${kind}`, 'of fromKeys', making);
}

/** The names under which code can reach a function that has a stand-in. */
export const NATIVE_METHODS: ReadonlySet<string> = names;

/** What the protocol gets when it reads `value` from a field or a module. */
export function standInFor(value: unknown): unknown {
  return (typeof value === 'function' && standIns.get(value)) || value;
}

const METHODS: ProxyHandler<[receiver: object]> = {
  get([receiver], name) {
    const method = Reflect.get(receiver, name);
    if (typeof method !== 'function') return method;
    if (isImmutable(receiver) && IMMUTABLE_METHODS.has(name as string)) {
      return (...args: unknown[]) => onImmutable(method, receiver, args, name as string);
    }
    const standIn = standIns.get(method) ?? method;
    return (...args: unknown[]) => Reflect.apply(standIn, receiver, args);
  },
};

/** Stands in for `receiver` in a method call, if the method may have a stand-in. */
export function receiverFor(receiver: unknown): unknown {
  const guarded =
    Array.isArray(receiver) ||
    typeof receiver === 'function' ||
    receiver instanceof Map ||
    receiver instanceof Set ||
    receiver instanceof WeakMap ||
    receiver instanceof WeakSet ||
    receiver === Reflect ||
    isImmutable(receiver);
  return guarded ? new Proxy([receiver as object], METHODS) : receiver;
}
