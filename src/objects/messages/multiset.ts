/** Multisets of values, as arrays in canonical order. */
import { encode } from '../../model/value.js';

export function sorted<T>(items: readonly T[]): T[] {
  return items
    .map((item) => ({ item, key: encode(item) }))
    .sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    .map(({ item }) => item);
}

export function sum<T>(a: readonly T[], b: readonly T[]): T[] {
  return sorted([...a, ...b]);
}

/** `a` less one copy for each copy in `b`. */
export function difference<T>(a: readonly T[], b: readonly T[]): T[] {
  const unmatched = b.map(encode);
  return a.filter((item) => {
    const at = unmatched.indexOf(encode(item));
    if (at >= 0) unmatched.splice(at, 1);
    return at < 0;
  });
}

export function includesAll<T>(a: readonly T[], b: readonly T[]): boolean {
  return difference(b, a).length === 0;
}

export function distinct<T>(items: readonly T[]): T[] {
  return [...new Map(items.map((item) => [encode(item), item])).values()];
}

/** Each sub-multiset once. */
export function subMultisets<T>(items: readonly T[]): T[][] {
  let found: T[][] = [[]];
  for (const item of distinct(items)) {
    const copies = items.filter((other) => encode(other) === encode(item));
    found = found.flatMap((part) => [part, ...copies.map((_, last) => [...part, ...copies.slice(0, last + 1)])]);
  }
  return found;
}

/** Each way to take one item from every list. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>((found, list) => found.flatMap((some) => list.map((one) => [...some, one])), [[]]);
}
