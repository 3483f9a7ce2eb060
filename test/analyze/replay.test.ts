import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { replayResult } from '../../src/analyze/replay/replay.js';
import { formatReplay, replay } from '../../src/api/replay.js';
import { compile } from '../../src/load/compile.js';
import { seeds } from '../reference/random.js';
import { randomLoops } from '../reference/random-fair.js';
import { demonstrates } from '../reference/replay.js';
import { bivalent, checkFile, checkSource, example, protocolFile, scratch } from '../support/protocols.js';

const instance = (fields, objects = 'register(0)') => `export default protocol({}, (_, shared) => {
  const { r } = shared({ r: ${objects} });
  return { ${fields} };
});`;

const RACE = readFileSync(example('test-and-set'), 'utf8').replace(/^import.*\n/, '');
const raced = await checkSource(RACE, { params: { n: 3 } });
const afterEdit = (result, source) => replay(result, { protocol: protocolFile(source) });

test('an unchanged protocol takes the saved run', async () => {
  const run = raced.properties[0].counterexample;
  expect((await replay(raced)).runs).toEqual([{ property: 'agreement', kind: 'counterexample', fits: true, run }]);
});

test('moved lines and renamed variables change nothing', async () => {
  expect((await afterEdit(raced, `\n\n${RACE.replaceAll('value', 'seen')}`)).runs[0].fits).toBe(true);
});

test('an edit is found at the first step that it changes', async () => {
  const result = await afterEdit(raced, RACE.replace('yield* prefer[id].write(input)', 'yield* prefer[id].write(7)'));
  expect(result.runs[0]).toMatchObject({ fits: false, misfit: { step: 1, possible: [{ args: [7] }] } });
  expect(formatReplay(result)).toMatch(
    /stops fitting at step 1: p0 does.*saved: prefer\[0\].write\(0\)\n +now: .*\(7\)/s,
  );
});

test.each([
  ['return value;', 'return 1;', null, '"agreement" is true all along it'],
  ['=== 0) return', '>= 0) return', 6, 'has returned'],
  ['processes: n', 'processes: 2', 0, 'was 3, and is now 2'],
  ['consensus([0, 1])', 'consensus([5, 6])', 0, 'no longer takes its inputs'],
  ['consensus([0, 1])', 'setAgreement(1, [0, 1])', 0, 'no longer has this property'],
])('after %s becomes %s, the run stops at %s', async (before, after, step, reason) => {
  const [{ misfit }] = (await afterEdit(raced, RACE.replace(before, after))).runs;
  expect(misfit).toMatchObject({ step, reason: expect.stringContaining(reason) });
});

test('a mistake in the edited protocol comes with its line and run', async () => {
  await expect(afterEdit(raced, RACE.replace('return value;', 'return value.a.b;'))).rejects.toMatchObject({
    code: 'protocol',
    source: { line: 16 },
    run: { steps: { length: 6 } },
  });
});

test('faults, monitors, first choices, witnesses and deadlocks replay', async () => {
  const counter = `observed(implementation(fetchAndAdd(0), { cell: register(0) }, ({ cell }) => ({
    *fetchAndAdd() { const seen = yield* cell.read(); yield* cell.write(seen + 1); return seen; },
    read: () => cell.read() })), { linearizable })`;
  const results = [
    await checkFile(example('consensus-chain'), { params: { f: 2 } }),
    await checkSource(instance('processes: 2, *process() { yield* r.fetchAndAdd(1); }', counter)),
    await checkSource(
      instance(`processes: 2, sometimes: { two: ({ state }) => state(r) === 2 },
        *process() { yield* r.write(yield* choose([1, 2])); }`),
    ),
    await checkSource(instance('processes: 2, *process() { yield* r.read(); yield* until(() => false); }')),
  ];
  for (const result of results) expect((await replay(result)).runs).toMatchObject([{ fits: true }]);
});

test.each([undefined, ['linearizable']])('a workload replays as it ran for the properties %j', async (properties) => {
  const source = instance(
    "processes: 2, *process({ id }) { yield* runAny(r, id ? [['read']] : [['write', 1], ['write', 2]]); }",
    'observed(safeRegister(0, { values: [0, 1, 2] }), { linearizable })',
  );
  expect((await replay(await checkSource(source, { properties }))).runs).toMatchObject([{ fits: true }]);
});

describe('a lasso', () => {
  const SPINS = `processes: 2, progress: ['termination'], crashes: 1,
    *process({ id }) { if (id === 0) yield* r.write(1); else while ((yield* r.read()) === 0); }`;

  test.each([
    ['while ((yield* r.read()) === 0);', 'for (let k = 0; k < 9; k++) yield* r.read();', 'does not lead back'],
    ['crashes: 1', 'crashes: 0', 'no process is denied progress that it is owed'],
    ['=== 0); }', '=== 0) yield* completed(); }', 'no process is denied progress that it is owed'],
  ])('no longer counts once %s is %s', async (before, after, reason) => {
    const { runs } = await afterEdit(await checkSource(instance(SPINS)), instance(SPINS.replace(before, after)));
    expect(runs[0].misfit).toEqual({ step: null, reason: expect.stringContaining(reason) });
  });

  test.each(seeds(12))('breaks just the properties that the reference says it does (seed %i)', async (seed) => {
    const { source, graph } = randomLoops(3 * seed);
    const progress = ['wait-free', 'lock-free', 'obstruction-free', 'termination'];
    const names = graph.spec.leadsTo ? [...progress, 'settles', 'answers'] : progress;
    const program = await compile(protocolFile(source));
    const result = await checkInstance({ program }, { workers: 1, properties: names });
    for (const { name: broken, counterexample } of result.properties.filter((one) => one.counterexample)) {
      const { runs } = await replayResult(program, {
        ...result,
        properties: names.map((name) => ({ name, counterexample })),
      });
      expect(runs.map(({ property, fits }) => [property, fits])).toEqual(
        names.map((name) => [name, name === broken || demonstrates(graph, name, counterexample)]),
      );
    }
  });
});

describe('a saved result', () => {
  const folder = join(scratch, 'résultats du jour');
  mkdirSync(join(folder, 'out'), { recursive: true });
  protocolFile(RACE, 'résultats du jour/course à trois.ts');
  const json = JSON.stringify({ ...raced, protocol: 'course à trois.ts' }, null, 2);
  const saved = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };

  test.each([
    ['a BOM and CRLF', `\ufeff${json.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le')],
    ['big-endian UTF-16 and no BOM', Buffer.from(json, 'utf16le').swap16()],
  ])('is read with %s, and its protocol is found from another folder', async (name, content) => {
    expect((await replay(saved(`out/${name}.json`, content))).runs).toMatchObject([{ fits: true }]);
  });

  test.each([
    ['', 'is not JSON: it is empty'],
    [json.slice(0, 200), 'is not JSON'],
    ['[]', 'it has no "format"'],
    [json.replace('"format": 1', '"format": 2'), 'has format 2, and this version of Bivalent reads format 1'],
    ['{ "format": 1, "protocol": "a", "params": {} }', '"properties" is missing or wrong'],
    [json.replace('"process": 0', '"process": 9'), '"properties[0].counterexample.steps[0].process" is missing'],
    [`${JSON.stringify(raced)}\n${JSON.stringify(raced)}\n`, 'holds several results'],
    [json.replace('course à trois', 'gone'), 'Name it with --protocol'],
  ])('is refused when it is wrong (%#)', async (content, message) => {
    await expect(replay(saved('wrong.json', content))).rejects.toMatchObject({
      code: 'usage',
      message: expect.stringContaining(message),
    });
  });

  test('makes the command exit with 0 if it fits, and with 1 if not', () => {
    const file = saved('result.json', json);
    expect(bivalent(['replay', file]).status).toBe(0);
    const edited = protocolFile(RACE.replace('return value;', 'return 1;'));
    const { status, stdout } = bivalent(['replay', file, '--protocol', edited, '--json']);
    expect([status, JSON.parse(stdout).runs[0].fits]).toEqual([1, false]);
  });
});
