import { spawnSync } from 'node:child_process';
import { totalmem } from 'node:os';
import { expect, test } from 'vitest';
import { received, sharedInts } from '../../src/explore/buffers.js';

test('a program whose searches have reserved more than the machine has can still start a child process', () => {
  const reserved = [];
  for (let bytes = 0; bytes < 1.5 * totalmem(); bytes += reserved.at(-1).byteLength) reserved.push(sharedInts(2 ** 18));
  expect(spawnSync(process.execPath, ['--version']).error).toBeUndefined();
  expect(reserved.every((ints) => ints.length >= 2 ** 18)).toBe(true);
});

test('an array of 4 GiB arrives whole', () => {
  const ints = sharedInts(2 ** 20);
  ints[ints.length - 1] = 7;
  const copy = received(structuredClone({ ints })).ints;
  expect([copy.length, copy.at(-1)]).toEqual([ints.length, 7]);
});
