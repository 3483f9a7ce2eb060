/** The specifications of sets, maps, deques and priority queues. Taking from an empty one answers `null`. */

import { protocolError } from '../model/errors.js';
import { objectType } from '../model/object-type.js';
import { encode, equals } from '../model/value.js';
import { acknowledge } from './registers.js';

/** A set. `add` and `remove` answer whether they changed it. */
export function setObject<T>(items: Iterable<T> = []) {
  const has = (set: ReadonlySet<T>, item: T) => [...set].some((other) => equals(other, item));
  return objectType({
    initial: new Set(items) as ReadonlySet<T>,
    operations: {
      add: (set, item: T) => ({ state: has(set, item) ? set : new Set(set).add(item), response: !has(set, item) }),
      remove: (set, item: T) => ({
        state: new Set([...set].filter((other) => !equals(other, item))),
        response: has(set, item),
      }),
      contains: (set, item: T) => ({ state: set, response: has(set, item) }),
      size: (set) => ({ state: set, response: set.size }),
    },
    readOnly: ['contains', 'size'],
  });
}

/** A map. Each operation on a key answers the value that it had, or `null`. */
export function mapObject<Key, Value>(entries: Iterable<readonly [Key, Value]> = []) {
  type State = ReadonlyMap<Key, Value>;
  const entryOf = (map: State, key: Key) => [...map].find(([other]) => equals(other, key));
  const without = (map: State, key: Key) => new Map([...map].filter(([other]) => !equals(other, key)));
  const becoming = (state: State, map: State, key: Key) => ({ state, response: entryOf(map, key)?.[1] ?? null });
  return objectType({
    initial: new Map(entries) as State,
    operations: {
      get: (map, key: Key) => becoming(map, map, key),
      put: (map, key: Key, value: Value) => becoming(without(map, key).set(key, value), map, key),
      putIfAbsent: (map, key: Key, value: Value) =>
        becoming(entryOf(map, key) ? map : new Map(map).set(key, value), map, key),
      remove: (map, key: Key) => becoming(without(map, key), map, key),
      size: (map) => ({ state: map, response: map.size }),
    },
    readOnly: ['get', 'size'],
  });
}

/** A double-ended queue. `items` lists its content from the front. */
export function deque<T>(items: readonly T[] = []) {
  return objectType({
    initial: items,
    operations: {
      pushFront: (state, item: T) => acknowledge([item, ...state]),
      pushBack: (state, item: T) => acknowledge([...state, item]),
      popFront: (state) => ({ state: state.slice(1), response: state.at(0) ?? null }),
      popBack: (state) => ({ state: state.slice(0, -1), response: state.at(-1) ?? null }),
    },
  });
}

/** A priority queue. `insert(item, priority)` takes a number for its own priority. Of equals, any may be the least. */
export function priorityQueue<T = number>(items: readonly number[] = []) {
  type Entry = readonly [priority: number, item: T];
  const sorted = (entries: readonly Entry[]): readonly Entry[] =>
    entries.toSorted(([a, x], [b, y]) => a - b || Number(encode(x) > encode(y)) - Number(encode(x) < encode(y)));
  const least = (entries: readonly Entry[], removes: boolean): { state: readonly Entry[]; response: T | null }[] =>
    entries.length === 0
      ? [{ state: entries, response: null }]
      : entries.flatMap(([priority, response], k) =>
          priority === entries[0][0] ? { state: removes ? entries.toSpliced(k, 1) : entries, response } : [],
        );
  return objectType({
    initial: sorted(items.map((item) => [item, item as T])),
    operations: {
      insert(entries, item: T, priority: number = item as number) {
        if (typeof priority !== 'number') throw protocolError('insert() takes a number, or an item and its priority.');
        return acknowledge(sorted([...entries, [priority, item]]));
      },
      deleteMin: (entries) => least(entries, true),
      peekMin: (entries) => least(entries, false),
    },
    readOnly: ['peekMin'],
  });
}
