import { describe, expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

const instance = (objects, fields) => `export default protocol({}, (_, shared) => {
  const { r } = shared({ r: ${objects} });
  return { ${fields} };
});`;

const verdict = async (source, options) => (await checkSource(source, options)).properties[0].verdict;

const WAITS_FOR_P0 = `processes: 3, progress: ['termination'],
  *process({ id }) { if (id === 0) yield* r.write(1); else while ((yield* r.read()) === 0); }`;

test.each([
  ['', 'holds'],
  ['crashes: 1', 'violated'],
  ['crashes: 1, explicitCrashes: true', 'violated'],
  ['correctSets: [[0], [0, 1]]', 'holds'],
  ['correctSets: [[0], [1, 2]]', 'violated'],
  ['byzantine: { processes: [1], may: () => [r.read(), r.write(1)] }', 'holds'],
  ['byzantine: { processes: [1], may: () => [r.write(0)] }', 'violated'],
  ['byzantine: { budget: 1, may: () => [r.write(1)] }', 'violated'],
])('waiting for p0 with {%s}: termination %s', async (faults, expected) => {
  expect(await verdict(instance('register(0)', `${WAITS_FOR_P0}, ${faults}`))).toBe(expected);
});

describe.each([true, false])('with symmetry %s', (symmetry) => {
  const SEMAPHORE = `objectType({ initial: 1, operations: { take: (free) => (free ? [{ state: 0 }] : []), give: () => ({ state: 1 }) } })`;
  const LOCKING = `processes: 2, anonymous: true, progress: ['termination'],
    *process() { for (;;) { yield* r.take(); yield* r.give(); yield* completed(); } }`;

  test('a semaphore starves a process under weak fairness, and none under strong', async () => {
    expect(await verdict(instance(SEMAPHORE, LOCKING), { symmetry })).toBe('violated');
    expect(await verdict(instance(SEMAPHORE, `${LOCKING}, fairness: 'strong'`), { symmetry })).toBe('holds');
  });

  test('a retry loop on LL/SC is lock-free, and not wait-free', async () => {
    const fields = `processes: 2, anonymous: true, progress: ['wait-free', 'lock-free', 'obstruction-free'],
      *process() { for (;;) { while (!(yield* r.storeConditional(1 - (yield* r.loadLinked())))); yield* completed(); } }`;
    expect(verdictsOf(await checkSource(instance('loadLinked(0)', fields), { symmetry }))).toEqual({
      'wait-free': 'violated',
      'lock-free': 'holds',
      'obstruction-free': 'holds',
    });
  });

  test('the worst case of an endless workload is that of one operation', async () => {
    const fields = `processes: 2, anonymous: true, progress: ['wait-free'],
      *process() { for (;;) { if ((yield* r.swap(1)) === 0) { yield* r.read(); yield* r.write(0); } yield* completed(); } }`;
    expect((await checkSource(instance('swap(0)', fields), { symmetry })).properties[0].worstCaseSteps).toBe(3);
  });
});

test('a process that waits for one at a cut is no counterexample', async () => {
  const fields = `processes: 2, progress: ['termination'],
    *process({ id }) { if (id === 0) yield* cut('enough'); while ((yield* r.read()) === 0); }`;
  expect(await verdict(instance('register(0)', fields))).toBe('bounded');
  expect(await verdict(instance('register(0)', `${fields}, crashes: 1`))).toBe('violated');
});

test('a process that has decided and keeps helping owes no progress', async () => {
  const fields = `processes: 2, progress: ['wait-free'], *process() { yield* decide(yield* r.read()); for (;;) yield* r.read(); }`;
  expect((await checkSource(instance('register(0)', fields))).properties[0]).toMatchObject({
    verdict: 'holds',
    worstCaseSteps: 1,
  });
});

test.each([
  ['{ state: 1 }', 'holds'],
  ['{ state: 1, optional: true }', 'violated'],
  ['[{ state: 0 }, { state: 1 }]', 'violated'],
  ["[{ state: 0 }, { state: 1, duty: 'deliver' }]", 'holds'],
])('an object whose event gives %s: termination %s', async (outcome, expected) => {
  const type = `objectType({ initial: 0, operations: { read: (state) => ({ state, response: state }) },
    events: { arrive: (state) => (state ? [] : (${outcome})) } })`;
  const fields = `processes: 1, progress: ['termination'], *process() { while ((yield* r.read()) === 0); }`;
  expect(await verdict(instance(type, fields))).toBe(expected);
});

test('only runs that stabilize count for liveness, and safety takes that step too', async () => {
  const type = `objectType({ initial: false, stabilize: (stable) => (stable ? [] : [{ state: true }]), isStable: (stable) => stable,
    operations: { read: (state) => (state ? [1] : [0, 1]).map((response) => ({ state, response })) } })`;
  const source = instance(
    type,
    `processes: 1, progress: ['termination'], invariants: { early: ({ state }) => !state(r) },
    *process() { while ((yield* r.read()) === 0); }`,
  );
  expect(await verdict(source, { properties: ['termination'] })).toBe('holds');
  expect(await verdict(source, { properties: ['early'] })).toBe('violated');
});

test('eventually-always and leads-to', async () => {
  const fields = `processes: 1,
    eventuallyAlways: { positive: ({ state }) => state(r) > 0, two: ({ state }) => state(r) === 2 },
    leadsTo: {
      'one-two': [({ state }) => state(r) === 1, ({ state }) => state(r) === 2],
      'zero-one': [({ state }) => state(r) === 0, ({ state }) => state(r) === 1],
      'two-one': [({ state }) => state(r) === 2, ({ state }) => state(r) === 1],
    },
    *process() { yield* r.write(1); for (;;) { yield* r.write(2); yield* r.write(3); } }`;
  expect(verdictsOf(await checkSource(instance('register(0)', fields)))).toEqual({
    positive: 'holds',
    two: 'violated',
    'one-two': 'holds',
    'zero-one': 'holds',
    'two-one': 'violated',
  });
});

describe('obstruction-freedom past a cut', () => {
  const climbing = (finishesAt, then, pastCut) =>
    instance(
      'register(0)',
      `processes: 2, anonymous: true, progress: ['obstruction-free'], obstruction: { pastCut: ${pastCut} },
      *process() {
        for (let round = 1; round < ${finishesAt}; round++) { if (round > 2) yield* cut('rounds'); yield* r.write(round); }
        ${then} }`,
    );

  test.each([
    ['finishes', climbing(5, '', 2), 'bounded'],
    ['spins only past the cut, unseen without a probe', climbing(5, 'for (;;) yield* r.read();', 0), 'bounded'],
    ['spins only past the cut', climbing(5, 'for (;;) yield* r.read();', 2), 'violated'],
    ['climbs for ever', climbing('Infinity', '', 4), 'incomplete'],
  ])('a solo run that %s', async (_, source, expected) => {
    expect(await verdict(source)).toBe(expected);
  });
});

test.each([
  [1, 'holds'],
  [2, 'violated'],
])('writing until unopposed: %i-obstruction-freedom %s', async (x, expected) => {
  const fields = `processes: 3, progress: ['obstruction-free'], obstruction: { x: ${x} },
    *process({ id }) { do yield* r.write(id); while ((yield* r.read()) !== id); }`;
  expect(await verdict(instance('register(0)', fields))).toBe(expected);
});
