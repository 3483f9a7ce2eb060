import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

const BITS = '{ values: [0, 1] }';
const instance = (object, fields) =>
  `export default protocol({}, (_, shared) => { const { x } = shared({ x: ${object} }); return { ${fields} }; });`;

async function verdicts(object, fields, options = {}) {
  const result = await checkSource(instance(object, fields), options);
  expect(result.warnings?.map(({ code }) => code) ?? []).not.toContain('unmerged-states');
  return Object.values(verdictsOf(result)).join(' ');
}

const writerAndReader = (times) => `processes: 2, *process({ id }) {
  yield* runAny(x, id === 0 ? [['write', 0], ['write', 1]] : [['read']], { times: ${times}, stopOnFailed: true }); }`;

test.each([
  ['safeRegister', 'holds violated violated holds'],
  ['regularRegister', 'holds holds violated holds'],
  ['register', 'holds holds holds holds'],
])('%s on an endless workload: safe, regular, linearizable, wait-free are %s', async (base, expected) => {
  const object = `observed(${base}(0, ${BITS}), { safe, regular, linearizable })`;
  const result = await checkSource(instance(object, `progress: ['wait-free'], ${writerAndReader('Infinity')}`));
  const found = verdictsOf(result);
  expect(['safe', 'regular', 'linearizable', 'wait-free'].map((name) => found[name]).join(' ')).toBe(expected);
});

const ANY_CALLS = `processes: 2, anonymous: true, *process() {
  yield* runAny(x, [['propose', 0], ['propose', 1], ['reset']], { times: 2, stopOnFailed: true }); }`;

test.each([
  [`safeRegister(0, ${BITS})`, 'safe', 'regular', writerAndReader(3)],
  [`regularRegister(0, ${BITS})`, 'regular', 'linearizable', writerAndReader(3)],
  [`safeResetConsensus(${BITS})`, 'safeReset', 'linearizable', ANY_CALLS],
])('%s that fails by omission is %s up to omission, and no better', async (base, own, stronger, workload) => {
  const monitors = `{ a: degradesToOmission(${own}), b: degradesToOmission(${stronger}), c: degradesToCrash(${own}), d: ${own} }`;
  const fields = `faults: [{ mode: 'omission', objects: x, budget: 1 }], ${workload}`;
  expect(await verdicts(`observed(${base}, ${monitors})`, fields)).toBe('holds violated violated violated');
});

test('an omitted write leaves a safe register flickering for ever', async () => {
  const fields = `processes: 1, faults: [{ mode: 'omission', objects: x, budget: 1 }],
    sometimes: { flickers: ({ processes: [p] }) => p.output === '101' },
    *process() { if ((yield* x.write(0)) === FAILED) return [yield* x.read(), yield* x.read(), yield* x.read()].map(String).join(''); }`;
  expect(await verdicts(`safeRegister(0, ${BITS})`, fields)).toBe('holds');
});

test.each(['arbitrary', 'corruption'])('safe and regular registers take %s faults', async (mode) => {
  for (const base of ['safeRegister', 'regularRegister']) {
    const fields = `faults: [{ mode: '${mode}', objects: x, budget: 1 }], ${writerAndReader(1)}`;
    expect(await verdicts(`observed(${base}(0, ${BITS}), { safe })`, fields)).toBe('violated');
  }
});

test('the choice of the next call adds no configuration', async () => {
  const fields =
    "invariants: { fine: () => true }, processes: 1, *process() { yield* runAny(x, [['write', 0], ['write', 1], ['read']], { times: Infinity }); }";
  expect((await checkSource(instance('register(0)', fields), { por: false, properties: ['fine'] })).states).toBe(2);
});

test('a process that may choose a call which never begins need not terminate', async () => {
  const object = 'objectType({ initial: 0, operations: { pass: (state) => ({ state }), wait: () => [] } })';
  const fields = `processes: 1, progress: ['termination'], *process() { yield* runAny(x, [['pass'], ['wait']]); }`;
  expect(verdictsOf(await checkSource(instance(object, fields))).termination).toBe('violated');
});

test('scripts run in order, as many times as asked', async () => {
  const fields = `processes: 1, sometimes: { ends: ({ processes: [p] }) => p.output === 8 }, *process() {
    const [calls] = parseScripts('aa', { a: ({ position }) => ['fetchAndAdd', 2 * position + 1] });
    yield* runScript(x, calls, { times: 2 }); return yield* x.read(); }`;
  expect(await verdicts('fetchAndAdd(0)', fields)).toBe('holds');
});

test.each([
  ['register(0)', "yield* runScript(x, [['raed']])", /raed/],
  ['register(0)', "yield* runAny(x, [['read']], { times: -1 })", /"times" must be/],
  ['observed(register(0), { safe })', 'yield* x.read()', /List the values/],
  ['observed(regularRegister(0), { regular })', 'yield* x.write(1)', /one writer/],
  [`safeRegister(0, ${BITS})`, 'yield* x.write(2)', /2 is not among/],
  ['observed(register(0), { degradesToCrash })', 'yield* x.read()', /takes a condition/],
  ['observed(register(0), { wrong: linearizable(queue()) })', 'yield* x.read()', /operation of the specification/],
])('%s with %s is refused', async (object, code, message) => {
  await expect(checkSource(instance(object, `processes: 2, *process() { ${code}; }`))).rejects.toThrow(message);
});

test('an immediate snapshot of three processes has the 13 ordered partitions for its outcomes', async () => {
  // A process sees those whose block comes no later than its own.
  const blocks = Array.from({ length: 27 }, (_, k) => [k % 3, Math.floor(k / 3) % 3, Math.floor(k / 9)]);
  const outcomes = new Set(
    blocks.map((of) => of.map((mine) => of.map((other) => (other <= mine ? 1 : null))).join('|')),
  );
  expect(outcomes.size).toBe(13);
  const outputs = "processes.map((p) => p.output).join('|')";
  const fields = `processes: 3, progress: ['termination'], *process({ id }) { return yield* x.updateSnapshot(id, 1); },
    invariants: { only: ({ processes }) => processes.some((p) => !p.done) || ${JSON.stringify([...outcomes])}.includes(${outputs}) },
    sometimes: { ${[...outcomes].map((one) => `'${one}': ({ processes }) => ${outputs} === '${one}'`)} }`;
  expect(new Set((await verdicts('immediateSnapshot(3)', fields)).split(' '))).toEqual(new Set(['holds']));
});
