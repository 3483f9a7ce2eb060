import { describe, expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

function check(objects, spec, options = {}, before = '') {
  const names = Object.keys(objects);
  const body = `${before}
export default protocol({}, (_, shared) => {
  const { ${names} } = shared({ ${names.map((name) => `${name}: ${objects[name]}`)} });
  return { ${spec} };
});`;
  return checkSource(body, { workers: 1, por: false, ...options });
}

const verdicts = async (...args) => verdictsOf(await check(...args));
const REGISTER = { r: 'register(0)' };
const PROGRESS = "progress: ['wait-free', 'lock-free', 'obstruction-free']";
const LOCK = `objectType({ initial: false, operations: {
  acquire: (held) => (held ? [] : [{ state: true }]), release: () => ({ state: false }) } })`;

describe('tasks', () => {
  test.each([
    ['consensus([0, 1])', 'yield* c.propose(input)', { agreement: 'holds', validity: 'holds' }],
    ['consensus([0, 1])', 'input', { agreement: 'violated', validity: 'holds' }],
    ['consensus([0, 1])', '1', { agreement: 'holds', validity: 'violated' }],
    ['consensus([0, 1])', 'undefined', { agreement: 'holds', validity: 'violated' }],
    ['consensus([[0], [1]])', 'yield* c.propose(input)', { agreement: 'holds', validity: 'holds' }],
    [
      'setAgreement(2, [0, 1, 2])',
      'id ? yield* c.propose(input) : input',
      { 'k-agreement': 'holds', validity: 'holds' },
    ],
    ['setAgreement(2, [0, 1, 2])', 'input', { 'k-agreement': 'violated', validity: 'holds' }],
  ])('%s with the output %s', async (task, output, expected) => {
    const spec = `processes: 3, task: ${task}, *process({ id, input }) { return ${output}; }`;
    expect(await verdicts({ c: 'consensusObject()' }, spec)).toEqual(expected);
  });
});

test('"sometimes" holds with a shortest witness, and is violated if no run meets it', async () => {
  const { properties } = await check(
    REGISTER,
    `processes: 2, sometimes: { two: ({ state }) => state(r) === 2, three: ({ state }) => state(r) === 3 },
    *process() { yield* r.write((yield* r.read()) + 1); }`,
  );
  expect(properties).toMatchObject([{ verdict: 'holds', witness: { steps: { length: 4 } } }, { verdict: 'violated' }]);
});

describe('deadlock', () => {
  const locking = (first, between = '') => `processes: 2, *process({ id }) {
    const [a, b] = [locks[${first}], locks[1 - ${first}]];
    yield* a.acquire(); ${between} yield* b.acquire(); yield* a.release(); yield* b.release();
  }`;
  const locks = { locks: `array(2, ${LOCK})` };

  test('takes two steps when two locks are taken in opposite orders', async () => {
    const [{ name, counterexample }] = (await check(locks, locking('id'))).properties;
    expect([name, counterexample.steps.length]).toEqual(['deadlock-free', 2]);
    expect(counterexample.blocked.map(({ object }) => object)).toEqual(['locks[1]', 'locks[0]']);
  });

  test('is absent when they are taken in one order, but waiting is not progress', async () => {
    expect(await verdicts(locks, `progress: ['obstruction-free'], ${locking('0')}`)).toEqual({
      'obstruction-free': 'violated',
      'deadlock-free': 'holds',
    });
  });

  test('is not claimed when the holder of the lock was cut', async () => {
    expect(await verdicts(locks, locking('0', "yield* cut('enough');"))).toEqual({ 'deadlock-free': 'bounded' });
  });
});

test.each([
  [1, { low: 'bounded', zero: 'violated', high: 'bounded', one: 'holds', 'wait-free': 'bounded' }],
  [7, { low: 'holds', zero: 'violated', high: 'violated', one: 'holds', 'wait-free': 'holds' }],
])('a cut at %i weakens only what rests on having seen everything', async (bound, expected) => {
  const spec = `processes: 2, progress: ['wait-free'],
    invariants: { low: ({ state }) => state(r) < 2, zero: ({ state }) => state(r) === 0 },
    sometimes: { high: ({ state }) => state(r) === 2, one: ({ state }) => state(r) === 1 },
    *process() { if ((yield* r.read()) === ${bound}) yield* cut('enough'); yield* r.write(1); }`;
  expect(await verdicts(REGISTER, spec)).toEqual(expected);
});

describe('progress', () => {
  test.each([
    [
      'a retry loop that only a success disturbs',
      'for (let v; !(yield* r.compareAndSet(v = yield* r.read(), v + 1)); );',
      'hhh',
    ],
    ['a livelock', 'do yield* r.write(id); while ((yield* r.read()) !== id);', 'vvh'],
    ['a spin lock', 'while (!(yield* r.compareAndSet(0, 1))); yield* r.write(0);', 'vvv'],
    ['a coin that may never fall right', 'do yield* r.read(); while (yield* choose([true, false]));', 'vvv'],
  ])('%s', async (_, code, expected) => {
    const found = await verdicts({ r: 'compareAndSwap(0)' }, `processes: 2, ${PROGRESS}, *process({ id }) { ${code} }`);
    expect(Object.values(found)).toEqual([...expected].map((letter) => (letter === 'h' ? 'holds' : 'violated')));
  });

  test.each([true, false])('the worst case follows one process (symmetry: %s)', async (symmetry) => {
    // It loses once to each of the other three, and then wins: four attempts of two steps.
    const spec = `processes: 4, anonymous: true, progress: ['wait-free'],
      *process() { for (let v; !(yield* r.compareAndSet(v = yield* r.read(), v + 1)); ); }`;
    expect((await check({ r: 'compareAndSwap(0)' }, spec, { symmetry })).properties[0].worstCaseSteps).toBe(8);
  });

  test('two processes that swap roles are not one that runs alone', async () => {
    const spec = `processes: 2, anonymous: true, ${PROGRESS},
      *process() { do yield* r.loadLinked(); while (yield* r.write(0), yield* r.loadLinked(), !(yield* r.storeConditional(0))); }`;
    expect(Object.values(await verdicts({ r: 'loadLinked(0)' }, spec))).toEqual(['violated', 'violated', 'holds']);
  });

  test('a long solo run is no cycle, and a limit that hides its end gives no verdict', async () => {
    const spec = `processes: 1, ${PROGRESS}, *process() { for (let i = 0; i < 50000; i++) yield* r.read(); }`;
    const result = await check(REGISTER, spec);
    expect(Object.values(verdictsOf(result))).toEqual(['holds', 'holds', 'holds']);
    expect([result.states, result.properties[0].worstCaseSteps]).toEqual([50_001, 50_000]);
    expect(new Set(Object.values(await verdicts(REGISTER, spec, { maxStates: 1000 })))).toEqual(
      new Set(['incomplete']),
    );
  });
});

test.each([1, 3])('thousands of local and object states are counted exactly by %i workers', async (workers) => {
  // Each process builds a word of up to 12 bits, one for each step, in an object of its own.
  const word = `objectType({ initial: '', operations: { grow: (s) => ['0', '1'].map((bit) => ({ state: s + bit, response: bit })) } })`;
  const spec = `processes: 2, progress: ['wait-free'],
    invariants: { same: ({ processes, state }) => processes.every((p, i) => !p.done || p.output === state(words[i])) },
    *process({ id }) { let seen = ''; while (seen.length < [12, 2][id]) seen += yield* words[id].grow(); return seen; }`;
  const result = await check({ words: `array(2, ${word})` }, spec, { workers, eager: true });
  expect(verdictsOf(result)).toEqual({ same: 'holds', 'wait-free': 'holds' });
  expect(result.states).toBe((2 ** 13 - 1) * (2 ** 3 - 1));
});

describe('a protocol that would get a false verdict is refused:', () => {
  const reading = (code) => `processes: 2, progress: ['wait-free'], *process() { yield* r.read(); ${code} }`;

  test.each([
    ['a shared variable', 'let count = 0;', 'count++;', '"count" was changed'],
    ['a shared array', 'const log = [];', 'log.push(1);', 'declared outside a process'],
    ['a shared Set', 'const seen = new Set();', 'seen.add(1);', 'declared outside a process'],
    ['a shared private field', 'const c = new (class { #n = 0; up() { this.#n++; } })();', 'c.up();', 'private field'],
    [
      'a shared buffer',
      'const view = new DataView(new ArrayBuffer(1));',
      'view.setInt8(0, 1);',
      'DataView was changed',
    ],
    ['a shared iterator', 'const ids = Array(9999).keys();', 'return ids.next().value;', 'acted differently'],
    ['a write whose refusal is caught', 'const log = [];', 'try { log.push(1); } catch {}', 'declared outside'],
    ['a coin whose refusal is caught', '', 'try { Math.random(); } catch (error) {}', 'Math.random'],
    [
      '=== on a constant that was shared',
      'const NONE = {};',
      'yield* r.write(NONE); return NONE === (yield* r.read());',
      'equals(',
    ],
    [
      '!== on parts of two reads',
      '',
      'yield* r.write([[0]]); return (yield* r.read())[0] !== (yield* r.read())[0];',
      'equals(',
    ],
  ])('%s', async (_, before, code, message) => {
    await expect(check(REGISTER, reading(code), {}, before)).rejects.toThrow(message);
  });

  test('=== on equal outputs', async () => {
    const spec = `invariants: { differ: ({ processes: [p, q] }) => !(p.done && p.output === q.output) }, ${reading('return [0];')}`;
    await expect(check(REGISTER, spec)).rejects.toThrow('equals(');
  });

  test('but not === as a short cut', async () => {
    const code = 'const [a] = yield* r.read(), [c] = yield* r.read(); return a === c || equals(a, c);';
    const spec = `invariants: { yes: ({ processes }) => processes.every((p) => p.output !== false) }, ${reading(code)}`;
    expect(await verdicts({ r: 'register([[], []])' }, spec)).toEqual({ yes: 'holds', 'wait-free': 'holds' });
  });

  test('an id in an anonymous protocol', async () => {
    const spec = 'processes: 2, anonymous: true, *process(self) { yield* r.read(); yield* r.write(self.id); }';
    await expect(check(REGISTER, spec)).rejects.toThrow('has no id');
  });

  test('an invariant that names one of several interchangeable processes', async () => {
    const spec = `processes: 3, anonymous: true, *process() { return yield* r.fetchAndAdd(1); },
      invariants: { order: ({ processes }) => processes.map((p) => p.output).join() !== '2,0,1' }`;
    await expect(check({ r: 'fetchAndAdd()' }, spec)).rejects.toThrow('not symmetric');
    expect(await verdicts({ r: 'fetchAndAdd()' }, spec, { symmetry: false })).toEqual({ order: 'violated' });
  });
});

test('the order of a Map keyed by callers does not depend on symmetry', async () => {
  const tickets = `objectType({ initial: new Map(), seesCaller: true,
    operations: { take(s) { return { state: new Map(s).set(this.caller, s.size) }; } } })`;
  const spec = `processes: 3, anonymous: true, *process() { yield* tickets.take(); },
    invariants: { order: ({ state }) => [...state(tickets).values()].join() !== '1,0,2' }`;
  expect(await verdicts({ tickets }, spec)).toEqual(await verdicts({ tickets }, spec, { symmetry: false }));
});
