import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as api from '../src/index.js';
import { packagePath } from '../src/package.js';
import { bivalent, scratch } from './support/protocols.js';
import { freshFolder, rowsIn } from './support/sweeps.js';

const protocol = packagePath('test/stored/retry.ts');
const stored = (name) => packagePath(`test/stored/format-1/${name}`);
const linesOf = (name) => readFileSync(stored(name), 'utf8').trim().split(/\r?\n/);
const { protocol: _, ...saved } = JSON.parse(readFileSync(stored('result.json'), 'utf8'));

test('every released name is still exported', () => {
  expect(linesOf('exports.txt').filter((name) => !(name in api))).toEqual([]);
});

test.each(linesOf('commands.txt').map((line) => line.split(' ')))('%s keeps its flags', (command, ...flags) => {
  const { status, stdout } = bivalent([command, '--help']);
  expect(status).toBe(0);
  expect(stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(flags));
});

test('a stored result replays, its cycle too', async () => {
  const { runs } = await api.replay(stored('result.json'));
  expect(runs.map(({ property, fits }) => [property, fits])).toEqual([
    ['agreement', true],
    ['wait-free', true],
  ]);
});

test('a checkpoint of format 1 is searched again, to a result with every field of the stored one', async () => {
  const checkpoint = join(scratch, 'stored.checkpoint');
  cpSync(stored('search.checkpoint'), checkpoint);
  await expect(api.check(protocol, { checkpoint, inputs: [0, 0, 1] })).rejects.toThrow(/other inputs/);
  expect(readFileSync(checkpoint)).toEqual(readFileSync(stored('search.checkpoint')));
  const stopped = await api.check(protocol, { checkpoint, maxStates: 10 });
  expect(stopped.warnings).toContainEqual({ code: 'checkpoint-migrated', message: expect.stringContaining('0.1.0') });
  expect(await api.check(protocol, { checkpoint })).toMatchObject(saved);
});

test('a checkpoint of format 2 opens, to the same result', async () => {
  const checkpoint = join(scratch, 'second.checkpoint');
  cpSync(packagePath('test/stored/format-2/search.checkpoint'), checkpoint);
  const { warnings, ...result } = await api.check(protocol, { checkpoint });
  expect({ ...result, warnings: warnings.filter(({ code }) => code !== 'checkpoint-migrated') }).toMatchObject(saved);
});

test('a stored sweep opens with all its rows', async () => {
  const [copy, out] = [freshFolder(), freshFolder()];
  cpSync(stored('sweep'), copy, { recursive: true });
  await api.merge([copy], { out });
  expect(rowsIn(out)).toHaveLength(2);
  expect(rowsIn(out)).toMatchObject(rowsIn(stored('sweep')));
});
