import { describe, expect, test } from 'vitest';
import { outputsOf } from '../support/outcomes.js';
import { checkSource, verdictsOf } from '../support/protocols.js';

const TWINS = 'const a = (yield* r.read()).v, b = (yield* r.read()).v;';
const IMMUTABLE = "import I, { is, List, Map as IMap, Set as ISet } from 'immutable';";

describe('two equal copies are refused in', () => {
  test.each([
    'a === b',
    'a !== b',
    'a == b',
    'a != b',
    'a === [1]',
    'a === b || false',
    'a !== b && true',
    'true && a === b',
    'Object.is(a, b)',
    '(({ is }) => is(a, b))({ is: Object.is })',
    '(({ is }) => is(a, b))(Object)',
    '(() => { let is; ({ is } = Object); return is(a, b); })()',
    '(() => { const { is } = Object; return is(a, b); })()',
    '(() => { switch (a) { case b: return 1; } })()',
    '[a].includes(b)',
    '[a].indexOf(b)',
    '[a, b].indexOf(b)',
    '[b, a].lastIndexOf(b)',
    '[a]["incl" + "udes"](b)',
    '({ x: [a] })?.x.includes(b)',
    'Array.prototype.includes.call([a], b)',
    'new Set([a]).has(b)',
    'new Set([a]).add(b).size',
    'new Set([a]).delete(b)',
    'new Set([a, b]).size',
    'new Set([[1]]).has(a)',
    'new Map([[a, 1]]).get(b)',
    'new Map([[a, 1]]).set(b, 2).size',
    'new Map([[a, 1], [b, 2]]).size',
    '((s) => [b].some(s.has, s))(new Set([a]))',
    '((s) => s.has.bind(s)(b))(new Set([a]))',
    'new (class extends Set { has(x) { return super.has(x); } })([a]).has(b)',
    'new WeakSet([a]).has(b)',
    '(() => { try { return a === b; } catch { return 0; } })()',
    '(() => { try { return a === b; } finally { return 0; } })()',
    '(() => { new Array(1).fill(0).forEach(() => { l: try { a === b; } finally { break l; } }); return 0; })()',
  ])('%s', async (expression) => {
    const error = await outputsOf(`${TWINS} return ${expression};`).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'protocol', message: expect.stringMatching(/copied/), source: { line: 8 } });
  });

  test.each([
    'List([1]) === List([1])',
    'is(a, b)',
    'I.is(List([a]), List([b]))',
    'List([a]).equals(List([b]))',
    'List([a]).includes(b)',
    'ISet([a]).has(b)',
    'ISet([a, b]).size',
    'I.Set.of(a, b).size',
    'List([a, b]).toSet().size',
    'ISet([a]).union([b]).size',
    'ISet([a]).subtract([b]).size',
    'ISet([a]).isSubset([b])',
    'IMap([[a, 1]]).get(b)',
    'IMap([[0, IMap([[a, 1]])]]).getIn([0, b])',
    'List([a, b]).countBy((x) => x).size',
  ])('%s', async (expression) => {
    await expect(outputsOf(`${TWINS} return ${expression};`, { top: IMMUTABLE })).rejects.toThrow(/copied/);
  });

  test('an assertion', async () => {
    const top = "import assert from 'node:assert';";
    await expect(outputsOf(`${TWINS} assert.notStrictEqual(a, b);`, { top })).rejects.toThrow(/copied/);
  });

  test('the keys of a Set in an operation', async () => {
    const objects = `o: objectType({ initial: new Set([[1]]), operations: { has: (state, x) => ({ state, response: state.has(x) }) } })`;
    await expect(outputsOf('return yield* o.has([1]);', { objects })).rejects.toThrow(/copied/);
  });

  test.each([
    [
      'a predicate',
      'invariants: { x: ({ processes: [p, q] }) => !p.done || p.output[0] !== q.output?.[0] }, *process() { return [[1]]; }',
    ],
    [
      'an automaton',
      'automaton: { initial: () => ({ a: [1], b: [1] }), pending: (s) => ({ output: s.a === s.b }), next: (s) => s }',
    ],
  ])('%s', async (_, spec) => {
    await expect(checkSource(`export default protocol({}, () => ({ processes: 2, ${spec} }));`)).rejects.toThrow(
      /copied/,
    );
  });

  test('a state that has the same variables as one with no copy', async () => {
    const body =
      'const own = [1], x = (yield* choose([0, 1])) ? (yield* r.read()).v : (yield* r.read(), [1]); yield* r.read(); return x === own;';
    await expect(outputsOf(body)).rejects.toThrow(/copied/);
  });
});

test.each([
  ['a === a', true],
  ['a === [2]', false],
  ['a === b || equals(a, b)', true],
  ['false || a === b || false || a[0] === b[0]', true],
  ['a !== b && a[0] !== b[0]', false],
  ['[1] === [1]', false],
  ['new Set([[1], [1]]).size', 2],
  ['[b, a].indexOf(b)', 0],
  ['new Set([a, [2]]).has([3])', false],
  ['ISet([List([1])]).has(List([1]))', true],
  ['is(List([1]), List([1]))', true],
  ['ISet([1]) instanceof ISet', true],
  ['null?.x.includes(a).y ?? 2', 2],
  ['(() => { try { return ({})?.x.includes(a); } catch { return 2; } })()', 2],
])('%s is %s', async (expression, expected) => {
  expect(await outputsOf(`${TWINS} return ${expression};`, { top: IMMUTABLE })).toEqual([expected]);
});

test('views of processes that look alike are still two, and can be compared by value', async () => {
  const result = await checkSource(`export default protocol({}, () => ({ processes: 3, anonymous: true, crashes: 1,
    invariants: { three: ({ processes }) => new Set(processes).size === 3, alike: ({ processes: [p, q] }) => equals(p, q),
      placed: ({ processes }) => processes.every((p, k) => processes.indexOf(p) === k) },
    *process() {} }));`);
  expect(verdictsOf(result)).toEqual({ three: 'holds', alike: 'holds', placed: 'holds' });
});

test.each([
  'new WeakSet([copy]).has(A)',
  'new WeakMap([[copy, 1]]).has(A)',
  'new (class extends WeakSet {})(new Set([copy])).has(A)',
])('%s refuses a copy among its first keys', async (code) => {
  const source = `const A = [1];
    export default protocol({}, (_, shared) => {
      const { r } = shared({ r: register(A) });
      return { processes: 1, *process() { const copy = yield* r.read(); return ${code}; } };
    });`;
  await expect(checkSource(source)).rejects.toThrow('cannot be the key of a WeakMap or WeakSet');
});
