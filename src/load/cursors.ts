/** Iterators for `for...of` and `for...in` that show their position, which the native ones do not. */
import { types } from 'node:util';
import Immutable from 'immutable';

const VIEWS = ['entries', 'keys', 'values'] as const;

type View = (typeof VIEWS)[number];

export abstract class Cursor implements IterableIterator<unknown> {
  abstract next(...sent: [] | [unknown]): IteratorResult<unknown>;
  /** All that its future depends on. */
  abstract parts(): unknown[];

  [Symbol.iterator]() {
    return this;
  }
}

class ArrayCursor extends Cursor {
  private index = 0;

  constructor(
    private readonly items: readonly unknown[],
    private readonly view: View,
  ) {
    super();
  }

  next(): IteratorResult<unknown> {
    if (this.index >= this.items.length) return { done: true, value: undefined };
    const index = this.index++;
    const value =
      this.view === 'keys' ? index : this.view === 'values' ? this.items[index] : [index, this.items[index]];
    return { done: false, value };
  }

  parts(): unknown[] {
    return [this.view, this.items, this.index];
  }
}

/** A subclass may have replaced any method. */
function nativeOf(collection: unknown): Set<unknown> {
  return (types.isMap(collection) ? Map.prototype : Set.prototype) as Set<unknown>;
}

class CollectionCursor extends Cursor {
  private iterator: IterableIterator<unknown>;

  constructor(
    private readonly collection: Map<unknown, unknown> | Set<unknown>,
    private readonly view: View,
  ) {
    super();
    this.iterator = this.restart();
  }

  next(): IteratorResult<unknown> {
    return this.iterator.next();
  }

  /** However the collection has changed, what is left is a suffix of it. Counting uses the iterator up. */
  parts(): unknown[] {
    const passed = Reflect.get(nativeOf(this.collection), 'size', this.collection) - [...this.iterator].length;
    this.iterator = this.restart();
    for (let i = 0; i < passed; i++) this.iterator.next();
    return [this.view, this.collection, passed];
  }

  private restart(): IterableIterator<unknown> {
    return nativeOf(this.collection)[this.view].call(this.collection);
  }
}

/** `for...in`: the keys that were there at the start, but for those that have gone since. */
class KeyCursor extends Cursor {
  private readonly keys: string[] = [];

  constructor(private readonly object: object) {
    super();
    for (const key in object) this.keys.push(key);
  }

  next(): IteratorResult<unknown> {
    let key = this.keys.shift();
    while (key !== undefined && !(key in Object(this.object))) key = this.keys.shift();
    return key === undefined ? { done: true, value: undefined } : { done: false, value: key };
  }

  parts(): unknown[] {
    return ['in', this.object, ...this.keys];
  }
}

export function keysIn(object: object): Cursor {
  return new KeyCursor(object);
}

/** Any other iterator. It shows its position if it is a generator of the protocol's, or made of its closures. */
class ForeignCursor extends Cursor {
  private readonly advance: Iterator<unknown>['next'];

  constructor(private readonly iterator: Iterator<unknown, unknown, unknown>) {
    super();
    this.advance = iterator.next;
  }

  next(sent?: unknown): IteratorResult<unknown> {
    return this.advance.call(this.iterator, sent);
  }

  return(value?: unknown): IteratorResult<unknown> {
    return this.iterator.return?.(value) ?? { done: true, value };
  }

  throw(error: unknown): IteratorResult<unknown> {
    if (!this.iterator.throw) throw error;
    return this.iterator.throw(error);
  }

  parts(): unknown[] {
    return [this.iterator, Object.hasOwn(this.iterator, 'next') ? this.advance : undefined];
  }
}

const LONGEST_RANGE = 10_000;

/** A finished `immutable` collection. A lazy sequence may be endless, and runs code when it is read. */
export function isImmutableCollection(value: unknown): value is Immutable.Collection<unknown, unknown> {
  if (!Immutable.isCollection(value) || Reflect.get(value, '__ownerID')) return false;
  return !Immutable.isSeq(value) || (value.constructor === Immutable.Range && Number(value.size) <= LONGEST_RANGE);
}

function cursorOver(value: unknown, view: View, method: View | typeof Symbol.iterator): Cursor | undefined {
  const isLeftTo = (prototype: object) => Reflect.get(value as object, method) === Reflect.get(prototype, method);
  if (Array.isArray(value) && isLeftTo(Array.prototype)) return new ArrayCursor(value, view);
  if ((types.isMap(value) || types.isSet(value)) && isLeftTo(nativeOf(value))) return new CollectionCursor(value, view);
  if (isImmutableCollection(value) || (typeof value === 'string' && method === Symbol.iterator)) {
    return new ArrayCursor([...(value as unknown as Set<unknown>)[method]()], 'values');
  }
  return undefined;
}

export function iterate(iterable: Iterable<unknown>): Cursor {
  if (iterable instanceof Cursor) return iterable;
  if (typeof iterable?.[Symbol.iterator] !== 'function') throw new TypeError(`${String(iterable)} is not iterable`);
  const view = iterable instanceof Map ? 'entries' : 'values';
  return cursorOver(iterable, view, Symbol.iterator) ?? new ForeignCursor(iterable[Symbol.iterator]());
}

/** Stands in for `value` in `for (... of value.entries())` and its like. */
export function viewsOf(value: Record<View, () => unknown>): Record<View, () => unknown> {
  const method = (view: View) => () => cursorOver(value, view, view) ?? value[view]();
  return { entries: method('entries'), keys: method('keys'), values: method('values') };
}
