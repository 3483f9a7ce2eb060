import { describe, expect, onTestFailed, test } from 'vitest';
import { checkInstance } from '../src/analyze/check/check.js';
import { expectSoundKeys, fileFor, graphOf } from './reference/hidden-state.js';
import { MERGING, OPAQUE } from './reference/hiding-places.js';
import { seeds } from './reference/random.js';
import { randomProgram } from './reference/random-program.js';
import { outputsOf } from './reference/verdicts.js';

/** The search reaches each output of the reference, and no other. */
async function expectOutputs(program, graph, spin) {
  const params = { spin, outputs: JSON.stringify(outputsOf(graph)) };
  const result = await checkInstance({ program, params }, { workers: 1, maxStates: 1000 });
  const unmet = result.properties.filter(({ verdict }) => verdict !== 'holds').map(({ name }) => name);
  expect(unmet).toEqual(spin ? ['wait-free'] : []);
  return result;
}

describe('state that hides in', () => {
  test.each(MERGING)('%s is kept, and merges', async (_, body) => {
    const file = fileFor(body);
    const graph = graphOf(file);
    const { warnings } = await expectOutputs(await expectSoundKeys(file, graph), graph, true);
    expect(warnings.filter(({ code }) => code === 'unmerged-states')).toEqual([]);
  });

  test.each(OPAQUE)('%s is kept', async (_, body) => {
    const file = fileFor(body);
    const graph = graphOf(file);
    expect(outputsOf(graph).length).toBeGreaterThan(1);
    await expectOutputs(await expectSoundKeys(file, graph), graph, false);
  });
});

test.each(seeds(50))('a random program keeps all of its state (seed %i)', async (seed) => {
  const { body, file, graph } = randomProgram(seed);
  onTestFailed(() => console.error(body));
  await expectOutputs(await expectSoundKeys(file, graph), graph, false);
});
