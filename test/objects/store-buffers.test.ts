import { describe, expect, test } from 'vitest';
import { check, fences, formatCheck, replay } from '../../src/index.js';
import { bivalent, checkSource, example, protocolFile, verdictsOf } from '../support/protocols.js';

const PETERSON = example('peterson-buffers');

const buffered = (spec, code) => `
  export default protocol({ memory: 'tso' }, ({ memory }, shared) => {
    const { flag, x, y, turn } = shared({ flag: array(2, register(false)), x: register(0), y: register(0), turn: register(0) });
    return {
      processes: 2, memory, ${spec},
      *process({ id }) {
        ${code}
      },
    };
  });`;

const EXCLUSION = "invariants: { exclusion: ({ processes }) => !processes.every((p) => p.at === 'critical') }";

const DEKKER = `for (;;) {
    yield* flag[id].write(true);
    if (!(yield* flag[1 - id].read())) break;
    if ((yield* turn.read()) === id) continue;
    yield* flag[id].write(false);
    while ((yield* turn.read()) !== id);
  }
  yield* label('critical');
  yield* turn.write(1 - id);
  yield* flag[id].write(false);`;

const FAST = `for (;;) {
    yield* flag[id].write(true);
    yield* x.write(id + 1);
    if ((yield* y.read()) !== 0) {
      yield* flag[id].write(false);
      while ((yield* y.read()) !== 0);
      continue;
    }
    yield* y.write(id + 1);
    if ((yield* x.read()) === id + 1) break;
    yield* flag[id].write(false);
    while (yield* flag[1 - id].read());
    if ((yield* y.read()) === id + 1) break;
    while ((yield* y.read()) !== 0);
  }
  yield* label('critical');
  yield* y.write(0);
  yield* flag[id].write(false);`;

test.each([
  ['sc', false, false, 'holds'],
  ['tso', true, false, 'violated'],
  ['tso', false, true, 'holds'],
  ['pso', false, true, 'violated'],
  ['pso', true, true, 'holds'],
])("Peterson's lock on %s with fences %s, %s: %s", async (memory, first, second, verdict) => {
  const result = await check(PETERSON, { params: { memory, first, second }, audit: true });
  expect(verdictsOf(result)).toEqual({ exclusion: verdict });
  expect(formatCheck(result)).toContain(
    memory === 'sc' ? 'sequential consistency' : `${memory.toUpperCase()} store buffers`,
  );
  expect((await replay(result)).runs.every(({ fits }) => fits)).toBe(true);
});

test('a trace shows a write when it is issued and when it lands', async () => {
  const text = formatCheck(await check(PETERSON, { params: { memory: 'pso', second: true } }));
  expect(text).toMatch(/victim\.write\(0\) \(buffered\).*victim\.write\(0\) \(lands, from p0\)/s);
  expect(text).toContain('fence');
});

describe('fences', () => {
  test.each([
    ['Peterson', () => PETERSON, 1, 2],
    ['Dekker', () => protocolFile(buffered(EXCLUSION, `for (;;) { ${DEKKER} }`)), 1, 1],
    ['the bakery', () => 'structures/bakery', 2, 2],
    ["Lamport's fast lock", () => protocolFile(buffered(EXCLUSION, `for (;;) { ${FAST} }`)), 2, 3],
  ])('finds the fewest for %s', async (_, file, tso, pso) => {
    for (const [memory, fewest] of Object.entries({ tso, pso })) {
      const { sets, complete } = await fences(file(), { params: { memory }, properties: ['exclusion'], workers: 1 });
      expect([complete, sets[0].lines.length]).toEqual([true, fewest]);
    }
  });

  test('names the line at which the example has its fence', () => {
    const { stdout, status } = bivalent(['fences', PETERSON, '--json']);
    expect([status, JSON.parse(stdout).sets.map(({ lines }) => lines)]).toEqual([
      0,
      [[{ file: 'peterson-buffers.ts', line: 15 }]],
    ]);
  });

  test('says when no fence helps, and refuses a protocol without buffers', async () => {
    const result = await fences('structures/bakery', { params: { memory: 'tso', choosing: false } });
    expect([result.sets, result.unfixable.name]).toEqual([[], 'exclusion']);
    await expect(fences('structures/bakery')).rejects.toThrow(/no store buffers/);
  });
});

describe.each(['tso', 'pso'])('on %s', (memory) => {
  const verdicts = async (spec, code) => verdictsOf(await checkSource(buffered(spec, code), { params: { memory } }));

  test('each buffer drains in a fair run, however busy the others are', async () => {
    const code =
      'if (id === 0) yield* x.write(1); else while ((yield* x.read()) === 0) { yield* y.write(1); yield* fence(); }';
    expect((await verdicts("progress: ['termination']", code)).termination).toBe('holds');
    const busy = 'if (id === 0) yield* x.write(1); else while ((yield* x.read()) === 0) yield* y.write(1);';
    expect((await verdicts("progress: ['termination']", busy)).termination).toBe('bounded');
  });

  test('the writes of a crashed process land', async () => {
    const spec =
      'crashes: 1, leadsTo: { lands: [({ processes }) => processes[0].done, ({ state }) => state(x) === 1] }';
    expect((await verdicts(spec, 'yield* x.write(1);')).lands).toBe('holds');
  });

  test('atomically is not buffered', async () => {
    const spec = 'invariants: { two: ({ processes, state }) => processes.some((p) => !p.done) || state(x) === 2 }';
    expect(
      (await verdicts(spec, 'yield* atomically(function* () { yield* x.write((yield* x.read()) + 1); });')).two,
    ).toBe('holds');
  });

  test.each([
    ['restarts: 1', /"restarts" cannot be combined with \[store buffers\]/],
    ["faults: [{ mode: 'crash', objects: x, budget: 1 }]", /cannot be combined with "faults"/],
  ])('refuses %s', async (spec, message) => {
    await expect(verdicts(spec, 'yield* x.write(1);')).rejects.toThrow(message);
  });
});

test('a pass says which objects had no buffered writes', async () => {
  const source = buffered(EXCLUSION, 'yield* x.update(0, 1);').replace('x: register(0)', 'x: snapshot(1, 0)');
  expect((await checkSource(source)).coverage.assumptions.join()).toMatch(/No write to x is buffered/);
});
