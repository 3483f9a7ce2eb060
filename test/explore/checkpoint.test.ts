import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { bivalent, checkFile, example, protocolFile, scratch } from '../support/protocols.js';

let count = 0;
const freshPath = () => join(scratch, `search-${count++}.checkpoint`);

const LIVELOCK = protocolFile(`export default protocol({}, (_, shared) => {
  const { r, l } = shared({ r: register(0), l: loadLinked(0) });
  return { processes: 3, anonymous: true, task: consensus([0, 1]), progress: ['wait-free', 'obstruction-free'],
    *process({ input }) {
      do { yield* l.loadLinked(); yield* r.write(input); } while ((yield* r.read()) !== input || !(yield* l.storeConditional(1)));
      return input;
    } };
});`);

test.each([
  ['a violation', example('test-and-set'), { params: { n: 3 }, por: false }],
  ['faults and symmetry', example('consensus-chain'), { params: { f: 2 }, por: false }],
  ['cycles', LIVELOCK, { por: false }],
  ['an archive', example('consensus-chain'), { params: { f: 2 }, por: false, symmetry: false, cramped: true }],
  ['partial-order reduction', example('row-race'), { params: { n: 3, length: 3 }, eager: true }],
])('a check with %s, stopped at every size and resumed, ends as one that ran through', async (_, file, options) => {
  const whole = await checkFile(file, { ...options, workers: 1 });
  const checkpoint = freshPath();
  let stops = 0;
  for (let maxStates = 10; ; maxStates = Math.ceil(1.5 * maxStates)) {
    const result = await checkFile(file, { ...options, checkpoint, maxStates, workers: 1 + (stops % 2) });
    if (!result.stopped) {
      expect(result).toEqual(whole);
      break;
    }
    expect(existsSync(checkpoint)).toBe(true);
    stops++;
  }
  expect(stops).toBeGreaterThan(4);
  expect(existsSync(checkpoint)).toBe(false);
});

test('workers see all of a store that reserves 4 GiB, as a large checkpoint does', async () => {
  const checkpoint = freshPath();
  const options = { params: { n: 5 }, por: false, workers: 2, checkpoint };
  await checkFile(example('filter-lock'), { ...options, maxStates: 5_000_000 });
  expect(statSync(checkpoint).size).toBeGreaterThan(2 ** 25);
  // SPIN's count.
  expect(await checkFile(example('filter-lock'), options)).toMatchObject({ complete: true, states: 9_473_867 });
});

test('a check that is killed while it saves resumes on other workers to the same result', async () => {
  const checkpoint = freshPath();
  const args = ['check', example('row-race'), '--no-symmetry', '--no-por', '--json', '--checkpoint', checkpoint];
  const sizeOf = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  for (const [workers, size] of [
    [1, 200_000],
    [3, 1_500_000],
  ]) {
    const child = spawn(process.execPath, [
      packagePath('dist/cli.js'),
      ...args,
      '--checkpoint-interval',
      '1ms',
      '--workers',
      `${workers}`,
    ]);
    const exited = once(child, 'exit');
    while (child.exitCode === null && !(sizeOf(checkpoint) > size && existsSync(`${checkpoint}.partial`)))
      await setTimeout(1);
    child.kill('SIGKILL');
    expect((await exited)[1]).toBe('SIGKILL');
  }
  const resumed = bivalent([...args, '--workers', '2']);
  expect(JSON.parse(resumed.stdout)).toMatchObject({ states: 885_764, complete: true });
  expect(resumed.stdout).toBe(bivalent(args.slice(0, -2)).stdout);
});

describe('a checkpoint that does not fit is refused, and left alone', () => {
  const options = { params: { n: 3 }, maxStates: 100, workers: 1 };
  const flipped = (bytes, at) => bytes.with(at, bytes.at(at) ^ 1);

  test.each([
    ['cut short', (bytes) => bytes.subarray(0, -40), {}, /is damaged/],
    ['with a bit flipped in its states', (bytes) => flipped(bytes, -60), {}, /is damaged/],
    ['with a bit flipped in its head', (bytes) => flipped(bytes, 300), {}, /is damaged/],
    ['that is some other file', () => 'my notes', {}, /is not a checkpoint/],
    [
      'from a later version',
      (bytes) => bytes.toString('latin1').replace('"format":2', '"format":3'),
      {},
      /later version/,
    ],
    ['with other params', (bytes) => bytes, { params: { n: 4 } }, /other params/],
    ['with other properties', (bytes) => bytes, { properties: ['validity'] }, /other properties/],
    ['with other inputs', (bytes) => bytes, { inputs: [0, 1, 1] }, /other inputs/],
    ['with other reductions', (bytes) => bytes, { por: false }, /other reductions/],
    ['from another protocol', (bytes) => bytes, { file: example('sticky-bit') }, /another protocol/],
  ])('%s', async (_, spoil, { file = example('test-and-set'), ...changed }, message) => {
    const checkpoint = freshPath();
    await checkFile(example('test-and-set'), { ...options, checkpoint });
    writeFileSync(checkpoint, spoil(readFileSync(checkpoint)));
    const before = readFileSync(checkpoint);
    await expect(checkFile(file, { ...options, ...changed, checkpoint })).rejects.toThrow(message);
    expect(readFileSync(checkpoint)).toEqual(before);
  });
});

test('a save that fails is a warning, and the search keeps its result', async () => {
  const checkpoint = freshPath();
  mkdirSync(`${checkpoint}.partial`);
  const result = await checkFile(example('test-and-set'), { params: { n: 3 }, maxStates: 100, checkpoint });
  expect(result.warnings.map(({ code }) => code)).toContain('checkpoint-failed');
});

test('a search that had to mark copies resumes where it was', async () => {
  const file = protocolFile(`export default protocol({}, (_, shared) => {
    const { r } = shared({ r: fetchAndAdd(0) });
    return { processes: 2, progress: ['wait-free'], *process() { for (let k = 0; k < 5; k++) if (k > 0 || [] !== [...[]]) yield* r.fetchAndAdd(); } };
  });`);
  const options = { checkpoint: freshPath(), workers: 1, por: false };
  const { states } = await checkFile(file, { ...options, maxStates: 20 });
  expect(await checkFile(file, { ...options, maxStates: 1 })).toMatchObject({ states, warnings: [] });
  // Each process has taken from 0 to 5 steps.
  expect((await checkFile(file, options)).states).toBe(36);
});
