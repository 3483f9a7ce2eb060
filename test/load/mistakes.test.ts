import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../src/api/check.js';
import { BivalentError } from '../../src/model/errors.js';
import { formatError } from '../../src/report/text/error.js';
import { bivalent, example, protocolFile, scratch } from '../support/protocols.js';

/** The lines are: 2 `top`, 3 protocol(), 4 `objects`, 6 `fields`, 7 `head`, 8 `code`. */
function sourceWith({
  top = '',
  objects = 'r: register(0), a: array(2, register(0))',
  fields = '',
  head = '*process({ id, input })',
  code = 'yield* r.write(id); return input;',
}) {
  return `${top}
export default protocol({ n: param.integer(2, { min: 1, max: 1e6 }) }, ({ n }, shared) => {
  const { r, a } = shared({ ${objects} });
  return { processes: n, task: consensus([0, 1]),
    ${fields}
    ${head} {
      ${code}
    } };
});`;
}

/** What the command prints for the error, which must be one that makes it exit with 2 and no stack trace. */
async function messageFor(file, options = {}) {
  const error = await check(file, { workers: 1, ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(BivalentError);
  return formatError(error);
}

const MUTATING = 'objectType({ initial: [], operations: { push(state, v) { state.push(v); return { state }; } } })';
const ANONYMOUS = { head: '*process({ input })', code: 'yield* r.write(1); return input;' };

test.each([
  ['a forgotten yield*', { code: 'r.write(1);' }, 8, 'r.write() does nothing without yield* before it'],
  ['a read without yield*', { code: 'yield* r.write(r.read() + 1);' }, 8, 'r.read() is used as a value'],
  ['a returned call', { code: 'return r.read();' }, 7, 'Is a yield* missing?'],
  ['a helper without yield*', { code: 'function* h() { yield* r.read(); } h();' }, 8, 'does nothing without yield*'],
  ['yield without the star', { code: 'yield r.write(1);' }, 8, 'Write yield*, with the star.'],
  ['an operation that is not called', { code: 'yield* r.read;' }, 8, 'a function that was not called'],
  ['an async process', { head: 'async process()', code: 'await r.read();' }, 7, 'must be a generator'],
  ['a process with two arguments', { head: '*process(id, input)' }, 3, 'with the braces'],
  ['a process without its star', { head: 'process({ id })' }, 8, 'yield* works only in a generator'],
  ['a call in an invariant', { fields: 'invariants: { x: () => r.read() !== 1 },' }, 6, 'cannot call r.read()'],
  ['a misspelt context', { head: '*process({ pid })', code: 'yield* r.write(pid);' }, 7, '"pid". Did you mean "id"?'],
  ['a misspelt view', { fields: 'invariants: { x: (c) => c.processes[0].ouput !== 1 },' }, 6, 'Did you mean "output"?'],
  ['a syntax error', { code: 'yield* r.write(1;' }, 8, 'Expected ")" but found ";"'],
  ['an exception', { code: 'throw new RangeError("too far");' }, 8, 'The process threw RangeError: too far'],
  ['endless recursion', { code: 'const f = () => f() + 1; f();' }, 8, 'Maximum call stack size exceeded'],
  ['id in an anonymous protocol', { fields: 'anonymous: true,' }, 7, 'An anonymous process has no id'],
  [
    'an invariant that is not symmetric',
    { ...ANONYMOUS, fields: 'anonymous: true, invariants: { first: ({ processes }) => !processes[0].done },' },
    6,
    'not symmetric',
  ],
  ['Math.random', { code: 'yield* r.write(Math.random());' }, 8, 'cannot use Math.random. Use yield* choose'],
  ['the clock', { code: 'yield* r.write(Date.now());' }, 8, 'cannot use the clock'],
  ['a mutated state', { objects: `r: ${MUTATING}`, code: 'yield* r.push(1);' }, 4, 'must return a new state'],
  ['a variable outside the model', { top: 'let c = 0;', code: 'c++;' }, 7, 'The variable "c" was changed'],
  ['a loop with no step', { code: 'for (;;) {}' }, 8, 'never took a step'],
  ['a misspelt field', { fields: 'invariant: {},' }, 3, '"invariant". Did you mean "invariants"?'],
  ['a misspelt condition', { fields: "progress: ['waitfree']," }, 3, 'Did you mean "wait-free"?'],
  ['a misspelt mode', { fields: "faults: [{ mode: 'omision', objects: [r], budget: 1 }]," }, 3, 'mean "omission"?'],
  ['a misspelt import', { top: "import { regster } from 'bivalent'; regster(0);" }, 2, 'Did you mean "register"?'],
  ['a misspelt operation', { code: 'yield* r.wirte(1);' }, 8, 'r.wirte is not a function'],
  ['a name that is not imported', { code: 'yield* helper();' }, 8, 'helper is not defined. Is an import missing?'],
  ['a missing file', { top: "import './gone.js';" }, 2, 'Could not resolve "./gone.js"'],
  ['a type that is not called', { objects: 'r: register' }, 4, 'Call it, as in register(0).'],
])('%s is named with its line', async (_, parts, line, cause) => {
  const [first] = (await messageFor(protocolFile(sourceWith(parts)))).split('\n');
  expect(first).toMatch(new RegExp(`^error: protocol-\\d+\\.ts:${line}: `));
  expect(first).toContain(cause);
});

test.each([
  [{ params: { m: 3 } }, 'Unknown param "m". Did you mean "n"?'],
  [{ params: { n: 0 } }, 'Param "n" must be a whole number from 1 up to 1000000, not "0".'],
  [{ params: { n: 'three' } }, 'not "three"'],
  [{ properties: ['agrement'] }, 'Unknown property "agrement". Did you mean "agreement"?'],
  [{ inputs: [0] }, 'Give one input for each of the 2 processes, not 1.'],
  [{ inputs: [0, 2] }, '2 is not an input. Choose from: 0, 1.'],
  [{ maxStats: 5 }, 'Did you mean "maxStates"?'],
  [{ workers: 1e6 }, 'from 1 to 256'],
  [{ params: { n: 64 } }, 'There are 2^64 input vectors, and a search can start from at most 10,000,000.'],
  [{ params: { n: 1e6 } }, '"processes" must be a whole number from 1 to 64, not 1000000.'],
])('the call with %o is refused', async (options, cause) => {
  expect(await messageFor(protocolFile(sourceWith({})), options)).toContain(cause);
});

test.each([
  ['hierarchy/cas-consenus', 'Did you mean "hierarchy/cas-consensus"?'],
  ['cas-consensus', '"hierarchy/cas-consensus"'],
  ['gone.ts', 'There is no file gone.ts.'],
  [scratch, 'is a folder'],
  [example('test-and-set').slice(0, -'.ts'.length), 'test-and-set.ts"?'],
  [protocolFile('module.exports = {};'), 'not module.exports'],
  [protocolFile('export const unnamed = 1;'), 'must end with: export default protocol('],
])('a wrong name for a protocol is explained (%#)', async (name, cause) => {
  expect(await messageFor(name)).toContain(cause);
});

test('input vectors count up to symmetry', async () => {
  const file = protocolFile(sourceWith({ ...ANONYMOUS, fields: 'anonymous: true,' }));
  const options = { params: { n: 30 }, workers: 1, maxStates: 40 };
  expect((await check(file, options)).stopped.reason).toBe('max-states');
  expect(await messageFor(file, { ...options, symmetry: false })).toContain('2^30 input vectors');
});

test('a result is not taken for a protocol', async () => {
  writeFileSync(join(scratch, 'result.json'), '{}');
  expect(await messageFor(join(scratch, 'result.json'))).toContain('must end with: export default protocol(');
});

test('an index out of range exits with 2, and shows the schedule and no stack trace', () => {
  protocolFile(sourceWith({ code: 'yield* r.write(id); yield* a[id + 1].read();' }), 'index.ts');
  const { status, stdout, stderr } = bivalent(['check', 'index.ts', '--inputs', '0,0']);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr.split('\n')).toEqual([
    expect.stringMatching(/^error: index.ts:8: The process threw TypeError: .* Is an index out of range\?$/),
    '',
    'This run leads to it:',
    '     p0 (input 0)  p1 (input 0)',
    '  1                r.write(1)    index.ts:8',
    '',
  ]);
});
