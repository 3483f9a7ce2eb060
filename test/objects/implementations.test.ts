import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

const COUNTER = `
const counter = (cell) => implementation(fetchAndAdd(0), { cell }, ({ cell }, self) => ({
  *fetchAndAdd() { const seen = yield* cell.read(); yield* cell.write(seen + 1); return seen; },
  *read() { const my = yield* self.locals({ reads: 0 }); return my.reads++; },
}));
const relay = (cell) => implementation(register(0), { cell }, ({ cell }) => ({ read: () => cell.read(), write: (v) => cell.write(v) }));
const distinct = monitor({ initial: [], invoke: (seen) => seen,
  respond: (seen, _, response) => (seen.includes(response) ? VIOLATED : [...seen, response]) });`;

const instance = (object, fields) => `${COUNTER}
export default protocol({}, (_, shared) => { const { c } = shared({ c: ${object} }); return { ${fields} }; });`;

test.each([
  ['fetchAndAdd(0)', 'holds'],
  ['counter(register(0))', 'violated'],
  ['counter(relay(relay(register(0))))', 'violated'],
])('two increments of %s: distinct responses %s', async (object, verdict) => {
  const fields = 'processes: 2, anonymous: true, *process() { yield* c.fetchAndAdd(); }';
  expect(verdictsOf(await checkSource(instance(`observed(${object}, { distinct })`, fields)))).toEqual({
    distinct: verdict,
  });
});

test('a call begins with its first step and ends with its last', async () => {
  const fields = 'processes: 2, *process() { yield* c.fetchAndAdd(); }';
  const result = await checkSource(instance('observed(counter(relay(register(0))), { distinct })', fields));
  const { steps } = result.properties[0].counterexample;
  expect(
    steps.map(({ process, object, operation, history }) => `p${process} ${object}.${operation} ${history[0].event}`),
  ).toEqual([
    'p0 c.cell.cell.read invoke',
    'p1 c.cell.cell.read invoke',
    'p0 c.cell.cell.write respond',
    'p1 c.cell.cell.write respond',
  ]);
});

test('locals last between operations, for each process and object, also in an unbounded array', async () => {
  const fields = `processes: 2, invariants: { counts: ({ processes }) => processes.every((p) => !p.done || p.output === '0 1 0') },
    sometimes: { ends: ({ processes }) => processes.every((p) => p.done) },
    *process() { const seen = []; for (const k of [3, 3, 9]) { seen.push(yield* c[k].read()); yield* c[k].fetchAndAdd(); } return seen.join(' '); }`;
  const result = await checkSource(instance('unboundedArray(counter(register(0)))', fields), {
    workers: 2,
    eager: true,
  });
  expect(verdictsOf(result)).toEqual({ counts: 'holds', ends: 'holds' });
});

test.each([
  ['register(0)', 1, 1],
  ['register(0)', 2, 2],
  ['reliable(register(0))', 2, 0],
])('one budget is charged at the leaves: %s with budget %i loses %i', async (leaf, budget, most) => {
  const lost = (k) => `'${k}': ({ processes: [p] }) => p.done && p.output === ${k}`;
  const fields = `processes: 1, faults: [{ mode: 'crash', objects: c, budget: ${budget} }], sometimes: { ${[0, 1, 2, 3].map(lost)} },
    *process() { let lost = 0; for (const one of c) if ((yield* one.read()) === FAILED) lost++; return lost; }`;
  const verdicts = verdictsOf(await checkSource(instance(`array(3, relay(relay(${leaf})))`, fields)));
  expect(Object.values(verdicts).lastIndexOf('holds')).toBe(most);
});
