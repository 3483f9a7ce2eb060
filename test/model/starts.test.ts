import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { replay, simulate, valence } from '../../src/index.js';
import { compile } from '../../src/load/compile.js';
import { instantiate } from '../../src/load/instantiate.js';
import { stateOf } from '../../src/model/semantics.js';
import { startsOf } from '../../src/model/starts.js';
import { inputVectors } from '../../src/model/system.js';
import { checkFile, protocolFile, verdictsOf } from '../support/protocols.js';

const ROOM = `objectType({ initial: null, operations: {
  enter: (inside, group) => (inside === null || inside === group ? [{ state: group }] : []),
  leave: () => ({ state: null }) } })`;

const file = (object, fields) =>
  protocolFile(`export default protocol({}, (_, shared) => { const { o, r } = shared({ o: ${object}, r: register(0) });
    return { processes: 2, ${fields} }; });`);
const check = (object, fields, options = {}) => checkFile(file(object, fields), { workers: 1, ...options });
const verdicts = async (...args) => verdictsOf(await check(...args));

/** How many starts there are, and how often an operation ran on the way. */
async function costOf(object, fields, symmetric = false) {
  const system = await instantiate({ program: await compile(file(object, fields)) });
  const { contextOf } = system.memory;
  const cost = { starts: 0, calls: 0 };
  system.memory.contextOf = (process) => {
    cost.calls++;
    return contextOf(process);
  };
  for (const vector of inputVectors(system, symmetric))
    cost.starts += [...startsOf(system, vector, { symmetric })].length;
  return cost;
}

describe('the order of calls before the first step', () => {
  const DRAW = `*process() { const ticket = yield* withLastStep(o.fetchAndAdd(1)); yield* r.read(); return ticket; }`;
  const LAST = `invariants: { last: ({ processes }) => processes[1].output !== 0 }, ${DRAW}`;

  test('is any, in a check, its replay and a simulation', async () => {
    const path = file('fetchAndAdd(0)', LAST);
    const result = await checkFile(path, { workers: 1 });
    expect(verdictsOf(result).last).toBe('violated');
    expect((await replay(result, { protocol: path })).runs[0].fits).toBe(true);
    expect(verdictsOf(await simulate(path, { runs: 20 })).last).toBe('violated');
  });

  test('counts for the valence of an input vector', async () => {
    const fields = `task: consensus([0, 1]), *process({ input }) {
      const first = yield* withLastStep(o.propose(input)); yield* r.read(); return first; }`;
    const { initial } = await valence(file('consensusObject()', fields), { workers: 1 });
    expect(initial.map(({ decisions }) => decisions)).toEqual([[0], [0, 1], [0, 1], [1]]);
  });

  test.each([true, false])('lets either input go first, with symmetry: %s', async (symmetry) => {
    const fields = `anonymous: true, task: { values: [0, 1], properties: {} }, invariants: { sorted: ({ processes }) =>
      !processes.some((p) => p.input === 1 && p.output === 0) || processes.every((p) => p.input === 1) }, ${DRAW}`;
    expect((await verdicts('fetchAndAdd(0)', fields, { symmetry })).sorted).toBe('violated');
  });

  test('gives every permutation of the tickets, and one for interchangeable processes', async () => {
    expect((await costOf('fetchAndAdd(0)', `processes: 4, ${DRAW}`)).starts).toBe(24);
    expect((await costOf('fetchAndAdd(0)', `processes: 20, anonymous: true, ${DRAW}`, true)).starts).toBe(1);
  });

  test('is only one for fresh tags, and the result says what that rests on', async () => {
    const fields = 'processes: 5, *process() { const tag = yield* o.draw(); yield* r.read(); return tag; }';
    expect((await costOf('freshTags()', fields)).starts).toBe(1);
    expect((await check('freshTags()', fields)).coverage.assumptions.join()).toContain('only compared for equality');
  });

  const COUNTER = `objectType({ initial: 0, seesCaller: true, ghost: true, operations: { add: (n) => ({ state: n + 1 }) } })`;

  test('is only one where they are independent or commute', async () => {
    const apart = await costOf(`array(30, ${COUNTER})`, 'processes: 30, *process({ id }) { yield* o[id].add(); }');
    const together = await costOf(COUNTER, 'processes: 30, *process() { yield* o.add(); }');
    expect([apart.starts, together.starts]).toEqual([1, 1]);
    // An operation may be run again, as a test of it.
    expect(apart.calls).toBeLessThan(10 * 30);
    expect(together.calls).toBeLessThan(10 * 30 ** 2);
  });
});

// The expected starts come from running every permutation of three or four calls on a table.
test('the starts are those of every order, for seeded random types', async () => {
  const cases = fc.sample(
    fc.record({
      table: fc.array(
        fc.array(fc.tuple(fc.nat(2), fc.oneof({ arbitrary: fc.constant(0), weight: 9 }, fc.nat(1))), {
          minLength: 3,
          maxLength: 3,
        }),
        { minLength: 2, maxLength: 2 },
      ),
      calls: fc.array(fc.nat(1), { minLength: 3, maxLength: 4 }),
    }),
    { seed: 1, numRuns: 60 },
  );
  const program = await compile(
    protocolFile(`export default protocol({ k: 0 }, ({ k }, shared) => { const { table, calls } = ${JSON.stringify(cases)}[k];
      const { o } = shared({ o: objectType({ initial: 0, ghost: true, operations: {
        go: (at, call) => ({ state: table[call][at][0], response: table[call][at][1] }) } }) });
      return { processes: calls.length, *process({ id }) { return yield* o.go(calls[id]); } }; });`),
  );
  for (const [k, { table, calls }] of cases.entries()) {
    const ends = (at, outputs) =>
      outputs.includes(null)
        ? calls.flatMap((call, p) =>
            outputs[p] === null ? ends(table[call][at][0], outputs.with(p, table[call][at][1])) : [],
          )
        : [`${outputs} ${at}`];
    const system = await instantiate({ program, params: { k } });
    const [vector] = inputVectors(system, false);
    const found = Array.from(
      startsOf(system, vector),
      ({ configuration }) =>
        `${configuration.locals.map(({ output }) => output)} ${stateOf(configuration, system.memory.objects[0])}`,
    );
    expect(found.sort()).toEqual(
      [
        ...new Set(
          ends(
            0,
            calls.map(() => null),
          ),
        ),
      ].sort(),
    );
  }
});

describe('a call that blocks before the first step', () => {
  const enter = (group) =>
    `*process({ input }) { yield* withLastStep(o.enter(${group})); yield* r.read(); yield* o.leave(); return input; }`;

  test.each([ROOM, `ghost(${ROOM})`])('names the inputs that have no run', async (room) => {
    const path = file(room, `task: consensus([0, 1]), ${enter('input')}`);
    const refusal = /With the inputs \((0, 1|1, 0)\), p\d blocks in o.enter\(\) before its first step/;
    await expect(checkFile(path, { workers: 1 })).rejects.toThrow(refusal);
    await expect(valence(path, { workers: 1 })).rejects.toThrow(refusal);
    await expect(simulate(path)).rejects.toThrow(refusal);
  });

  test('may rule out a choice only on a ghost', async () => {
    await expect(check(ROOM, enter('yield* choose([0, 1])'))).rejects.toThrow('would be left out');
    const fields = '*process() { const group = yield* choose([0, 1]); yield* o.enter(group); return group; }';
    expect((await costOf(`ghost(${ROOM})`, fields)).starts).toBe(2);
  });

  test('may wait for the prelude of a later process', async () => {
    const gate = `objectType({ initial: false, ghost: true, operations: {
      open: () => ({ state: true }), pass: (open) => (open ? { state: open } : []) } })`;
    expect((await costOf(gate, '*process({ id }) { yield* id === 0 ? o.pass() : o.open(); }')).starts).toBe(1);
  });

  test.each([`byzantine: { budget: 2, may: () => [] }`, `faults: [{ mode: 'crash', objects: o, budget: 1 }]`])(
    'is not excused by %s',
    async (faults) => {
      const closed = 'objectType({ initial: 0, operations: { pass: () => [] } })';
      await expect(check(closed, `${faults}, *process() { yield* withLastStep(o.pass()); }`)).rejects.toThrow('no run');
    },
  );
});

describe('budgets before the first step', () => {
  const CRASHING = `task: consensus([0, 1]), explicitCrashes: true,
    *process({ input }) { if (input === 1) yield* crash(); yield* r.read(); return input; }`;

  test('must leave each input vector a run', async () => {
    await expect(check('register(0)', `crashes: 1, ${CRASHING}`)).rejects.toThrow('With the inputs (1, 1), no run');
    expect((await verdicts('register(0)', `crashes: 2, ${CRASHING}`)).agreement).toBe('holds');
  });

  test('place Byzantine processes once, with one input each', async () => {
    const fields = (who) =>
      `processes: 3, task: consensus([0, 1]), byzantine: { ${who}, may: () => [] }, *process() {}`;
    expect((await costOf('register(0)', fields('budget: 1'))).starts).toBe(8 + 3 * 4);
    expect((await costOf('register(0)', fields('processes: [1]'))).starts).toBe(4);
  });
});

test('a bound that is met before the first step bounds the verdict', async () => {
  const type = `objectType({ initial: 0, ghost: true, operations: { go: (state) => [{ state }, { state, bound: 'cut short' }] } })`;
  const result = await check(type, 'invariants: { fine: () => true }, *process() { yield* o.go(); yield* r.read(); }');
  expect([verdictsOf(result).fine, result.coverage.bounds]).toEqual(['bounded', ['cut short']]);
});

test('interchangeable processes cannot learn who they are before the first step', async () => {
  const type = `objectType({ initial: 0, ghost: true, seesCaller: true, operations: { who(state) { return { state, response: this.caller }; } } })`;
  await expect(check(type, 'anonymous: true, *process() { yield* o.who(); yield* r.read(); }')).rejects.toThrow(
    'answers with this.caller',
  );
});

describe('several initial states', () => {
  const any = (type, states = '[0, 1, 2]') => `objectType({ ...${type}, initialStates: ${states} })`;
  const THREE = any('register(0, { values: [0, 1, 2, 3] })');
  const ADD = `processes: 1, invariants: { small: ({ processes: [p] }) => p.output !== 3 },
    *process() { return (yield* o.read()) === 2 ? 3 : 0; }`;

  test.each(['', 'crash', 'omission', 'nr-crash', 'nr-omission'])(
    'are all explored, under faults: %j',
    async (mode) => {
      const path = file(THREE, `${mode && `faults: [{ mode: '${mode}', objects: o, budget: 1 }],`} ${ADD}`);
      const result = await checkFile(path, { workers: 1 });
      expect(result.properties[0].counterexample.objects).toEqual({ o: 2 });
      expect((await replay(result, { protocol: path })).runs[0].fits).toBe(true);
      expect(verdictsOf(await simulate(path, { runs: 30 })).small).toBe('violated');
    },
  );

  test('are picked for each object apart, under symmetry too', async () => {
    const fields = `anonymous: true, sometimes: { mixed: ({ state }) => state(o[0]) === 2 && state(o[1]) === 1 }, *process() {}`;
    const result = await check(`array(2, ${THREE})`, `invariants: { all: () => true }, ${fields}`);
    expect([result.states, verdictsOf(result).mixed]).toEqual([9, 'holds']);
  });

  // Two reads of one register, or of two, against a register that starts with 0 or 1.
  describe.each([
    'linearizable',
    'linearizable(spec)',
    'regular(spec)',
    'degradesToCrash(linearizable)',
    '(type) => ({ initial: type.initial, invoke: (v) => v, respond: (v, _, got) => (got === v ? v : VIOLATED) })',
  ])('in a specification, under %s', (condition) => {
    test.each([
      [1, '[0, 1]', 'holds'],
      [2, '[0, 1]', 'violated'],
      [1, '[0, 2]', 'violated'],
    ])('reads of %i cells that start in %s: %s', async (count, states, verdict) => {
      const object = `((spec) => observed(implementation(spec, { cells: array(${count}, ${any('register(0)', states)}) },
        ({ cells }) => ({ *read() { return yield* cells[(yield* processId()) % ${count}].read(); } })),
        { right: ${condition} }))(${any('register(0)', '[0, 1]')})`;
      expect((await verdicts(object, '*process() { yield* o.read(); }')).right).toBe(verdict);
    });
  });

  test.each([
    ['register(choose([0, 1]))', 'write objectType({ ...register(0), initialStates'],
    ['snapshot(2, choose([0, 1]))', 'write objectType({ ...register(0), initialStates'],
    [any('register(5)'), 'must include its "initial" state'],
    [any('register(0)', '[]'), 'must be a list that is not empty'],
  ])('%s is refused at its line', async (object, message) => {
    await expect(check(object, '*process() {}')).rejects.toMatchObject({
      message: expect.stringContaining(message),
      source: { line: 2 },
    });
  });

  test('are refused in an unbounded array, and outside a domain', async () => {
    await expect(check(`unboundedArray(${THREE})`, '*process() { yield* o[0].read(); }')).rejects.toThrow(
      'o[0] has several initial states',
    );
    const fields = `faults: [{ mode: 'corruption', objects: o, budget: 1 }], *process() {}`;
    await expect(check(any('register(0, { values: [0, 1] })'), fields)).rejects.toThrow('2, lies outside its domain');
  });
});
