import { expect, test } from 'vitest';
import { PAGE, PageReader, volumeFor, writePages } from '../../src/explore/store/volume.js';
import { checkFile, example } from '../support/protocols.js';

const NARROW = {
  id: 1,
  words: 1,
  naming: [],
  places: [
    [0, 0, 20],
    [0, 20, 12],
  ],
};
/** The first slot loses a bit that it never used, the second moves, and a third is new. */
const WIDE = {
  id: 2,
  words: 2,
  naming: [],
  places: [
    [1, 13, 19],
    [0, 1, 14],
    [0, 0, 1],
  ],
};

test('a page gives back and finds its configurations after the plan has changed, and finds no other', () => {
  const ids = Array.from({ length: PAGE }, (_, k) => [(k * 16_411) % 2 ** 19, 4095 - 128 * k]);
  const packed = Int32Array.from(ids, ([a, b]) => a | (b << 20));
  const volume = volumeFor(packed, PAGE, NARROW, () => true);
  writePages(volume, packed, 0, 1);
  const reader = new PageReader(NARROW, WIDE);
  const wide = ([a, b, c = 0]) => [(b << 1) | c, a << 13];
  const read = new Int32Array(2 * PAGE);
  reader.read(volume.pages, 0, read, 0);
  expect([...read]).toEqual(ids.flatMap(wide));

  const find = (vector) => reader.find(volume.pages, 0, Int32Array.from(wide(vector)), 0);
  expect(ids.map(find)).toEqual([...ids.keys()]);
  const strangers = ids.flatMap(([a, b], k) => [
    [a, b, 1],
    [a, b + 4096],
    [a, b - 1],
    [a, ids[k ^ 1][1]],
  ]);
  expect(new Set(strangers.map(find))).toEqual(new Set([-1]));
});

test.each([
  ['cycles', 'filter-lock', { params: { n: 3 }, por: false, eager: true }],
  ['a counterexample', 'test-and-set', { params: { n: 3 } }],
  ['the passes of a reduction', 'row-race', { params: { n: 3, length: 3 }, eager: true }],
])('a check with %s gets the same result from the archive', async (_, name, options) => {
  const archived = await checkFile(example(name), { ...options, workers: 2, cramped: true });
  expect(archived).toEqual(await checkFile(example(name), { ...options, workers: 1 }));
});
