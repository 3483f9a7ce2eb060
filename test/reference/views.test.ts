import { expect, test } from 'vitest';
import { replay, solvable } from '../../src/index.js';
import { checkFile, protocolFile, verdictsOf } from '../support/protocols.js';
import { randomSource, seeds } from './random.js';
import { drawViews, someRuleWorks, textOfViews, verdictsWithRestarts } from './views.js';

test.each(seeds(20))('solvable agrees with trying every rule, seed %i', async (seed) => {
  const random = randomSource(seed);
  let [drawn, expected] = [];
  while (expected?.solvable !== (seed % 2 === 0)) {
    drawn = drawViews(random);
    expected = someRuleWorks(drawn);
  }
  const result = await solvable(protocolFile(textOfViews(drawn)), { workers: 1 });
  expect([result.verdict, result.views]).toEqual([expected.solvable ? 'solvable' : 'unsolvable', expected.views]);
  const { runs } = await replay(JSON.parse(JSON.stringify(result)));
  expect([runs.length > 0, runs.every(({ fits }) => fits)]).toEqual([!expected.solvable, true]);
});

test.each(seeds(30))('restarts agree with an explorer of their own, seed %i', async (seed) => {
  const random = randomSource(seed);
  const restarts = 1 + (seed % 2);
  const isWanted = (one, before) =>
    seed % 3 === 0 ? one['self-agreement'] === 'holds' : seed % 3 === 1 || one.agreement !== before.agreement;
  let [drawn, expected] = [];
  do {
    drawn = { ...drawViews(random), isConsensus: true };
    // Few random results agree, so most are what the first access got.
    for (const { results } of random.chance(70) ? drawn.codes : [])
      for (const k of results.keys()) results[k] = Number(k % 3 === 1);
    expected = drawn.codes.length === 2 && verdictsWithRestarts(drawn, restarts);
  } while (!expected || !isWanted(expected, verdictsWithRestarts(drawn, 0)));
  const file = protocolFile(
    textOfViews(
      drawn,
      `restarts: ${restarts}, progress: ['wait-free'], crashes: ${seed % 5 === 0 ? 1 : 0}, explicitCrashes: true,`,
    ),
  );
  const result = await checkFile(file, { workers: 1, eager: true, properties: Object.keys(expected) });
  expect(verdictsOf(result)).toEqual(expected);
  expect(verdictsOf(await checkFile(file, { workers: 1, por: false, symmetry: false }))).toMatchObject({
    ...expected,
    'wait-free': 'holds',
  });
  expect((await replay(JSON.parse(JSON.stringify(result)))).runs.every(({ fits }) => fits)).toBe(true);
});
