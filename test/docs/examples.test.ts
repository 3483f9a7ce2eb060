import { describe, expect, test } from 'vitest';
import { checkFile, example, verdictsOf } from '../support/protocols.js';

const HOLDS = { agreement: 'holds', validity: 'holds', 'wait-free': 'holds' };

test('test-and-set solves consensus for two processes, in three steps each', async () => {
  const result = await checkFile(example('test-and-set'));
  expect(verdictsOf(result)).toEqual(HOLDS);
  expect(result.properties[2].worstCaseSteps).toBe(3);
});

test('test-and-set breaks agreement in six steps for three', async () => {
  const result = await checkFile(example('test-and-set'), { params: { n: 3 } });
  expect(verdictsOf(result)).toEqual({ ...HOLDS, agreement: 'violated' });
  expect(result.properties[0].counterexample.steps).toHaveLength(6);
});

test('the chain survives one omitting object, and not two', async () => {
  expect(verdictsOf(await checkFile(example('consensus-chain')))).toEqual(HOLDS);
  const broken = await checkFile(example('consensus-chain'), { params: { f: 2 } });
  expect(verdictsOf(broken)).toEqual({ ...HOLDS, agreement: 'violated' });
});

test('a sticky bit solves consensus', async () => {
  expect(verdictsOf(await checkFile(example('sticky-bit')))).toEqual(HOLDS);
});

// The counts are those of SPIN and Rumur on the same models.
describe.each([1, 2, 3])('on %i workers', (workers) => {
  test.each([
    ['filter-lock', { n: 4 }, true, 110_490],
    ['row-race', { n: 4, length: 4 }, true, 44_376],
    ['row-race', { n: 4, length: 4 }, false, 885_764],
  ])('%s %o with symmetry %s has %i states', async (name, params, symmetry, states) => {
    // A large search starts its workers unasked.
    const result = await checkFile(example(name), { params, symmetry, workers, por: false, eager: states < 100_000 });
    expect(result).toMatchObject({ states, complete: true, properties: [{ verdict: 'holds' }] });
  });
});

test.each([
  ['filter-lock', { n: 5 }, 9_473_867],
  ['row-race', { n: 5, length: 5 }, 4_696_891],
])('%s %o has %i states', async (name, params, states) => {
  expect(await checkFile(example(name), { params, workers: 2, por: false })).toMatchObject({ states, complete: true });
});

test('counts stay exact when every hash is equal', async () => {
  const options = { params: { n: 4, length: 3 }, workers: 2, por: false, eager: true };
  const { states } = await checkFile(example('row-race'), options);
  expect(states).toBeGreaterThan(4000);
  expect((await checkFile(example('row-race'), { ...options, constantHash: true })).states).toBe(states);
});
