import { expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { checkSource, verdictsOf } from '../support/protocols.js';

const instance = (type, options, call, fields = '') => `
import { universal } from ${JSON.stringify(packagePath('protocols/parts/universal.ts'))};
export default protocol({}, (_, shared) => {
  const { x } = shared({ x: observed(universal(${type}, { n: 2, ${options} }), { linearizable }) });
  return { processes: 2, *process() { yield* runScript(x, ${call}); }, ${fields} };
});`;

const verdicts = async (...args) => verdictsOf(await checkSource(instance(...args)));

const COIN = `objectType({ initial: null, operations: {
  toss: (side) => (side === null ? [0, 1] : [side]).map((state) => ({ state, response: state })) } })`;
const DISAGREEING = `objectType({ initial: 0, operations: { propose: (state, response) => ({ state, response }) } })`;

test('processes agree on the outcome of a nondeterministic operation', async () => {
  expect(await verdicts(COIN, '', "[['toss']]")).toEqual({ linearizable: 'holds' });
});

test('it rests on the consensus objects that it is given', async () => {
  expect(await verdicts('fetchAndAdd(0)', `consensus: ${DISAGREEING}`, "[['fetchAndAdd']]")).toEqual({
    linearizable: 'violated',
  });
});

// Theorem 28 gives n + 1 passes. The proof of Lemma 24 says that head[P] never moves back, which it can.
test('two processes need three passes and no more, and a head can move back', async () => {
  const atMost = (k) => `'${k}': ({ processes }) => processes.every(({ exposed }) => !(exposed.passes > ${k}))`;
  const fields = `invariants: { ${atMost(2)}, ${atMost(3)},
    monotone: ({ processes }) => processes.every(({ exposed }) => !exposed.headFell) }`;
  expect(await verdicts('fetchAndAdd(0)', 'exposing: true', "[['fetchAndAdd']], { times: 2 }", fields)).toEqual({
    2: 'violated',
    3: 'holds',
    monotone: 'violated',
    linearizable: 'holds',
  });
});
