/**
 * Seeded random protocols that keep agreement: they skirmish, and then propose. Critical configurations and bivalent
 * cycles are common among them, and rare among protocols that return whatever they hold.
 */
import { Skipped } from '../../reference/errors.js';
import { buildGraph } from '../../reference/graph.js';
import { loadPlain } from '../../reference/load.js';
import { randomSource } from '../../reference/random.js';
import { asAutomaton, asGenerator } from '../../reference/random-code.js';
import { protocolFile } from '../../support/protocols.js';

const OBJECTS = `r: register(0), t: testAndSet(), l: loadLinked(0), agree: consensusObject(),
  coin: objectType({ initial: 0, operations: { flip: () => [0, 1].map((response) => ({ state: 0, response })) } })`;

function randomStatements({ pick, chance, some }) {
  const value = () => pick(['a', 'input', 'input']);
  const call = (into = 'a') => {
    const [name, argument] = pick(['r.read', 'r.write _', 't.testAndSet', 'l.loadLinked', 'coin.flip']).split(' ');
    return { call: name, args: argument ? [value()] : [], into: chance(70) ? into : undefined };
  };
  const until = (...body) => [
    { set: '0', into: 'b' },
    { test: 'b === 0', loop: body },
  ];
  const phases = [
    () => [call()],
    () => [call()],
    () => [{ call: 'r.write', args: ['input'] }],
    () => [call(), { test: 'a === 1', yes: [chance(50) ? { cut: 'far' } : call()], no: [] }],
    () => until(call('b')),
    () => until({ call: 'l.loadLinked', args: [] }, { call: 'l.storeConditional', args: [value()], into: 'b' }),
    () =>
      until(
        { call: 'r.write', args: ['input'] },
        { call: 'r.read', args: [], into: 'b' },
        { set: 'b === input', into: 'b' },
      ),
  ];
  const skirmish = some(1, 2, () => pick(phases)()).flat();
  return [...skirmish, { call: 'agree.propose', args: [value()], into: 'a' }, { output: 'a' }];
}

/** `{ generator, graph }`: the protocol's file, and the reference's graph of the same code as an automaton. */
export function randomConsensus(seed, limit) {
  const random = randomSource(seed);
  for (;;) {
    const statements = randomStatements(random);
    const inputs = random.pick(['[0, 1]', '[1, 0]', '[0, 1, 1]', '[0, 1, 2]', '[0, 1], [1, 2], [1, 1]']);
    const faults = random.chance(20) ? `{ mode: 'crash', objects: [r, t], budget: 1 }` : '';
    const file = (code) =>
      protocolFile(`const small = (value) => (value === FAILED ? 2 : (Number(value) || 0) % 3);
        export default protocol({}, (_, shared) => {
          const { r, t, l, agree, coin } = shared({ ${OBJECTS} });
          const inputs = [${inputs}];
          return { processes: inputs[0].length, anonymous: true, task: consensus([0, 1, 2]), inputs,
            faults: [${faults}], ${code} };
        });`);
    try {
      const graph = buildGraph(loadPlain(file(asAutomaton(statements, false))), { limit });
      return { generator: file(`*process({ input }) { let a = 0, b = 1; ${asGenerator(statements)} }`), graph };
    } catch (error) {
      if (!(error instanceof Skipped)) throw error;
    }
  }
}
