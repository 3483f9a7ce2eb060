import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check, checkPage, formatCheck, replay } from '../../src/index.js';
import { packagePath } from '../../src/package.js';
import { protocolFile } from '../support/protocols.js';

/** The one run of a process that does `code`, with the cells of its trace. */
async function traced(objects, code) {
  const result = await check(
    protocolFile(`export default protocol({}, (_, shared) => { const o = shared({ ${objects} });
      return { processes: 1, invariants: { open: ({ processes }) => processes[0].output !== 'end' },
        *process() { ${code}; return 'end'; } }; });`),
    { workers: 1 },
  );
  expect((await replay(result)).runs.map(({ fits }) => fits)).not.toContain(false);
  const cells = formatCheck(result).split(/\n| {2,}/);
  const page = checkPage(result, { sources: false }).replace(/<(script|style)>.*?<\/\1>|<[^>]*>/gs, '');
  return { result, page, calls: cells.filter((cell) => /^([┌└] )?\w+\.\w+\(|^chooses/.test(cell)) };
}

test('null is shown where an operation can answer something else, and only there', async () => {
  const { calls } = await traced(
    `c: compareAndSwap(null), r: register(0), m: objectType({ initial: {}, readOnly: ['peekAt'], operations: {
      get: (state, key) => ({ state, response: state[key] ?? null }),
      peekAt: (state, key) => ({ state, response: state[key] }),
      put: (state, key) => ({ state: { ...state, [key]: 1 }, response: state[key] }),
      clear: (_, key) => ({ state: { [key]: 0 }, response: null }) } })`,
    `yield* o.c.compareAndSwap(null, 1); yield* o.r.write(0); yield* o.r.write(1);
     yield* o.m.get(1); yield* o.m.peekAt(1); yield* o.m.put(1); yield* o.m.clear(1)`,
  );
  expect(calls).toEqual([
    'c.compareAndSwap(null, 1) → null',
    'r.write(0)',
    'r.write(1)',
    'm.get(1) → null',
    'm.peekAt(1) → null',
    'm.put(1) → null',
    'm.clear(1)',
  ]);
});

test('so it is in a history', async () => {
  const { calls, page } = await traced(
    `q: observed(implementation(null, { r: register(null) }, ({ r }) => ({
      enqueue: (v) => r.write(v), *take(k) { yield* r.read(); return null; } })), {})`,
    'yield* o.q.enqueue(1); yield* o.q.take(0)',
  );
  const history = ['q.enqueue(1)', 'q.take(0) → null'];
  expect(calls).toEqual(['┌ q.enqueue(1)', `└ ${history[0]}`, '┌ q.take(0)', `└ ${history[1]}`, ...history]);
  expect([page.match(/q\.take\(0\) → null/g)?.length, page.includes('enqueue(1) →')]).toEqual([2, false]);
});

test('a choice stands between the calls that it came between', async () => {
  const { calls, page } = await traced(
    'r: register(0)',
    `yield* atomically(function* () { yield* o.r.write(yield* choose([5])); yield* o.r.write(yield* choose([6])); });
     yield* choose([7])`,
  );
  expect(calls).toEqual(['chooses 5', 'r.write(5)', 'chooses 6', 'r.write(6)', 'chooses 7']);
  expect(page.match(/chooses \d|r\.write\(\d\)/g)).toEqual(calls);
});

test("a handler's step has a line", async () => {
  const { result } = await traced(
    'net: channels(), r: register(0)',
    `let got = false;
     yield* onMessage(o.net, function* (m) { got = true; yield* o.r.write(m); });
     yield* o.net.broadcast(1); yield* until(() => got)`,
  );
  const { steps } = result.properties.find(({ name }) => name === 'open').counterexample;
  expect(steps.filter(({ task }) => task === 'receive').map(({ source }) => source?.line)).toEqual([5]);
});

test('a stored result prints, and a run that two properties share is shown once', () => {
  const stored = JSON.parse(readFileSync(packagePath('test/stored/format-1/result.json'), 'utf8'));
  const result = { ...stored, properties: [...stored.properties, { ...stored.properties[0], name: 'twin' }] };
  const titles = ['Counterexample to agreement and twin', 'Counterexample to wait-free'];
  for (const text of [formatCheck(result), checkPage(result)]) {
    expect(text.match(/Counterexample to [\w -]+/g)).toEqual(titles);
  }
  expect(formatCheck(result)).toMatch(/r\.write\(0\) {2}.*\n.*r\.read\(\) → 0/);
});
