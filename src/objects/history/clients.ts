/** What the monitors share: tables of the calls under way, and sets of values. */
import { type Caller, encode, equals } from '../../model/value.js';

/** Whoever has one call under way at most: a process, or a further task of one. */
export type Client = Caller | readonly [Caller, string];

export type ByClient<Entry> = ReadonlyMap<Client, Entry>;

export function clientOf({ caller, task = '' }: { readonly caller: Caller; readonly task?: string }): Client {
  return task === '' ? caller : [caller, task];
}

export function sameClient(a: Client, b: Client): boolean {
  return a === b || (Array.isArray(a) && equals(a, b));
}

export function entryOf<Entry>(table: ByClient<Entry>, client: Client): Entry | undefined {
  for (const [other, entry] of table) if (sameClient(other, client)) return entry;
  return undefined;
}

export function without<Entry>(table: ByClient<Entry>, client: Client): Map<Client, Entry> {
  return new Map([...table].filter(([other]) => !sameClient(other, client)));
}

/** A set in which no two members have the same structure. */
export function setOf<Value>(...groups: Iterable<Value>[]): Set<Value> {
  return new Set(new Map(groups.flatMap((group) => Array.from(group, (value) => [encode(value), value]))).values());
}
