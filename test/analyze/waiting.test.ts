import { describe, expect, test } from 'vitest';
import { replay } from '../../src/api/replay.js';
import { simulate } from '../../src/api/simulate.js';
import { observed } from '../../src/batch/row.js';
import { formatCheck } from '../../src/report/text/check.js';
import { checkFile, checkSource, editedReport, reportedFile, verdictsOf } from '../support/protocols.js';

const checkWith = (fields, options = {}) =>
  checkSource(
    `export default protocol({}, (_, shared) => {
  const { r, flag, net, own } = shared({
    r: compareAndSwap(0), flag: array(2, register(false)), net: channels(), own: array(4, register(0)),
  });
  const take = () => atomically(function* () { const ok = yield* r.compareAndSet(1, 0); yield* until(() => ok); });
  return { processes: 2, ${fields} };
});`,
    { workers: 1, unhurried: true, ...options },
  );

const stuckIn = ({ warnings }) => warnings.find(({ code }) => code === 'stuck-process')?.message;

describe('an idle server', () => {
  test('raises an alarm that names both ways out', async () => {
    expect(formatCheck(await checkFile(reportedFile('idle-server')))).toMatch(/idle\(.*\n.*deadlockFree: false/);
  });

  test('is no deadlock once it says so', async () => {
    const file = editedReport('idle-server', {
      'yield* jobs.take()': 'yield* idle(jobs.take())',
      'processes: 2,': "processes: 2, progress: ['termination', 'wait-free'],",
    });
    const result = await checkFile(file, { audit: true });
    expect(verdictsOf(result)).toEqual({ small: 'holds', termination: 'holds', 'wait-free': 'holds' });
    expect(verdictsOf(await simulate(file, { runs: 3 }))).toEqual({ small: 'incomplete' });
  });

  test('may turn the check off, which the result says', async () => {
    const file = editedReport('idle-server', { 'processes: 2,': 'processes: 2, deadlockFree: false,' });
    const result = await checkFile(file);
    expect(verdictsOf(result)).toEqual({ small: 'holds' });
    expect(formatCheck(result)).toContain('deadlock-free is turned off');
    expect(observed({ ...result, analysis: 'check', request: {} }, 'deadlock-free')).toBeUndefined();
    expect(verdictsOf(await simulate(file, { runs: 3 }))).toEqual({ small: 'incomplete' });
    expect(verdictsOf(await checkFile(file, { properties: ['deadlock-free'] }))).toEqual({
      'deadlock-free': 'violated',
    });
  });

  const SERVE = 'function* () { for (;;) yield* idle(take); }';
  test.each([
    ['a task beside one that ends', `yield* parallel([${SERVE}, () => r.read()]);`, 'holds'],
    ['a task beside one that is blocked', `yield* parallel([${SERVE}, () => until(() => false)]);`, 'violated'],
    ['a race of waits', 'for (;;) yield* idle(race([take, () => net.next()]));', 'holds'],
    ['a handler', 'yield* onMessage(net, () => {}); yield* idle(until(() => false));', 'holds'],
    ['a handler beside a wait', 'yield* onMessage(net, () => {}); yield* until(() => false);', 'violated'],
    ['a spawned task that is blocked', "yield* spawn('t', () => net.next()); yield* idle(net.next());", 'violated'],
    ['a poll', 'yield* idle(function* () { while (!(yield* flag[0].read())); });', 'holds'],
    ['work that spins', 'yield* idle(take); while (!(yield* flag[0].read()));', 'violated'],
    ['work that blocks', 'yield* idle(take); yield* take();', 'violated'],
  ])('termination of %s', async (_, server, verdict) => {
    const code = `if (id === 0) return yield* r.compareAndSet(0, 1); ${server}`;
    const result = await checkWith(`progress: ['termination'], *process({ id }) { ${code} }`);
    expect(verdictsOf(result).termination).toBe(verdict);
    expect((await replay(result)).runs.every(({ fits }) => fits)).toBe(true);
  });

  test('makes progress by coming back to its wait', async () => {
    const code = `for (;;) if (id === 0) { yield* r.compareAndSet(0, 1); yield* completed(); }
      else { yield* idle(take); yield* own[0].write(1); yield* own[0].write(0); }`;
    const result = await checkWith(`progress: ['termination'], *process({ id }) { ${code} }`);
    expect(verdictsOf(result)).toEqual({ termination: 'holds' });
  });

  test('may be an automaton', async () => {
    const automaton = 'automaton: { initial: () => 0, pending: () => r.read(), next: () => 0, idle: () => true }';
    expect(verdictsOf(await checkWith(`progress: ['termination'], ${automaton}`))).toEqual({ termination: 'holds' });
  });
});

describe('processes that are stuck without a deadlock', () => {
  test.each([{}, { por: false }, { eager: true, workers: 1 }])('are named, with %o', async (options) => {
    expect(stuckIn(await checkFile(reportedFile('partial-deadlock'), options))).toMatch(
      /2 steps, p0 \(line 23\) and p1 \(line 28\) are blocked for ever.*'termination'/,
    );
    expect(stuckIn(await checkFile(reportedFile('spin-deadlock'), options))).toMatch(/2 steps, p0 .* p1 .* only spin/);
  });

  test('violate what the warning says to declare', async () => {
    const file = editedReport('partial-deadlock', {
      'yield* beat.read()': 'yield* idle(beat.read())',
      '*process': "progress: ['termination'], *process",
    });
    const { counterexample } = (await checkFile(file)).properties[0];
    expect(counterexample.blocked.map(({ operation }) => operation)).toEqual(['readLock', 'writeLock']);
  });

  test.each([
    ['an anonymous winner that keeps the lock', 'while (!(yield* r.compareAndSet(0, 1)));', /only spin/],
    [
      'a retry that writes',
      'while (!(yield* r.compareAndSet(0, 1))) { yield* own[0].write(1); yield* own[0].write(0); }',
      /only spin/,
    ],
    ['a lock that works', 'for (;;) { while (!(yield* r.compareAndSet(0, 1))); yield* r.compareAndSet(1, 0); }', /^$/],
    ['a loop that is meant to go on', 'for (;;) yield* r.read();', /^$/],
    ['a wait for a process at a cut', "while (!(yield* r.compareAndSet(0, 1))); yield* cut('more');", /^$/],
  ])('%s', async (_, code, expected) => {
    expect(stuckIn(await checkWith(`anonymous: true, *process() { ${code} }`)) ?? '').toMatch(expected);
  });

  test('are not those that spin in a protocol with a property of endless runs', async () => {
    const code = 'while (!(yield* r.compareAndSet(0, 1)));';
    const fields = `eventuallyAlways: { taken: ({ state }) => state(r) === 1 }, *process() { ${code} }`;
    expect(stuckIn(await checkWith(fields))).toBeUndefined();
  });

  test('are not looked for in a large space, which the pass says', async () => {
    const code = 'for (let k = 0; ; k = (k + 1) % 16) yield* own[id].write(k);';
    const { coverage } = await checkWith(`processes: 4, *process({ id }) { ${code} }`, {
      properties: ['deadlock-free'],
    });
    expect(coverage.assumptions).toEqual([expect.stringContaining("progress: ['termination']")]);
  });
});

// Herlihy and Shavit, The Art of Multiprocessor Programming, chapters 2 and 7.
describe.each([
  [
    'Peterson',
    'yield* flag[id].write(true); yield* own[0].write(id); while ((yield* flag[1 - id].read()) && (yield* own[0].read()) === id);',
    'yield* flag[id].write(false);',
    'holds',
    'holds',
  ],
  ['test-and-set', 'while (!(yield* r.compareAndSet(0, 1)));', 'yield* r.compareAndSet(1, 0);', 'holds', 'violated'],
  [
    'two flags',
    'yield* flag[id].write(true); while (yield* flag[1 - id].read());',
    'yield* flag[id].write(false);',
    'violated',
    'violated',
  ],
  ['a victim alone', 'yield* own[0].write(id); while ((yield* own[0].read()) === id);', '', 'violated', 'violated'],
])('the lock %s', (_, lock, unlock, deadlockFree, starvationFree) => {
  test('has the textbook verdicts, and its lassos replay', async () => {
    const result = await checkWith(`progress: ['deadlock-free', 'starvation-free', 'lock-free'],
      *process({ id }) { while (yield* choose([true, false])) { ${lock} yield* completed(); ${unlock} } }`);
    const expected = { 'deadlock-free': deadlockFree, 'starvation-free': starvationFree, 'lock-free': 'violated' };
    expect(verdictsOf(result)).toEqual(expected);
    expect((await replay(result)).runs.every(({ fits }) => fits)).toBe(true);
  });
});

test('a lock that marks no progress is told so', async () => {
  const { warnings } = await checkWith("progress: ['starvation-free'], *process() { for (;;) yield* r.read(); }");
  expect(warnings).toMatchObject([{ code: 'no-progress-marked' }]);
});

test('a leadsTo whose trigger is never true holds with a warning', async () => {
  const result = await checkFile(reportedFile('vacuous-leads-to'));
  expect(verdictsOf(result)).toEqual({ served: 'holds' });
  expect(result.warnings).toMatchObject([{ code: 'never-triggered', source: { line: 9 } }]);
  const met = await checkFile(editedReport('vacuous-leads-to', { "'asked'": "'ready'", "'done'": "'busy'" }));
  expect(met.warnings).toEqual([]);
});
