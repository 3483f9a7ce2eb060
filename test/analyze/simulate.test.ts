import { expect, test } from 'vitest';
import { replay } from '../../src/api/replay.js';
import { formatSimulation, simulate } from '../../src/api/simulate.js';
import { example, protocolFile, verdictsOf } from '../support/protocols.js';

const RACE = example('test-and-set');

const instance = (fields, objects = 'register(0)') =>
  protocolFile(`export default protocol({}, (_, shared) => {
  const { r } = shared({ r: ${objects} });
  return { ${fields} };
});`);

test('a correct protocol is never said to hold', async () => {
  const result = await simulate(RACE);
  // The winner takes two steps and the loser three.
  expect(result).toMatchObject({ runs: 100, steps: 500, truncated: 0, unchecked: ['wait-free'] });
  expect(verdictsOf(result)).toEqual({ agreement: 'incomplete', validity: 'incomplete' });
  expect(JSON.stringify(result) + formatSimulation(result)).not.toContain('holds');
});

test('a violation among 2^64 input vectors is found, depends only on the seed, and replays', async () => {
  const options = { params: { n: 64 }, runs: 5, maxSteps: 200, properties: ['agreement'] };
  const result = await simulate(RACE, options);
  expect(verdictsOf(result)).toEqual({ agreement: 'violated' });
  expect((await replay(result)).runs).toMatchObject([{ fits: true }]);
  expect(await simulate(RACE, options)).toEqual(result);
  expect((await simulate(RACE, { ...options, seed: 2 })).properties).not.toEqual(result.properties);
});

test('a schedule is followed step by step', async () => {
  const schedule = [0, 1, 1, 2, 2, 2];
  const result = await simulate(RACE, { params: { n: 3 }, inputs: [0, 1, 1], schedule });
  const { steps } = result.properties[0].counterexample;
  expect(steps.map(({ process }) => process)).toEqual(schedule);
  expect(steps.map(({ output }) => output)).toEqual([undefined, undefined, 1, undefined, undefined, 0]);
});

test('among many processes, only those that take steps get a column', async () => {
  const text = formatSimulation(await simulate(RACE, { params: { n: 12 }, schedule: [11, 3], runs: 1 }));
  expect(text).toMatch(/p3 \(input .\) +p11 \(input .\)\n +1 {10,}prefer\[11\].*\n +2 {2}prefer\[3\]/);
  expect(text).toContain('Not shown: 10 processes that take no step.');
});

test('a schedule that no run can follow is refused with the steps that fit', async () => {
  await expect(simulate(RACE, { schedule: [0, 0, 0] })).rejects.toMatchObject({
    message: 'Step 3 of the schedule is for p0, which can take no step there.',
    run: { steps: { length: 2 } },
  });
});

test('faults are injected, and monitors run', async () => {
  expect(verdictsOf(await simulate(example('consensus-chain'), { params: { f: 2 }, runs: 400 })).agreement).toBe(
    'violated',
  );
  const watched = 'observed(safeRegister(0, { values: [0, 1, 2] }), { linearizable })';
  const file = instance('processes: 2, *process({ id }) { yield* (id ? r.read() : r.write(1)); }', watched);
  expect(verdictsOf(await simulate(file))).toEqual({ linearizable: 'violated' });
});

test('a "sometimes" is met and a deadlock is found, also with a Byzantine process', async () => {
  const result = await simulate(
    instance(`processes: 2, task: { values: [0, 1], properties: {} }, byzantine: { processes: [1], may: () => [r.write(2)] },
      sometimes: { two: ({ state }) => state(r) === 2, three: ({ state }) => state(r) === 3 },
      *process() { yield* r.read(); yield* until(() => false); }`),
    { maxSteps: 10 },
  );
  expect(verdictsOf(result)).toEqual({ two: 'met', three: 'incomplete', 'deadlock-free': 'violated' });
  expect((await replay(result)).runs).toMatchObject([{ fits: true }, { fits: true }]);
});

test('endless runs are broken off, and a signal ends the simulation', async () => {
  const file = example('filter-lock');
  expect(await simulate(file, { runs: 3, maxSteps: 50 })).toMatchObject({ steps: 150, truncated: 3 });
  expect((await simulate(file, { runs: 1e9, signal: AbortSignal.abort() })).stopped.reason).toBe('interrupted');
});

test('an exception comes with its line and run', async () => {
  const file = instance('processes: 1, *process() { yield* r.write(null); (yield* r.read()).field; }');
  await expect(simulate(file)).rejects.toMatchObject({ source: { line: 4 }, run: { steps: { length: 2 } } });
});

test.each([
  [{ schedule: [2] }, 'count from 0 to 1'],
  [{ schedule: [null] }, 'no object takes steps'],
  [{ properties: ['wait-free'] }, 'a simulation cannot judge'],
  [{ properties: ['agrement'] }, 'Did you mean "agreement"?'],
  [{ seed: 2 ** 32 }, 'from 0 to 4294967295'],
])('%o is refused', (options, message) => expect(simulate(RACE, options)).rejects.toThrow(message));
