import { expect, test } from 'vitest';
import { checkFile, checkSource, editedReport, example, reportedFile } from '../support/protocols.js';

const warningsOf = async (fields, options) =>
  (
    await checkSource(
      `export default protocol({}, (_, shared) => {
const { r, idle } = shared({ r: register(0), idle: register(0) });
return { processes: 2, ${fields} }; });`,
      options,
    )
  ).warnings;

test.each(['test-and-set', 'consensus-chain', 'filter-lock', 'row-race'])(
  '%s passes without a warning',
  async (name) => {
    expect((await checkFile(example(name))).warnings).toEqual([]);
  },
);

test('a step that no run reaches is named by its line', async () => {
  const fields = `progress: ['wait-free'], *process() {
    if ((yield* r.read()) === 7)
      yield* r.write(1); }`;
  expect(await warningsOf(fields)).toMatchObject([{ code: 'unreached-step', source: { line: 6 } }]);
});

test('a misspelt label in a property', async () => {
  const fields = `invariants: { alone: ({ processes }) => processes.filter((p) => p.at === 'critcal').length < 2 },
    *process() { yield* label('critical'); yield* r.read(); }`;
  expect(await warningsOf(fields)).toMatchObject([
    { code: 'unreached-label', message: 'No process is ever at "critcal".' },
  ]);
});

test('a first step counts as reached', async () => {
  const fields = `task: consensus([0]), *process({ id, input }) {
    if (id === 0) yield* r.write(yield* choose([0, 1, 2]));
    return input; }`;
  expect(await warningsOf(fields)).toEqual([]);
});

test('a value that is never decided', async () => {
  const fields = `task: consensus([0, 1]), inputs: [[0, 1]], *process() { return yield* r.read(); }`;
  expect(await warningsOf(fields)).toEqual([{ code: 'never-decided', message: 'No process ever decides 1.' }]);
});

test('agreement that holds because nobody decides', async () => {
  const fields = 'task: consensus([0, 1]), *process() { for (;;) yield* r.read(); }';
  expect(await warningsOf(fields)).toEqual([
    { code: 'never-decided', message: 'No process ever decides, in any run.' },
  ]);
});

test.each([
  ['idle', 1, /no run calls/],
  ['r', 0, /budget is 0/],
])('faults on %s with budget %i are never injected', async (objects, budget, reason) => {
  const fields = `progress: ['wait-free'], faults: [{ mode: 'crash', objects: ${objects}, budget: ${budget} }], *process() { yield* r.read(); }`;
  expect(await warningsOf(fields)).toEqual([{ code: 'no-fault-injected', message: expect.stringMatching(reason) }]);
});

test('no property at all', async () => {
  expect(await warningsOf('*process() { yield* r.read(); }')).toMatchObject([{ code: 'no-property' }]);
});

test.each([
  ['for (let round = 0; ; round++) yield* r.write(round % 2);', /the variable "round".*cut/],
  ['for (;;) yield* r.write((yield* r.read()) + 1);', /the state of r.*cut/],
])('%s names what grows', async (code, message) => {
  expect(await warningsOf(`progress: ['wait-free'], *process() { ${code} }`, { maxStates: 2000 })).toMatchObject([
    { code: 'endless-growth', message: expect.stringMatching(message) },
  ]);
});

test.each([
  'for (let k = 0; k < 60; k++) yield* r.write((yield* r.read()) + 1);',
  'for (;;) yield* r.write(((yield* r.read()) + 1) % 40);',
])('%s is finite, and was merely stopped', async (code) => {
  expect(await warningsOf(`progress: ['wait-free'], *process() { ${code} }`, { maxStates: 1000 })).toEqual([]);
});

test("the order of a local Set multiplies the states of Lamport's mutex, and an array of flags does not", async () => {
  const options = { params: { maxClock: 3 }, por: false, properties: ['mutex'], workers: 1 };
  expect((await checkFile(reportedFile('local-set-order'), options)).warnings).toMatchObject([
    { code: 'insertion-order', message: expect.stringContaining('"ack"') },
  ]);
  const flags = editedReport('local-set-order', {
    'new Set<number>()': 'ids.map(() => false)',
    'new Set([id])': 'ids.map((q) => q === id)',
    'ack.size === n': 'ack.every(Boolean)',
    'new Set()': 'ids.map(() => false)',
    'ack.add(q)': 'ack[q] = true',
  });
  expect(await checkFile(flags, options)).toMatchObject({ states: 10_209, warnings: [] });
});

test.each([
  ['new Map()', "seen.set(k, { of: ['a,)', k] })", true],
  ['new Set()', 'seen.add(`(${k}`)', true],
  ['new Map()', 'seen.set(k, seen.size)', false],
  ['[]', 'seen.push(k)', false],
])('filling %s by %s in either order', async (empty, add, warns) => {
  const code = `const seen = ${empty}; for (const k of yield* choose([[0, 1], [1, 0]])) ${add}; yield* r.read(); return seen;`;
  const warnings = await warningsOf(`progress: ['wait-free'], *process() { ${code} }`);
  expect(warnings.map(({ code }) => code)).toEqual(warns ? ['insertion-order'] : []);
});
