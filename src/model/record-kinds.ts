/** Which factory a Record came from, so that its copy comes from the same one. */
import Immutable from 'immutable';

export type RecordFactory = Immutable.Record.Factory<object>;

/** The factories that one protocol made before it started: by the text of their defaults, in the order of making. */
export type RecordKinds = Map<string, RecordFactory[]>;

/** The kinds of each instance, by the function that resolves its names. */
export const kindsByResolver = new WeakMap<object, RecordKinds>();

const ordinals = new WeakMap<object, number>();
const substitutes = new Map<string, RecordFactory>();
const substituted = new WeakSet<object>();

export function addKind(kinds: RecordKinds, defaults: string, factory: RecordFactory): void {
  const earlier = kinds.get(defaults) ?? [];
  ordinals.set(factory, earlier.length);
  kinds.set(defaults, [...earlier, factory]);
}

/** Marks a factory that was made too late for other threads to know it. */
export function addLateKind(factory: RecordFactory): void {
  ordinals.set(factory, -1);
}

/** How many earlier factories have the same defaults, or -1 for a late one. */
export function ordinalOf(factory: object): number {
  return ordinals.get(factory) ?? 0;
}

/** The protocol's own factory, or one that stands in for it where that is not at hand. */
export function factoryOf(text: string, ordinal: number, defaults: object, resolver: object = {}): RecordFactory {
  const key = `${ordinal} ${text}`;
  const known = kindsByResolver.get(resolver)?.get(text)?.[ordinal] ?? substitutes.get(key);
  if (known) return known;
  const substitute = Immutable.Record(defaults);
  ordinals.set(substitute, ordinal);
  substitutes.set(key, substitute);
  substituted.add(substitute);
  return substitute;
}

export function isSubstitute(factory: object): boolean {
  return substituted.has(factory);
}

export function isRecordFactory(value: unknown): value is RecordFactory {
  const prototype = typeof value === 'function' && value.prototype;
  return Boolean(prototype) && Object.getPrototypeOf(prototype) === Immutable.Record.prototype;
}
