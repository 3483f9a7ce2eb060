import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { replay } from '../../src/api/replay.js';
import { simulate } from '../../src/api/simulate.js';
import { splitSystem } from '../../src/batch/split.js';
import { compile } from '../../src/load/compile.js';
import { instantiate } from '../../src/load/instantiate.js';
import { formatCheck } from '../../src/report/text/check.js';
import { checkFile, editedReport, protocolFile, reportedFile, scratch, verdictsOf } from '../support/protocols.js';

const fileWith = (fields) =>
  protocolFile(`export default protocol({}, (_, shared) => {
  const { r, own, many } = shared({ r: fetchAndAdd(0), own: array(2, register(0)), many: unboundedArray(register(0)) });
  return { processes: 2, ${fields} };
});`);

const checkWith = (fields, options = {}) => checkFile(fileWith(fields), { workers: 1, unhurried: true, ...options });

describe('a property of steps', () => {
  // A write of 1 can lower only a 2, which takes the other process four steps.
  test('finds the late write that lowers a counter', async () => {
    const file = reportedFile('step-property');
    const result = await checkFile(file, { audit: true });
    const [{ kind, counterexample }] = result.properties;
    expect([kind, counterexample.steps.length, counterexample.steps[5].args]).toEqual(['step', 6, [1]]);
    expect((await replay(result)).runs).toMatchObject([{ fits: true }]);
    const protocol = editedReport('step-property', { 'after.state(counter)': 'after.state(counter) + 1' });
    expect((await replay(result, { protocol })).runs[0].misfit.reason).toBe('"never-falls" is true all along it');
    expect(verdictsOf(await simulate(file))).toEqual({ 'never-falls': 'violated' });
  });

  const BOTH = '*process({ id }) { yield* own[id].write(1); }';
  const ADD = '*process() { yield* r.fetchAndAdd(1); }';
  test.each([
    ['a rise by at most 1', 'b.state(r) + 1 >= a.state(r)', ADD, 'holds'],
    ['one order of independent steps', 'b.state(own[0]) === 1 || a.state(own[1]) === 0', BOTH, 'violated'],
    ['the other order', 'b.state(own[1]) === 1 || a.state(own[0]) === 0', BOTH, 'violated'],
    ['one anonymous process', 'b.processes[0].done || !a.processes[1].done', `anonymous: true, ${ADD}`, 'violated'],
    ['the other one', 'b.processes[1].done || !a.processes[0].done', `anonymous: true, ${ADD}`, 'violated'],
    [
      'outputs that stay',
      'b.processes.every((p, k) => !p.done || a.processes[k].done)',
      `anonymous: true, ${ADD}`,
      'holds',
    ],
    ['a step that changes nothing', 'b.state(r) < a.state(r)', '*process() { for (;;) yield* r.read(); }', 'violated'],
    ['a crash', 'b.state(r) < a.state(r)', `crashes: 1, explicitCrashes: true, ${ADD}`, 'violated'],
    [
      'a Byzantine read',
      'b.state(r) < a.state(r)',
      `byzantine: { processes: [0], may: () => [r.read()] }, ${ADD}`,
      'violated',
    ],
    ['a run that is cut', 'true', "*process() { yield* r.read(); yield* cut('enough'); }", 'bounded'],
  ])('about %s', async (_, test, fields, verdict) => {
    const result = await checkWith(`invariants: { p: (b, a) => ${test} }, ${fields}`, { eager: true });
    expect(verdictsOf(result)).toEqual({ p: verdict });
  });

  test('that is violated ends a search that has no end', async () => {
    const fields = 'invariants: { p: (b, a) => b.state(r) !== 3 }, *process() { for (;;) yield* r.fetchAndAdd(1); }';
    const result = await checkWith(fields, { timeout: 100 });
    expect([verdictsOf(result), result.stopped]).toEqual([{ p: 'violated' }, undefined]);
  });

  test('is judged on the steps from before a checkpoint too', async () => {
    const options = { checkpoint: join(scratch, 'steps.checkpoint'), workers: 1 };
    const file = reportedFile('step-property');
    expect((await checkFile(file, { ...options, maxStates: 5 })).stopped.reason).toBe('max-states');
    expect((await checkFile(file, options)).properties).toEqual((await checkFile(file)).properties);
  });

  test('keeps a split sweep from taking permuted inputs for one', async () => {
    const file = fileWith(`anonymous: true, task: consensus([0, 1]), invariants: { p: (b, a) => true }, ${ADD}`);
    expect(splitSystem(await instantiate({ program: await compile(file) }), true).parts).toHaveLength(4);
  });

  test('is refused where only one configuration is given', async () => {
    await expect(checkWith(`sometimes: { p: (b, a) => true }, ${ADD}`)).rejects.toThrow('"p" takes two configurations');
  });
});

describe('the final outcomes', () => {
  const outcomesOf = async (fields, options = {}) => (await checkWith(fields, { outcomes: true, ...options })).outcomes;

  // One process can undo all but the other's last addition, which can undo all but its first. So 2 is the least.
  test.each([{}, { por: false }, { eager: true, workers: 2 }])('of lost updates, with %o', async (options) => {
    const code = 'anonymous: true, *process() { for (let k = 0; k < 3; k++) yield* r.write((yield* r.read()) + 1); }';
    expect((await outcomesOf(code, options)).map(({ objects }) => objects)).toEqual(
      [2, 3, 4, 5, 6].map((r) => ({ r })),
    );
  });

  test('of store buffering lack (0, 0), and go on past a violation', async () => {
    const code = `invariants: { no: () => false },
      *process({ id }) { yield* many[id].write(1); return yield* many[1 - id].read(); }`;
    const result = await checkWith(code, { outcomes: true, properties: ['no'], audit: true });
    expect(result.outcomes.map(({ outputs }) => outputs.join(''))).toEqual(['01', '10', '11']);
    expect(formatCheck(result)).toContain('3 final outcomes\n  p0  p1  many[0]  many[1]\n  0   1   1        1\n');
  });

  test('tell how each process stands', async () => {
    const code = `processes: 3,
      *process({ id }) { yield* id === 0 ? until(() => false) : id === 1 ? idle(until(() => false)) : cut('c'); }`;
    expect(await outcomesOf(code)).toEqual([
      { endings: ['blocked', 'idle', 'cut'], outputs: [null, null, null], objects: {} },
    ]);
  });

  test('are none if no run ends, and absent unless asked for', async () => {
    const code = '*process() { for (;;) yield* r.read(); }';
    expect(await outcomesOf(code)).toEqual([]);
    expect(await outcomesOf(code, { outcomes: false })).toBeUndefined();
  });
});
