import { describe, expect, test } from 'vitest';
import { checkPage } from '../../src/api/pages.js';
import { replay } from '../../src/api/replay.js';
import { simulate } from '../../src/api/simulate.js';
import { valence } from '../../src/api/valence.js';
import { rowOf } from '../../src/batch/row.js';
import { formatCheck } from '../../src/report/text/check.js';
import { checkFile, protocolFile, reportedFile, verdictsOf } from '../support/protocols.js';

const fileWith = (fields, top = "import assert from 'node:assert';") =>
  protocolFile(`${top}
export default protocol({}, (_, shared) => {
  const { r, own } = shared({ r: register(0), own: array(3, register(0)) });
  return { processes: 1, ${fields} };
});`);

const verdictOf = async (body, top?) => verdictsOf(await checkFile(fileWith(`*process() { ${body} }`, top))).assertions;

describe('a ring whose push finds no room', async () => {
  const file = reportedFile('sequence-ring-assert');
  const result = await checkFile(file, { audit: true });
  const failure = { message: 'a push after a pop finds room', source: { file: 'sequence-ring-assert.ts', line: 27 } };

  test('breaks "assertions", and nothing is claimed of the runs that it cuts short', () => {
    expect(verdictsOf(result)).toEqual({ assertions: 'violated', 'lock-free': 'bounded' });
    const { steps } = result.properties[0].counterexample;
    expect(steps).toHaveLength(9);
    expect(steps[8].failure).toEqual(failure);
  });

  test('prints, replays and shows the run', async () => {
    const line = 'assert fails at sequence-ring-assert.ts:27: a push after a pop finds room';
    expect(formatCheck(result, { width: 300 })).toContain(line);
    expect(checkPage(result)).toContain(line);
    expect((await replay(JSON.parse(JSON.stringify(result)))).runs).toMatchObject([{ fits: true }]);
  });

  test('is reported when another property is asked for', async () => {
    const other = await checkFile(file, { properties: ['lock-free'] });
    expect(verdictsOf(other)).toEqual({ 'lock-free': 'bounded', assertions: 'violated' });
    const header = { analysis: 'check', request: { params: {} }, expected: { 'lock-free': 'bounded' } };
    expect(rowOf(header, other).unexpected).toEqual(['assertions']);
    const simulated = await simulate(file, { properties: ['deadlock-free'], runs: 300 });
    expect(verdictsOf(simulated)).toEqual({ assertions: 'violated', 'deadlock-free': 'incomplete' });
  });

  test('keeps valence from a full answer', async () => {
    expect((await valence(file, { workers: 1 })).warnings).toMatchObject([{ code: 'failed-assert' }]);
  });
});

test.each([
  ["import { strictEqual } from 'assert';", 'strictEqual(yield* r.read(), 1)', 'strictEqual(0, 1)'],
  [
    "import assert from 'node:assert/strict';",
    'assert.deepEqual([yield* r.read()], [1])',
    'deepStrictEqual([ 0 ], [ 1 ])',
  ],
  ["import * as a from 'node:assert';", 'a.equal(yield* r.read(), 1)', '0 == 1'],
  ["const must = require('node:assert');", 'must.ok(yield* r.read())', undefined],
])('%s', async (top, code, message) => {
  const { properties } = await checkFile(fileWith(`*process() { ${code}; }`, top));
  const [{ failure }] = properties[0].counterexample.steps;
  expect([failure.message, failure.source.line]).toEqual([message, 5]);
});

test.each([
  ['that is true', 'assert((yield* r.read()) === 0);', 'holds'],
  ['before the first step', 'assert(yield* choose([true, false])); yield* r.read();', 'violated'],
  ['that is caught', 'try { assert(yield* r.read()); } catch {}', 'holds'],
  ['under a finally', 'try { assert(yield* r.read()); } finally { yield* r.write(1); }', 'violated'],
  ['in a task', "yield* spawn('t', function* () { assert(yield* r.read()); });", 'violated'],
  ['in a condition', 'const v = yield* r.read(); yield* until(() => assert(v));', 'violated'],
  ['before a call that is made', 'const call = r.read(); assert.fail(); yield* call;', 'violated'],
  [
    'before a guard',
    'yield* atomically(function* () { assert(yield* r.read()); yield* until(() => false); });',
    'violated',
  ],
  [
    'after a guard',
    'yield* atomically(function* () { yield* r.read(); yield* until(() => false); assert(0); });',
    'holds',
  ],
])('an assert %s', async (_, body, verdict) => {
  expect(await verdictOf(body)).toBe(verdict);
});

test('a simulation names the assert that failed in the run that it shows', async () => {
  const code = "if (yield* choose([0, 1, 2, 3, 4])) { yield* r.write(1); assert.fail('late'); } assert.fail('early');";
  const { steps } = (await simulate(fileWith(`*process() { yield* r.read(); ${code} }`))).properties[0].counterexample;
  expect(steps.map(({ failure }) => failure?.message)).toEqual(['early']);
});

test('an assert in an automaton', async () => {
  const fields = 'automaton: { initial: () => 0, pending: () => r.read(), next: (_, v) => assert(v) }';
  expect(verdictsOf(await checkFile(fileWith(fields)))).toEqual({ assertions: 'violated' });
});

test('other exceptions, and asserts outside processes, stay mistakes', async () => {
  await expect(verdictOf('assert(true); throw new Error("no");')).rejects.toThrow('threw Error: no');
  const fields = '*process() { yield* r.read(); assert(false); }';
  await expect(checkFile(fileWith(`invariants: { i: () => assert(false) }, ${fields}`))).rejects.toThrow(
    'AssertionError',
  );
  await expect(checkFile(fileWith(`invariants: { assertions: () => true }, ${fields}`))).rejects.toThrow(
    'AssertionError',
  );
});

test.each([
  '*process({ id }) { yield* own[id].write(1); yield* own[id].write(2); CHECK }',
  'anonymous: true, *process() { yield* r.read(); CHECK }',
  'crashes: 1, explicitCrashes: true, *process({ id }) { yield* own[id].write(1); CHECK }',
])('no reduction hides a lost update: %s', async (fields) => {
  const check = 'const v = yield* r.read(); yield* r.write(v + 1); assert((yield* r.read()) > v);';
  const file = fileWith(`processes: 3, ${fields.replace('CHECK', check)}`);
  expect(verdictsOf(await checkFile(file, { eager: true, workers: 1 }))).toEqual({ assertions: 'violated' });
});
