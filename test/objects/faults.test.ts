import { describe, expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { compile } from '../../src/load/compile.js';
import { instantiate } from '../../src/load/instantiate.js';
import { faultySets } from '../../src/objects/faults/placement.js';
import { formatCheck } from '../../src/report/text/check.js';
import { checkSource, protocolFile, verdictsOf } from '../support/protocols.js';

/** A type of the user's own: a dial that counts modulo 3. */
const DIAL = `
const operations = { turn: (at) => ({ state: (at + 1) % 3, response: 'ok' }), look: (at) => ({ state: at, response: at }) };
const dial = objectType({ initial: 0, operations, states: [0, 1, 2], readOnly: ['look'] });
const gate = objectType({ initial: true, states: [true, false], operations: { pass: (open) => (open ? { state: open } : []) } });
const show = (answer) => (answer === FAILED ? 'F' : answer === JUNK ? 'J' : answer === 'ok' ? 'k' : String(answer));`;

const instance = (objects, fault, fields) => `${DIAL}
export default protocol({}, (_, shared) => { const { d } = shared({ d: ${objects} });
  return { processes: 1, faults: [{ objects: d, ${fault} }], ${fields} }; });`;

/** Every list of answers that one process can get, in full, from `calls`. */
async function answersOf(objects, fault, calls) {
  const answers = new Set();
  const words = calls.reduce((starts) => starts.flatMap((start) => [...'012kFJ'].map((last) => start + last)), ['']);
  const result = await checkSource(
    instance(
      objects,
      fault,
      `sometimes: Object.fromEntries(${JSON.stringify(words)}.map((word) => ['=' + word, ({ processes: [p] }) => p.output === word])),
      *process() { return ${calls.map((call) => `show(yield* d${call}())`).join(' + ')}; }`,
    ),
  );
  for (const { name, verdict } of result.properties)
    if (name[0] === '=' && verdict === 'holds') answers.add(name.slice(1));
  return [...answers].sort();
}

const sorted = (words) => words.split(' ').sort();

describe("a user's type", () => {
  test.each([
    ['crash', 'k11 k1F kFF FFF'],
    // An omitted turn takes effect before the first look, between the two, or never, and is never undone.
    ['omission', 'k11 k1F kF1 kFF F00 F01 F11 F0F F1F FF0 FF1 FFF'],
    ['nr-crash', 'k11'],
    ['nr-omission', 'k11'],
    ['corruption', 'k00 k01 k02 k10 k11 k12 k20 k21 k22'],
  ])('under %s answers turn, look, look with %s', async (mode, words) => {
    expect(await answersOf('dial', `mode: '${mode}', budget: 1`, ['.turn', '.look', '.look'])).toEqual(sorted(words));
  });

  test.each(['arbitrary', 'nr-arbitrary'])('under %s, one of two objects answers anything', async (mode) => {
    const answers = await answersOf('array(2, dial)', `mode: '${mode}', budget: 1`, ['[0].look', '[1].look']);
    expect(answers).toEqual(sorted('00 10 20 F0 J0 01 02 0F 0J'));
  });

  test('its "responses" are all that an arbitrary fault needs', async () => {
    const type = `objectType({ initial: 0, operations, responses: [0, 1, 2, 'ok'] })`;
    expect(await answersOf(type, `mode: 'arbitrary', budget: 1`, ['.turn'])).toEqual(sorted('0 1 2 k F J'));
  });

  test.each([
    ['crash', 'holds', 'crashes'],
    ['omission', 'holds', 'omits'],
    ['arbitrary', 'holds', 'answers arbitrarily'],
    ['corruption', 'holds', 'corrupted to 1 first'],
    ['nr-crash', 'violated', 'never answers'],
    ['nr-omission', 'violated', 'never answers'],
    ['nr-arbitrary', 'violated', 'never answers'],
  ])('under %s, termination %s, and a run names the fault', async (mode, verdict, fault) => {
    const fields = `progress: ['termination'], invariants: { right: ({ processes: [p] }) => !p.done || p.output === 0 },
      *process() { return yield* d[1].look(); }`;
    const { properties } = await checkSource(instance('array(2, dial)', `mode: '${mode}', budget: 1`, fields));
    const [right, termination] = properties;
    expect(termination.verdict).toBe(verdict);
    expect((termination.counterexample ?? right.counterexample).steps).toMatchObject([{ object: 'd[1]', fault }]);
  });
});

describe('corruption', () => {
  // Two dials at 0 are each looked at twice. A word needs one fault for each change that it shows.
  const calls = `*process() { let word = ''; for (const one of [d[0], d[0], d[1], d[1]]) word += yield* one.look(); return word; }`;
  const words = ['0000', '1100', '1200', '1122', '1211', '1212'];
  const fields = `sometimes: { ${words.map((word) => `w${word}: ({ processes: [p] }) => p.output === '${word}'`)} }, ${calls}`;

  describe.each([false, true])('explicit: %s', (explicit) => {
    test.each([
      ['budget: 2, total: 0', '0000'],
      ['budget: 1, perObject: 1, total: 1', '0000 1100'],
      ['budget: 1', '0000 1100 1200'],
      ['budget: 1, total: 3', '0000 1100 1200'],
      ['budget: 2, perObject: 1', '0000 1100 1122'],
      [`budget: 'all', total: 2`, '0000 1100 1200 1122'],
      ['budget: 2, perObject: 2, total: 3', '0000 1100 1200 1122 1211'],
      ['budget: Infinity', words.join(' ')],
    ])('%s allows %s', async (budgets, allowed) => {
      const fault = `mode: 'corruption', explicit: ${explicit}, ${budgets}`;
      const { properties } = await checkSource(instance('array(2, dial)', fault, fields));
      expect(properties.filter(({ witness }) => witness).map(({ name }) => name.slice(1))).toEqual(allowed.split(' '));
    });
  });

  test('an object with endless faults has no state', async () => {
    const turns = '*process() { for (;;) yield* d.turn(); }';
    expect((await checkSource(instance('dial', `mode: 'corruption', budget: 1`, turns))).states).toBe(1);
  });

  const reading = `invariants: { still: ({ state }) => state(d) === 0 }, *process() {}`;
  const passing = `progress: ['termination'], *process() { yield* d.pass(); }`;

  test.each([
    ['dial', reading],
    ['gate', passing],
  ])('where the time of a fault matters to a %s, it must be explicit', async (type, rest) => {
    const fault = `mode: 'corruption', budget: 1, total: 1`;
    await expect(checkSource(instance(type, fault, rest))).rejects.toThrow('Set explicit: true');
    const [{ counterexample }] = (await checkSource(instance(type, `${fault}, explicit: true`, rest))).properties;
    expect(counterexample.steps).toMatchObject([{ process: null, fault: expect.stringContaining('corrupted to') }]);
  });

  test('the result states every budget', async () => {
    const result = await checkSource(instance('array(2, dial)', `mode: 'corruption', budget: 1, total: 3`, calls));
    expect(result.coverage.faults).toEqual([
      { mode: 'corruption', objects: ['d[0]', 'd[1]'], budget: 1, perObject: 'all', total: 3, explicit: false },
    ]);
    expect(formatCheck(result)).toContain('corruption faults in up to 1 of d[0], d[1] (at most 3 in total)');
  });

  test('the faulty sets share out the runs, and each keeps the other budgets', async () => {
    const fault = `mode: 'corruption', budget: 1, perObject: 1`;
    const outputs = ['1100', '0011', '1200', '1111'].map(
      (word) => `w${word}: ({ processes: [p] }) => p.output === '${word}'`,
    );
    const program = await compile(
      protocolFile(instance('array(2, dial)', fault, `sometimes: { ${outputs} }, ${calls}`)),
    );
    const seen = [];
    for (const faulty of faultySets(await instantiate({ program }))) {
      const { properties } = await checkInstance({ program, faulty });
      seen.push(properties.filter(({ witness }) => witness).map(({ name }) => name));
    }
    expect(seen).toEqual([['w1100'], ['w0011']]);
  });
});

describe('an unanswered call', () => {
  test.each(['nr-crash', 'nr-omission'])('can take effect late under %s, even once it is abandoned', async (mode) => {
    const fields = `sometimes: { late: ({ processes: [p] }) => p.output === '01' }, *process() {
      const turning = yield* spawn('turn', () => d.turn());
      yield* until(() => true);
      if (turning.done) return;
      yield* abandon(turning);
      return show(yield* d.look()) + show(yield* d.look()); }`;
    const verdict = async (budget) =>
      verdictsOf(await checkSource(instance('dial', `mode: '${mode}', budget: ${budget}`, fields))).late;
    expect([await verdict(0), await verdict(1)]).toEqual(['violated', 'holds']);
  });

  // p0 waits for ever, while p1 keeps getting answers: only nr-crash rules that out.
  test.each([
    ['nr-crash', 'holds'],
    ['nr-omission', 'violated'],
  ])('under %s, that the object then falls silent %s', async (mode, verdict) => {
    const fields = `processes: 2,
      eventuallyAlways: { quiet: ({ processes: [p, q] }) => p.done || q.at === undefined },
      *process({ id }) { do { yield* d.look(); if (id === 1) { yield* label('answered'); yield* until(() => true); } } while (id === 1); }`;
    expect(verdictsOf(await checkSource(instance('dial', `mode: '${mode}', budget: 1`, fields))).quiet).toBe(verdict);
  });
});

test('an object that may fail arbitrarily may also stay healthy, and block', async () => {
  const closed = `objectType({ ...gate, initial: false, invocations: [['pass']] })`;
  const fields = `progress: ['termination'], *process() { yield* d.pass(); }`;
  expect(verdictsOf(await checkSource(instance(closed, `mode: 'arbitrary', budget: 1`, fields))).termination).toBe(
    'violated',
  );
});

test.each([
  ['register(0)', `mode: 'arbitrary', budget: 1`, 'the type of d lists no "states" or "responses"'],
  ['queue([], { values: [0] })', `mode: 'corruption', budget: 1`, 'the type of d lists no "states"'],
  ['register(5, { values: [0, 2] })', `mode: 'corruption', budget: 1`, 'The initial state of d, 5, lies outside'],
  ['register(0, { values: [0, 1] })', `mode: 'corruption', budget: 1`, 'write(2) in state 0 gives the state 2'],
  ['register(0, { values: [0, 1] })', `mode: 'arbitrary', budget: 1`, 'write(2) in state 0 gives the state 2'],
  ['fetchAndAdd(0, { values: [0] })', `mode: 'arbitrary', budget: 1`, 'read() in state 2 gives the response 2'],
  ['register(0, [0, 1])', `mode: 'crash', budget: 1`, 'as in register(0, { values: [0, 1] })'],
  ['register(0)', `mode: 'crash', budget: 1, total: 1`, '"total" is for corruption only'],
  ['register(0)', `mode: 'corruption', budget: 1, perObject: -1`, 'The "perObject" of a fault must be a whole number'],
])('%s with %s is refused', async (type, fault, message) => {
  await expect(
    checkSource(instance(type, fault, '*process() { yield* d.write(2); yield* d.read(); }')),
  ).rejects.toThrow(message);
});

test('a property cannot read an object that may fail arbitrarily', async () => {
  const fields = 'invariants: { still: ({ state }) => state(d) === 0 }, *process() {}';
  await expect(checkSource(instance('dial', `mode: 'arbitrary', budget: 1`, fields))).rejects.toThrow(
    'reads the state of d',
  );
});

test('parked calls of interchangeable processes are interchangeable', async () => {
  const fields = `processes: 2, anonymous: true, *process() { yield* d.storeConditional(1); }`;
  // Each process is yet to call, or has no parked call, or has one: 6 pairs up to order. Nothing is ever stored.
  const result = await checkSource(instance('loadLinked(0)', `mode: 'omission', budget: 1`, fields), { por: false });
  expect(result.states).toBe(6);
});
