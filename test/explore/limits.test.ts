import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { checkSystem } from '../../src/analyze/check/judge.js';
import { check, checkPage, consensusNumber, formatCheck, replay, simulate, valence } from '../../src/index.js';
import { compile } from '../../src/load/compile.js';
import { instantiate } from '../../src/load/instantiate.js';
import { calls } from '../../src/model/guard.js';
import { countedClock } from '../support/clock.js';
import { checkFile, checkSource, example, protocolFile, scratch, verdictsOf } from '../support/protocols.js';
import { until } from '../support/sweeps.js';

/** On line 2 of each protocol here. */
const FIB = 'const fib = (x) => (x < 2 ? 1 : fib(x - 1) + fib(x - 2));\n';

/** The first step breaks `small`, and the second runs `stuck`, which is on line 6. */
function stuckIn(stuck) {
  return protocolFile(`${FIB}export default protocol({}, (_, shared) => {
    const { r } = shared({ r: register(0) });
    return { processes: 1, invariants: { small: ({ state }) => state(r) !== 1, ok: () => true }, *process() {
      yield* r.write(1); yield* r.write(2); ${stuck}
      yield* r.write(3);
    } };
  });`);
}

describe('a step that does not end is broken off, and its line is named', () => {
  test.each([
    ['a recursion', 'fib(60);', 2],
    ['a loop', 'for (let i = 0; ; i++);', 6],
    ['a loop that catches', 'for (;;) try { fib(60); } catch {} finally { continue; }', 2],
    ['30 coins', 'for (let i = 0; i < 30; i++) yield* choose([0, 1]);', 6],
    ['a huge choice', 'yield* choose(new Array(1e6).fill(0));', 6],
  ])('%s', async (_, stuck, line) => {
    countedClock(2);
    const result = await check(stuckIn(stuck), { timeout: 1, workers: 1 });
    expect(result.stopped).toMatchObject({ reason: 'timeout', phase: 'search', source: { line } });
    expect(verdictsOf(result)).toEqual({ small: 'violated', ok: 'incomplete' });
    expect(result.properties[0].counterexample.steps).toHaveLength(1);
    expect(formatCheck(result)).toContain(`.ts:${line}.`);
  });

  test('a loop that fills the memory', async () => {
    const file = stuckIn('for (const kept = []; ; ) kept.push(new Uint8Array(2 ** 16).fill(1));');
    const result = await check(file, { maxMemory: process.memoryUsage.rss() + 2 ** 26, workers: 1 });
    expect(result.stopped).toMatchObject({ reason: 'max-memory', source: { line: 6 } });
  });

  test('in a worker, whose chunk a checkpoint does again', async () => {
    const gate = join(scratch, 'gate');
    const file = protocolFile(`${FIB}import { writeFileSync } from 'node:fs';
      import { isMainThread } from 'node:worker_threads';
      export default protocol({}, (_, shared) => {
        const { r } = shared({ r: register(0) });
        const dawdle = () => { if (!isMainThread) { writeFileSync('${gate}', ''); fib(60); } };
        return { processes: 1, invariants: { small: ({ state }) => state(r) < 9 },
          *process() { for (let k = 1; k < 10; k++) { yield* r.write(k); if (k > 3) dawdle(); } } };
      });`);
    const checkpoint = join(scratch, 'worker.checkpoint');
    const controller = new AbortController();
    const running = checkFile(file, { eager: true, por: false, workers: 2, signal: controller.signal, checkpoint });
    await until(() => existsSync(gate));
    controller.abort();
    expect((await running).stopped).toMatchObject({ reason: 'interrupted', source: { line: 2 } });
    expect(verdictsOf(await checkFile(file, { por: false, workers: 1, checkpoint }))).toEqual({ small: 'violated' });
  });

  test('in valence, simulate and consensus-number', async () => {
    countedClock(2);
    const file = stuckIn('fib(60);');
    const type = protocolFile(
      `${FIB}export const slow = objectType({ initial: 0, invocations: [['f']], operations: { f: (state) => ({ state, response: fib(60) }) } });`,
    );
    const limits = { timeout: 1 };
    const results = [await valence(file, limits), await simulate(file, limits), await consensusNumber(type, limits)];
    expect(results.map(({ stopped }) => [stopped.phase, stopped.source.line])).toEqual([
      ['search', 2],
      ['simulation', 2],
      ['classification', 2],
    ]);
  });

  test('but not by the limits of another check in the same thread', async () => {
    const [stuck, slow] = await Promise.all([
      check(stuckIn('fib(60);'), { timeout: 0.01, workers: 1 }),
      check(stuckIn('fib(27);'), { workers: 1 }),
    ]);
    expect([stuck.stopped.reason, slow.stopped, verdictsOf(slow).ok]).toEqual(['timeout', undefined, 'holds']);
  });
});

test.each([
  ['top level', 'fib(60); export default protocol({}, () => ({ processes: 1, *process() {} }));'],
  ['builder', 'export default protocol({}, () => ({ processes: fib(60), *process() {} }));'],
])('a stuck %s gives no result that could be taken for a pass', async (_, body) => {
  countedClock(2);
  await expect(check(protocolFile(FIB + body), { timeout: 0.1 })).rejects.toMatchObject({
    code: 'limit',
    stopped: { reason: 'timeout', phase: 'loading', source: { line: 2 } },
  });
});

describe('a verdict outlives the run that a limit keeps from being rebuilt', () => {
  /** Its step turns slow once a file has content. */
  const slowToReplay = (spec) => {
    const file = join(scratch, `count-${spec.length}`);
    writeFileSync(file, '');
    return protocolFile(`${FIB}import { statSync } from 'node:fs';
      export default protocol({}, (_, shared) => {
        const { r } = shared({ r: register(0) });
        return { processes: 1, ${spec}, *process() { for (;;) { yield* r.write(1); if (statSync('${file}').size) fib(60); } } };
      });`);
  };

  test.each([
    ['invariants: { p: ({ state }) => state(r) < 1 }', 'violated', 'violated: by a run that was not rebuilt'],
    ['sometimes: { p: ({ state }) => state(r) === 1 }', 'holds', 'holds: met by a run that was not rebuilt'],
    ['eventuallyAlways: { p: ({ state }) => state(r) < 1 }', 'violated', 'violated: by a run that was not rebuilt'],
  ])('%s', async (spec, verdict, text) => {
    countedClock(2);
    const onSettled = () => writeFileSync(join(scratch, `count-${spec.length}`), 'slow');
    const instance = { program: await compile(slowToReplay(spec)), properties: ['p'] };
    const options = { timeout: 2, workers: 1, properties: ['p'], onSettled };
    const { result } = await checkSystem(instance, await instantiate(instance), options);
    expect(result.properties).toMatchObject([{ verdict, missingRun: 'it reached the limit of 2 s' }]);
    expect(result.stopped.phase).toBe('counterexample');
    expect(formatCheck(result)).toContain(text);
    expect(checkPage(result)).toContain('its run was not rebuilt');
    expect(await replay(result)).toMatchObject({ runs: [], missing: ['p'] });
  });
});

test('a violation that only the first pass of a reduced search had reached is kept, with its run', async () => {
  const file = protocolFile(`export default protocol({}, (_, shared) => {
    const { r } = shared({ r: array(2, fetchAndAdd(0)) });
    return { processes: 2, invariants: { small: ({ state }) => state(r[0]) < 1, ok: () => true },
      *process({ id }) { for (;;) yield* r[id].fetchAndAdd(1); } };
  });`);
  const checkpoint = join(scratch, 'passes.checkpoint');
  countedClock(40);
  // Each run gets a little further, so one of them stops just after the second pass has begun.
  const verdicts = [];
  const instance = { program: await compile(file) };
  for (let run = 0; run < 12; run++) {
    const { properties } = await checkInstance(instance, { checkpoint, timeout: 0.001, workers: 1, eager: true });
    verdicts.push(properties[0].verdict);
  }
  expect(verdicts.join(' ')).toMatch(/^(incomplete )*violated( violated)+$/);
});

test('a limit after the search is not hidden behind "Explored all"', async () => {
  const checkpoint = join(scratch, 'analysis.checkpoint');
  const file = protocolFile(`${FIB}export default protocol({}, () => ({
    processes: 1, eventuallyAlways: { slow: () => fib(60) > 0 }, *process() {} }));`);
  countedClock(2);
  const options = { timeout: 1, workers: 1, checkpoint };
  const result = await check(file, options);
  expect(result).toMatchObject({ complete: true, stopped: { phase: 'analysis' }, warnings: [] });
  expect(formatCheck(result)).toMatch(/Explored all .*, but did not finish judging slow\.\n.*\nThe analysis after/);
  expect((await check(file, options)).warnings).toMatchObject([{ code: 'no-progress' }]);
});

test.each([
  ['several input vectors', example('test-and-set'), { params: { n: 2 }, por: false }],
  [
    'partial-order reduction',
    protocolFile(`export default protocol({}, (_, shared) => {
      const { r } = shared({ r: array(2, register(0)) });
      return { processes: 2, progress: ['wait-free'], *process({ id }) { yield* r[id].write(1); yield* r[id].write(2); yield* r[0].read(); } };
    });`),
    { eager: true },
  ],
  [
    'a bound before the first step',
    protocolFile(`export default protocol({}, (_, shared) => {
      const first = objectType({ initial: 0, operations: { f: (state, x) => ({ state, response: 0, bound: x ? undefined : 'zero' }) } });
      const { g, r } = shared({ g: first, r: register(0) });
      return { processes: 2, inputs: [[0, 0], [1, 1]], invariants: { ok: () => true },
        *process({ input }) { yield* withLastStep(g.f(input)); yield* r.write(input); } };
    });`),
    {},
  ],
])('with %s and no time at all, each resume gets further, to the result of one run', async (_, file, options) => {
  const whole = await checkFile(file, { ...options, workers: 1 });
  const instance = { program: await compile(file), params: options.params };
  const limited = { ...options, workers: 1, checkpoint: join(scratch, 'resumed.checkpoint') };
  countedClock(40);
  let [result, runs] = [undefined, 0];
  do result = await checkInstance(instance, { ...limited, timeout: 0.001 });
  while (result.stopped?.phase === 'search' && ++runs < 200);
  expect(runs).toBeGreaterThan(whole.depth + 2);
  expect(runs).toBeLessThan(200);
  expect(result.stopped ? await checkInstance(instance, limited) : result).toEqual(whole);
});

test.each([
  ['each state new', 'for (let i = 1; ; i++) yield* r.fetchAndAdd(one(i));'],
  ['a choice in each step', 'for (;;) yield* r.fetchAndAdd(one(yield* choose([0, 1])));'],
])('a run of 1,000 steps is rebuilt without replaying its past for each, with %s', async (_, loop) => {
  const before = calls.all;
  const { properties } = await checkSource(
    `const one = (x) => Math.sign(x);
    export default protocol({}, (_, shared) => {
      const { r } = shared({ r: fetchAndAdd(0) });
      return { processes: 1, invariants: { small: ({ state }) => state(r) < 1000 }, *process() { ${loop} } };
    });`,
    { workers: 1, por: false },
  );
  expect(properties[0].counterexample.steps).toHaveLength(1000);
  // That would take 1,000² / 2 calls of one(). The first 300 steps are replayed, as a test of determinism.
  expect(calls.all - before).toBeLessThan(200_000);
});
