/** Takes one object of a running protocol apart, one level deep, or says why it cannot be seen through. */
import { types } from 'node:util';
import Immutable from 'immutable';
import { Action } from '../model/action.js';
import { tick } from '../model/guard.js';
import { isRecordFactory, isSubstitute, ordinalOf, type RecordFactory } from '../model/record-kinds.js';
import { Caller } from '../model/value.js';
import { Cursor, isImmutableCollection } from './cursors.js';
import { ingredients } from './natives.js';
import {
  closures,
  frameOf,
  isTracked,
  privateReaders,
  type Scope,
  TRACKED_GENERATOR,
  toldToReturn,
  Unseen,
} from './runtime.js';

export interface Anatomy {
  /** With the scope and the parts, this fixes how the object behaves. */
  readonly tag: string;
  readonly parts: readonly unknown[];
  readonly scope?: Scope;
  /** Set if the object holds more than is shown: what it is, for the warning. */
  readonly opaque?: string;
  /** Unset for generators, actions and `immutable` collections, which keep bookkeeping in their own fields. */
  readonly freezable?: boolean;
}

const BUILT_IN_PROTOTYPES = new Map<unknown, string>([
  [null, 'N'],
  [Object.prototype, 'O'],
  [Array.prototype, 'A'],
  [Map.prototype, 'M'],
  [Set.prototype, 'S'],
  [Function.prototype, 'F'],
  // What the constructors of their subclasses inherit from.
  [Array, 'FA'],
  [Map, 'FM'],
  [Set, 'FS'],
  [Object.getPrototypeOf(function* () {}), 'G'],
]);

const UNINITIALIZED = Symbol.for('bivalent.uninitialized');

export function readSlot({ access }: Scope, k: number): unknown {
  try {
    return access(k);
  } catch {
    return UNINITIALIZED;
  }
}

export function isInitialized(value: unknown): boolean {
  return value !== UNINITIALIZED;
}

function hidden(what: string): Anatomy {
  return { tag: '?', parts: [], opaque: `a variable holds ${what}` };
}

/** Whether instances get their behaviour from a class or an object of the protocol's, not from native code. */
function isOwnPrototype(prototype: object): boolean {
  return (
    closures.has(prototype) ||
    (typeof prototype !== 'function' &&
      Object.values(Object.getOwnPropertyDescriptors(prototype))
        .flatMap(({ value, get, set }) => [value, get, set])
        .every((member) => typeof member !== 'function' || closures.has(member)))
  );
}

function properties(value: object, parts: unknown[]): string {
  let flags = Object.isExtensible(value) ? '' : '!';
  for (const key of Reflect.ownKeys(value)) {
    tick();
    const {
      value: field,
      get,
      set,
      writable,
      enumerable,
      configurable,
    } = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    if (field === TRACKED_GENERATOR) continue;
    if (writable === undefined) parts.push(key, get, set);
    else parts.push(key, field);
    if (!(writable && enumerable && configurable))
      flags += `${parts.length}${Number(writable)}${+!enumerable}${+!configurable}.`;
  }
  return flags;
}

/** The private fields that the classes on its prototype chain have given to `value`. */
export function privateFields(value: object): unknown[] {
  const fields: unknown[] = [];
  for (let owner = value; owner !== null; owner = Object.getPrototypeOf(owner)) {
    for (const field of privateReaders.get(owner)?.(value) ?? []) fields.push(field.length, ...field);
  }
  return fields;
}

function ordinary(value: object): Anatomy {
  const prototype = Object.getPrototypeOf(value);
  for (let link = prototype; !BUILT_IN_PROTOTYPES.has(link); link = Object.getPrototypeOf(link)) {
    if (!isOwnPrototype(link)) return hidden(`a ${value.constructor?.name || 'native iterator'}`);
  }
  const builtIn = BUILT_IN_PROTOTYPES.get(prototype);
  const parts: unknown[] = builtIn ? [] : [prototype];
  const flags = properties(value, parts);
  const counts = [parts.length];
  counts.push(parts.push(...privateFields(value)));
  if (types.isMap(value)) for (const entry of Map.prototype.entries.call(value)) parts.push(...entry);
  if (types.isSet(value)) for (const member of Set.prototype.values.call(value)) parts.push(member);
  const closure = closures.get(value);
  const tag = `${builtIn ?? 'P'}${Array.isArray(value) ? 'a' : ''}${flags}/${counts}${closure?.member ?? ''}`;
  return { tag, parts, scope: closure, freezable: true };
}

function immutableKind(value: Immutable.Collection<unknown, unknown>): string {
  const { isList, isStack, isSet, isSeq, isOrdered } = Immutable;
  if (isSeq(value)) return 'Range';
  const kind = isList(value) ? 'List' : isStack(value) ? 'Stack' : isSet(value) ? 'Set' : 'Map';
  return `${kind}${Number(isOrdered(value))}${/Set|Map/.test(kind) && !isOrdered(value) ? layoutOf(value) : ''}`;
}

interface HashMap {
  readonly _map?: HashMap;
  readonly _root?: { readonly entries?: unknown; readonly keyHash?: number };
}

/** A Set or Map lists new members last until it has once been large, and by their hash from then on. */
function layoutOf(collection: object): string {
  const root = ((collection as HashMap)._map ?? (collection as HashMap))._root;
  return !root || (root.entries && root.keyHash === undefined) ? '' : 'hashed';
}

function recordKind(factory: RecordFactory): Anatomy {
  const record = factory();
  const methods = Object.entries(factory.prototype).filter(([, member]) => closures.has(member as object));
  const name = Immutable.Record.getDescriptiveName(record);
  const parts = [name, ordinalOf(factory), isSubstitute(factory), ...[...record.toSeq().entries(), ...methods].flat()];
  return { tag: 'kind', parts };
}

export function anatomyOf(value: object): Anatomy {
  const made = ingredients.get(value);
  if (types.isProxy(value)) return made ? { tag: 'proxy', parts: made } : hidden('a Proxy');
  if (made) {
    const parts = [made.length, ...made];
    return { tag: `bound${properties(value, parts)}`, parts, freezable: true };
  }
  if (isRecordFactory(value)) return recordKind(value);
  if (Object.getPrototypeOf(value) === Array.prototype) {
    const items = value as unknown[];
    const keys = Reflect.ownKeys(items);
    if (keys.length === items.length + 1 && keys.at(-1) === 'length' && Object.isExtensible(items)) {
      return { tag: '', parts: items, freezable: true };
    }
  }
  if (typeof value === 'function' && !closures.has(value)) return hidden(`the function ${value.name}`);
  if (isTracked(value)) {
    const frame = frameOf(value);
    if (frame === undefined) return hidden('a generator that has not started');
    if (toldToReturn.has(value)) return hidden('a generator that has been told to return');
    if (Object.keys(value).length > 0) return hidden('a generator with fields of its own');
    return frame === null ? { tag: 'ended', parts: [] } : { tag: 'g', parts: [frame.inner], scope: frame };
  }
  if (value instanceof Action) {
    const { request } = value;
    if (request.kind !== 'call') return { tag: 'action', parts: [request] };
    return { tag: 'call', parts: [request.object.name, request.operation, request.timing, ...request.args] };
  }
  if (value instanceof Unseen) return { tag: '?', parts: [], opaque: value.reason };
  if (value instanceof Cursor) return { tag: 'cursor', parts: value.parts() };
  if (value instanceof Caller) return { tag: 'caller', parts: [Caller.indexOf(value)] };
  if (Immutable.isImmutable(value)) {
    if ((value as { __ownerID?: unknown }).__ownerID) return hidden('a mutable copy of an immutable collection');
    const plainRecord = Object.getPrototypeOf(Object.getPrototypeOf(value)) === Immutable.Record.prototype;
    if (plainRecord && Immutable.isRecord(value)) {
      return { tag: 'Record', parts: [value.constructor, ...value.toSeq().values()] };
    }
    if (isImmutableCollection(value)) return { tag: immutableKind(value), parts: [...value.entries()].flat() };
  }
  return ordinary(value);
}
