import { expect, test } from 'vitest';
import { valence } from '../../src/index.js';

test('the attempt without a detector has a fair cycle that stays bivalent, in which nobody crashes', async () => {
  const { adversary } = await valence('detectors/flp-attempt', { inputs: [0, 1, 1], workers: 1 });
  expect(new Set(adversary.cycle.map(({ process }) => process))).toEqual(new Set([0, 1, 2]));
  expect(adversary.cycle.some((step) => 'output' in step || 'faulty' in step)).toBe(false);
});
