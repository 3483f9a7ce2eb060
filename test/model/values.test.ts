import fc from 'fast-check';
import Immutable from 'immutable';
import { describe, expect, test } from 'vitest';
import { Caller, decode, encode, equals, FAILED, toJson } from '../../src/model/value.js';
import { keyOf } from '../reference/values.js';

const { List, OrderedMap, OrderedSet, Record, Stack } = Immutable;

function valuesOver(leaf, key) {
  return fc.letrec((tie) => {
    const items = fc.array(tie('value'), { maxLength: 3 });
    const entries = fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 });
    const distinct = fc.uniqueArray(leaf, { maxLength: 3, selector: (one) => keyOf(one) });
    const keyed = fc.tuple(distinct, items).map(([keys, all]) => keys.map((one, index) => [one, all[index]]));
    const value = fc.oneof(
      { maxDepth: 3 },
      leaf,
      items,
      fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
      items.map((all) => new Set(all)),
      entries.map((all) => new Map(all)),
      ...[List, Stack].map((make) => items.map((all) => make(all))),
      ...[Immutable.Set, OrderedSet].map((make) => distinct.map((all) => make(all))),
      ...[Immutable.Map, OrderedMap].map((make) => keyed.map((all) => make(all))),
    );
    return { value };
  }).value;
}

const odd = fc.constantFrom(null, undefined, FAILED, Symbol.for('x'), Number.NaN, '{"$":"undefined"}');
const anyValue = valuesOver(
  fc.oneof(odd, fc.boolean(), fc.integer(), fc.double(), fc.bigInt(), fc.string({ unit: 'binary' })),
  fc.oneof(fc.constantFrom('$', 'value', '__proto__', 'constructor', '1'), fc.string()),
);
const smallValue = valuesOver(fc.constantFrom(0, '0', undefined), fc.constantFrom('$', 'a'));

describe('the text of a value', () => {
  test('decodes to an equal value, in every way of decoding', () => {
    const how = fc.record({ frozen: fc.boolean(), reversed: fc.boolean() });
    const roundTrip = fc.property(anyValue, how, (value, options) => {
      const copy = decode(encode(value), options);
      expect(keyOf(copy)).toBe(keyOf(value));
      expect(encode(copy)).toBe(encode(value));
    });
    fc.assert(roundTrip, { seed: 1, numRuns: 500 });
  });

  test('is equal for equal values, and only for those', () => {
    const samples = fc.sample(smallValue, { seed: 1, numRuns: 2000 });
    const count = (name) => new Set(samples.map(name)).size;
    const pairs = count((value) => `${encode(value)} ${keyOf(value)}`);
    expect([count(encode), count((value) => keyOf(value))]).toEqual([pairs, pairs]);
  });

  test.each([
    ['Set', (items) => new Set(items), true],
    ['Map', (items) => new Map(items.entries()), false],
    ['Map', (items) => new Map(items.map((item) => [item, 0])), true],
    ['object', (items) => Object.fromEntries(items.map((item) => [item, 0])), true],
    ['immutable Set', Immutable.Set, true],
    ['immutable Map', (items) => Immutable.Map(items.map((item) => [item, 0])), true],
    ['array', (items) => items, false],
    ['List', List, false],
    ['Stack', Stack, false],
    ['OrderedSet', OrderedSet, false],
    ['OrderedMap', (items) => OrderedMap(items.map((item) => [item, 0])), false],
  ])('ignores order only where order is no part of the value: %s', (_, make, same) => {
    expect(equals(make(['b', 10, 9, 'a']), make(['a', 9, 10, 'b']))).toBe(same);
  });

  test('keeps the fields and defaults of a Record', () => {
    const copy = decode(encode(Record({ x: 1, y: 2 })({ x: 5 })));
    expect([copy.toObject(), copy.delete('x').x]).toEqual([{ x: 5, y: 2 }, 1]);
    expect(equals(Record({ x: 1 })({ x: 5 }), Record({ x: 2 })({ x: 5 }))).toBe(false);
  });

  test('renames callers, and orders entries by their values before their callers', () => {
    const text = encode(new Map([0, 1].map((process) => [Caller.of(process), 9 - process])));
    expect(decode(text, { rename: (process) => 1 - process }).get(Caller.of(1))).toBe(9);
    expect([...decode(text).values()]).toEqual([8, 9]);
  });

  test('is plain JSON for plain data', () => {
    expect(toJson(encode({ b: [1, 'x', null], a: true }))).toEqual({ a: true, b: [1, 'x', null] });
    expect(toJson(encode(undefined))).toBeNull();
  });
});

test('a frozen value cannot be changed at any depth', () => {
  const { list, set, map } = decode(encode({ list: [{}], set: new Set(), map: new Map() }), { frozen: true });
  for (const change of [
    () => list.push(1),
    () => Object.assign(list[0], { x: 1 }),
    () => set.add(1),
    () => map.clear(),
  ]) {
    expect(change).toThrow(TypeError);
  }
});

const cyclic = [];
cyclic.push(cyclic);

test.each([
  [() => 0, /function cannot be shared/],
  [new Date(0), /Date cannot be shared/],
  [new (class Point {})(), /Point cannot be shared/],
  [Immutable.Range(0, 2), /cannot be shared/],
  [Symbol('local'), /Symbol\.for/],
  [{ [FAILED]: 1 }, /symbol such as FAILED for a key/],
  [cyclic, /contains itself/],
])('what would lose its meaning is refused (%#)', (value, message) => {
  expect(() => encode([value])).toThrow(message);
});
