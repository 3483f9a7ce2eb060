import { describe, expect, test } from 'vitest';
import { compile } from '../../src/load/compile.js';
import { expectOutputs, expectSoundKeys } from '../reference/compare.js';
import { buildGraph } from '../reference/graph.js';
import { fileFor } from '../reference/hidden-state.js';
import { MERGING, OPAQUE } from '../reference/hiding-places.js';
import { loadText, withImports } from '../reference/load.js';
import { programText } from '../reference/random-program.js';
import { outputsOf } from '../reference/verdicts.js';

async function expectKept(body, spin) {
  const graph = buildGraph(loadText(withImports(programText(body))));
  const program = await compile(fileFor(body));
  await expectSoundKeys(program, graph);
  return { outputs: outputsOf(graph), ...(await expectOutputs(program, graph, spin)) };
}

describe('state that hides in', () => {
  test.each(MERGING)('%s is kept, and merges', async (_, body) => {
    const { warnings } = await expectKept(body, true);
    expect(warnings.filter(({ code }) => code === 'unmerged-states')).toEqual([]);
  });

  test.each(OPAQUE)('%s is kept', async (_, body) => {
    expect((await expectKept(body, false)).outputs.length).toBeGreaterThan(1);
  });
});
