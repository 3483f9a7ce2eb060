import { describe, expect, test } from 'vitest';
import { compile } from '../../src/load/compile.js';
import { expectOutputs, expectSoundKeys } from '../reference/compare.js';
import { buildGraph } from '../reference/graph.js';
import { fileFor } from '../reference/hidden-state.js';
import { MERGING, OPAQUE } from '../reference/hiding-places.js';
import { loadText, withImports } from '../reference/load.js';
import { programText } from '../reference/random-program.js';
import { outputsOf } from '../reference/verdicts.js';
import { checkSource, verdictsOf } from '../support/protocols.js';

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

test.each(['return yield* r.read();', 'throw yield* r.read();', 'yield* r.read(); continue;'])(
  'histories that leave a try by %s still agree in its finally block',
  async (exit) => {
    const source = `export default protocol({}, (_, shared) => {
      const { r } = shared({ r: register(0) });
      function* body() {
        for (let k = 0; k < 2; k++) {
          const x = yield* choose([0, 1]);
          try { if (yield* choose([0, 1])) { ${exit} } } finally { yield* r.read(); }
          return x;
        }
        return 0;
      }
      return { processes: 1, invariants: { small: ({ processes: [p] }) => !p.done || p.output < 2 },
        *process() { try { return yield* body(); } catch { return 0; } } };
    });`;
    expect(verdictsOf(await checkSource(source, { unhurried: true }))).toEqual({ small: 'holds' });
  },
);
