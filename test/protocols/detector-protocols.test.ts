import { expect, test } from 'vitest';
import { solvable } from '../../scripts/solvable.js';
import { valence } from '../../src/index.js';

// Bonnet and Raynal: 2t rounds are too few if t < n - 1 (Theorem 3), and enough if t = n - 1 (Section 3.1).
test.each([
  [{ n: 3, t: 1, rounds: 2 }, false],
  [{ n: 2, t: 1, rounds: 2 }, true],
])('some rule on full-information views solves consensus with %j: %s', async (params, expected) =>
  expect(await solvable(params)).toBe(expected),
);

test('the attempt without a detector has a fair cycle that stays bivalent, in which nobody crashes', async () => {
  const { adversary } = await valence('detectors/flp-attempt', { inputs: [0, 1, 1], workers: 1 });
  expect(new Set(adversary.cycle.map(({ process }) => process))).toEqual(new Set([0, 1, 2]));
  expect(adversary.cycle.some((step) => 'output' in step || 'faulty' in step)).toBe(false);
});
