/** The values are those of the Quantitative Verification Benchmark Set, of the papers, or of a separate program. */
import { describe, expect, test } from 'vitest';
import { expectToEnclose, measureFile } from '../support/chances.js';
import { example } from '../support/protocols.js';

describe.each([
  [2, 2, '49/128', '13/120', '32', '50'],
  [2, 4, '1793/4096', '251/4080', '128', '162'],
  [4, 2, '325/1024', '170112531/577765376', '128', '242'],
])('the random walk with n=%i and K=%i', (n, K, ...values) => {
  const asked = ({ chances: [heads, disagree], expectedSteps }) => [
    [heads, 'min'],
    [disagree, 'max'],
    [expectedSteps, 'min'],
    [expectedSteps, 'max'],
  ];

  test.each([true, false])('has the known values, with symmetry %s', async (symmetry) => {
    const result = await measureFile(example('random-walk'), { params: { n, K }, symmetry });
    for (const [k, [extremes, end]] of asked(result).entries()) expectToEnclose(extremes[end], values[k]);
  });

  test('has them as fractions', async () => {
    const result = await measureFile('randomized/aspnes-herlihy', { params: { n, K }, exact: true });
    expect(asked(result).map(([{ exact }, end]) => exact[end])).toEqual(values);
  });
});

test.each([
  [3, '4/3'],
  [5, '16/5'],
  [7, '48/7'],
])("Herman's ring of %i needs at worst %s rounds", async (n, rounds) => {
  expectToEnclose((await measureFile('randomized/herman', { params: { n } })).expectedSteps.max, rounds);
});

test.each([3, 4, 5, 6])('the ring of Israeli and Jalfon with %i tokens needs n(n - 1)/2 moves', async (n) => {
  const { expectedSteps } = await measureFile('randomized/israeli-jalfon', { params: { n }, until: 'one-token' });
  for (const end of ['min', 'max']) expectToEnclose(expectedSteps[end], (n * (n - 1)) / 2);
});

test.each([
  [3, 2, 4 / 3],
  [4, 3, 27 / 20],
  [5, 2, 16 / 5],
])('the election of Itai and Rodeh with n=%i and K=%i takes %f rounds', async (n, K, rounds) => {
  const { expectedSteps } = await measureFile('randomized/itai-rodeh', { params: { n, K } });
  for (const end of ['min', 'max']) expectToEnclose(expectedSteps[end], 2 * n * rounds);
});

test('two calls of the test&set of Tromp and Vitányi take at most twice 11 accesses', async () => {
  expect((await measureFile('randomized/tromp-vitanyi')).expectedSteps.max[1]).toBeLessThanOrEqual(22);
});

test("Ben-Or's least chance of deciding grows with the rounds, and is 0 without the coin", async () => {
  const least = async (params) => (await measureFile('randomized/ben-or', { params })).chances[1].min;
  const [one, two, three] = [await least({ rounds: 1 }), await least({ rounds: 2 }), await least({ rounds: 3 })];
  expect(one[1]).toBeLessThan(two[0]);
  expect(two[1]).toBeLessThan(three[0]);
  for (const rounds of [1, 2, 3]) expect(await least({ rounds, fixed: true })).toEqual([0, 0]);
});

test.each([
  [2, 1, 'all-decide-1', '1/4'],
  [3, 2, 'all-decide-1', '3/16'],
  [3, 1, 'all-decide', '1/4'],
])('the coin of Time-Lapse Snapshots with n=%i and K=%i has %s with at least %s', async (n, K, name, value) => {
  const { chances } = await measureFile('time-lapse/shared-coin', { params: { n, K } });
  expectToEnclose(chances.find((one) => one.name === name).min, value);
});
