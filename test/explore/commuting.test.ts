import { expect, onTestFailed, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { compile } from '../../src/load/compile.js';
import { Skipped } from '../reference/errors.js';
import { buildGraph } from '../reference/graph.js';
import { loadPlain } from '../reference/load.js';
import { randomSource, seeds } from '../reference/random.js';
import { asAutomaton } from '../reference/random-code.js';
import { countOrbits } from '../reference/verdicts.js';
import { protocolFile } from '../support/protocols.js';

/** Few local states and few values, so that the tables fill early and the generated loop does most of the search. */
function randomSourceText({ pick, chance, some, below }) {
  const anonymous = chance(60);
  const value = () => pick(['0', '1', 'a', '1 - a']);
  const call = () => {
    const [operation, ...args] = pick([['read'], ['read'], ['write', value()], ['swap', value()], ['blur']]);
    const index = pick([below(3), below(3), `a + ${below(2)}`, anonymous ? 0 : 'id']);
    return { call: `cells[${index}].${operation}`, args, into: operation === 'write' ? undefined : 'a' };
  };
  const statement = () => (chance(25) ? { test: `a === ${below(2)}`, loop: some(1, 2, call) } : call());
  const statements = [...some(2, 4, statement), { output: value() }];
  return `const small = (value) => value;
export default protocol({}, (_, shared) => {
  const operations = {
    read: (s) => ({ state: s, response: s }),
    write: (s, v) => ({ state: v }),
    swap: (s, v) => ({ state: v, response: s }),
    blur: (s) => [{ state: s, response: s }, { state: 1 - s, response: 0 }],
  };
  const { cells } = shared({ cells: array(4, objectType({ initial: 0, operations })) });
  return { processes: ${3 + below(2)}, anonymous: ${anonymous}, ${asAutomaton(statements, !anonymous)} };
});`;
}

function randomProtocol(seed) {
  for (const random = randomSource(seed); ; ) {
    const source = randomSourceText(random);
    const file = protocolFile(source);
    try {
      return { source, file, graph: buildGraph(loadPlain(file), { limit: 2500 }) };
    } catch (error) {
      if (!(error instanceof Skipped)) throw error;
    }
  }
}

// Without progress no edges are recorded, and only then are lookups skipped.
test.each(seeds(16))('skipping the lookups of commuting steps loses no configuration (seed %i)', async (seed) => {
  const { source, file, graph } = randomProtocol(seed);
  onTestFailed(() => console.error(source));
  const program = await compile(file);
  const check = (options) => checkInstance({ program }, { por: false, workers: 1, ...options });
  for (const symmetry of [false, true]) {
    const result = await check({ symmetry, eager: true, workers: seed % 8 === 0 ? 2 : 1 });
    expect(result.states).toBe(symmetry ? countOrbits(graph) : graph.nodes.length);
    expect(result.depth).toBe(graph.nodes.at(-1).depth);
    expect(result).toEqual(await check({ symmetry }));
  }
});
