import { describe, expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

const check = (object, modes, fields, options = {}) =>
  checkSource(
    `export default protocol({}, (_, shared) => { const { o, r } = shared({ o: ${object}, r: register(0) });
      return { processes: 1, faults: ${JSON.stringify(modes)}.map((mode) => ({ mode, objects: o, budget: 1 })), ${fields} }; });`,
    { workers: 1, ...options },
  );
const verdicts = async (...args) => verdictsOf(await check(...args));
const bothOrders = (...pairs) => pairs.flatMap((pair) => [[pair], [pair.toReversed()]]);

describe('a duty', () => {
  const COIN = `objectType({ initial: 0, states: [0], operations: {
    flip: (state) => [{ state, response: 'tails' }, { state, response: 'heads', duty: 'heads' }] } })`;
  const flips = async (modes, loop) =>
    (await verdicts(COIN, modes, `progress: ['termination'], *process() { ${loop} }`)).termination;

  test.each([[['omission']], [['crash']], ...bothOrders(['crash', 'omission'])])('is kept under %j', async (modes) => {
    const loop = `for (let failures = 0; failures < 2; ) {
      const side = yield* o.flip(); if (side === 'heads') return; if (side === FAILED) failures++; }`;
    expect(await flips(modes, loop)).toBe('holds');
  });

  test.each(['omission', 'crash', 'arbitrary'])('does not end a fault of mode %s', async (mode) => {
    expect(await flips([mode], `while ((yield* o.flip()) !== 'heads');`)).toBe('violated');
  });

  test.each(['nr-omission', 'nr-crash'])('is kept by the calls that %s answers', async (mode) => {
    const fields = `eventuallyAlways: { quiet: ({ processes: [p] }) => p.at === undefined }, *process() {
      while ((yield* o.flip()) === 'tails') { yield* label('again'); yield* r.read(); } }`;
    expect((await verdicts(COIN, [mode], fields)).quiet).toBe('holds');
  });
});

describe('stacked modes', () => {
  // Only a pending write lets a read give 2, which is never written.
  const WRITE = `sometimes: { spoiled: ({ processes: [p] }) => p.output === 2 },
    *process() { yield* o.write(1); return yield* o.read(); }`;
  const FRAGILE = `objectType({ ...register(0), onPending: () => 2 })`;

  test.each(bothOrders(['crash', 'omission']))('%j keep onPending', async (modes) => {
    expect((await verdicts(FRAGILE, modes, WRITE)).spoiled).toBe('holds');
  });

  test.each(bothOrders(['crash', 'omission'], ['corruption', 'omission']))('%j park no read', async (modes) => {
    const fields = 'invariants: { fine: () => true }, *process() { for (;;) yield* o.read(); }';
    expect((await verdicts('register(0, { values: [0, 1] })', modes, fields)).fine).toBe('holds');
  });

  test.each(bothOrders(['crash', 'omission']))('%j park nothing on a final state', async (modes) => {
    const fields = `invariants: { fine: () => true },
      *process() { if ((yield* o.propose(0)) !== FAILED) for (;;) yield* o.propose(1); }`;
    expect((await verdicts('consensusObject()', modes, fields)).fine).toBe('holds');
  });

  test.each(bothOrders(['crash', 'omission'], ['crash', 'nr-crash'], ['omission', 'nr-crash']))(
    '%j show a property a state of the type, or FAILED',
    async (modes) => {
      const fields = `processes: 2, invariants: { known: ({ state }) => [0, 1, FAILED].includes(state(o)) },
        *process() { yield* o.write(1); }`;
      expect((await verdicts('register(0)', modes, fields)).known).toBe('holds');
    },
  );

  test.each(bothOrders(['nr-omission', 'nr-crash']))(
    '%j may leave one call open, and answer the rest',
    async (modes) => {
      const fields = `processes: 2, eventuallyAlways: { quiet: ({ processes: [p, q] }) => p.done || q.at === undefined },
      *process({ id }) { do { yield* o.read(); if (id === 1) { yield* label('answered'); yield* r.read(); } } while (id === 1); }`;
      expect((await verdicts('register(0)', modes, fields)).quiet).toBe('violated');
    },
  );

  test('explicit corruption strikes under another mode', async () => {
    const fields = `faults: [{ mode: 'crash', objects: o, budget: 1 }, { mode: 'corruption', objects: o, budget: 1, explicit: true }],
      invariants: { still: ({ state }) => state(o) === 0 }, *process() {}`;
    expect((await verdicts('register(0, { values: [0, 1] })', [], fields)).still).toBe('violated');
  });
});

describe('a bound', () => {
  const counter = (
    initial,
  ) => `objectType({ initial: ${initial}, states: [0, 1, 2], invocations: [['add']], operations: {
    add: (n) => (n < 2 ? { state: n + 1 } : { state: n, bound: 'counts to 2' }) } })`;
  const ADD = 'invariants: { fine: () => true }, *process() { yield* o.add(); }';

  test.each(['crash', 'omission', 'arbitrary', 'nr-crash', 'nr-omission', 'nr-arbitrary', 'corruption'])(
    'is kept under %s',
    async (mode) => expect((await verdicts(counter(2), [mode], ADD)).fine).toBe('bounded'),
  );

  test('is met after a corruption that no response shows', async () => {
    const fields = `faults: [{ mode: 'corruption', objects: o, budget: 1, total: 1 }], ${ADD}`;
    expect((await verdicts(counter(0), [], fields)).fine).toBe('bounded');
  });

  test.each([
    [0, 'holds'],
    [2, 'bounded'],
  ])('of a specification that starts at %i leaves linearizability at "%s"', async (initial, verdict) => {
    const object = `observed(implementation(${counter(initial)}, { c: register(0) }, ({ c }) => ({ add: () => c.write(1) })),
      { right: degradesToCrash(linearizable) })`;
    expect((await verdicts(object, [], '*process() { yield* o.add(); }')).right).toBe(verdict);
  });
});

describe('the context of an operation', () => {
  const LOG = `objectType({ initial: null, seesCaller: true, operations: {
    sign() { return { state: [this.ids[this.processes.indexOf(this.caller)], this.crashes ?? 'none'] }; },
    read: (state) => ({ state, response: state }) } })`;

  test('reaches a late effect whole', async () => {
    const fields = `ids: [7], crashes: 1, invariants: { whole: ({ state }) => state(o) === null || state(o).join() === '7,1' },
      *process() { yield* o.sign(); }`;
    expect((await verdicts(LOG, ['omission'], fields)).whole).toBe('holds');
  });

  test('reaches a specification whole', async () => {
    const fields = 'ids: [7], crashes: 1, *process() { yield* o.sign(); yield* o.read(); }';
    expect((await verdicts(`observed(${LOG}, { linearizable })`, [], fields)).linearizable).toBe('holds');
  });
});

test('an omitting object degrades to its own type, with what onPending allows', async () => {
  const object = `observed(objectType({ ...register(0), onPending: (v, operation) => (operation === 'read' ? v : 2) }),
    { graceful: degradesToOmission(linearizable) })`;
  const fields = '*process() { yield* o.write(1); yield* o.read(); }';
  expect((await verdicts(object, ['omission'], fields)).graceful).toBe('holds');
});

describe('monitors around monitors', () => {
  const BROKEN = 'implementation(register(0), { c: register(1) }, ({ c }) => ({ read: () => c.read() }))';
  const READ = 'processes: 2, *process() { yield* o.read(); }';

  test.each([`ported(observed(${BROKEN}, { linearizable }), 1)`, `observed(ported(${BROKEN}, 1), { linearizable })`])(
    'each hear every call: %s',
    async (object) => {
      expect(await verdicts(object, [], READ)).toEqual({ linearizable: 'violated', 'port-limit': 'violated' });
    },
  );

  test.each([
    ['oneShot(ported(register(0), 2))', 'holds'],
    ['oneShot(ported(register(0), 1))', 'violated'],
    ['ported(oneShot(register(0), 1), 2)', 'violated'],
  ])('keep their states apart under one name: %s', async (object, verdict) => {
    expect((await verdicts(object, [], READ))['port-limit']).toBe(verdict);
  });
});
