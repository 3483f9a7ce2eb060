import { describe, expect, test } from 'vitest';
import { check, checkPage, replay, simulate } from '../../src/index.js';
import { checkSource, example, protocolFile, verdictsOf } from '../support/protocols.js';

const withHeap = (spec, code, options = '{}') => `
  export default protocol({}, (_, shared) => {
    const { top, plain, nodes } = shared({
      top: atomic(null),
      plain: register(0),
      nodes: heap({ value: register(0), next: register(null) }, ${options}),
    });
    return { processes: 2, ${spec}, *process(context) { ${code} } };
  });`;

const PUSH = `
  const node = yield* nodes.allocate({ value: 1 });
  for (;;) {
    const old = yield* top.read();
    yield* node.next.write(old);
    if (yield* top.compareAndSet(old, node)) break;
  }`;

const LENGTH = '(state) => { let k = 0; for (let at = state(top); at; at = state(at.next)) k++; return k; }';

describe("Treiber's stack", () => {
  const treiber = (params) => check(example('treiber-stack'), { params, workers: 1 });

  test('is finite on an endless workload', async () => {
    const result = await treiber({ endless: true });
    expect(verdictsOf(result)).toEqual({ linearizable: 'holds', 'lock-free': 'holds' });
    expect(result.complete).toBe(true);
  });

  test('has an ABA run in which a node keeps its name, and which replays and is drawn', async () => {
    const result = await check(example('treiber-stack'), {
      params: { reuse: true, ops: 3 },
      properties: ['linearizable'],
    });
    const { steps } = result.properties[0].counterexample;
    const calls = steps.flatMap((step) => step.also ?? []);
    const freed = calls.findIndex(({ operation }) => operation === 'free');
    expect(calls.slice(freed).map(({ response }) => response)).toContainEqual(calls[freed].args[0]);
    expect(steps.some(({ heap }) => heap.freed.includes(calls[freed].args[0].value))).toBe(true);
    expect((await replay(result)).runs[0].fits).toBe(true);
    expect(checkPage(result)).toContain('class="cell freed"');
  });
});

test('the order of allocation makes no states', async () => {
  const code = 'const node = yield* nodes.allocate(); yield* node.value.write(1); yield* node.value.write(2);';
  expect((await checkSource(withHeap('processes: 3', code))).states).toBe(3 ** 3);
});

test('a property follows pointers, also beside anonymity, crashes and liveness', async () => {
  const spec = `anonymous: true, crashes: 1, explicitCrashes: true, progress: ['termination', 'lock-free'],
    invariants: { counted: ({ processes, state }) => (${LENGTH})(state) === processes.filter((p) => p.done).length },
    sometimes: { two: ({ state }) => (${LENGTH})(state) === 2 }`;
  const result = await checkSource(withHeap(spec, PUSH), { audit: true });
  expect(verdictsOf(result)).toEqual({ counted: 'holds', two: 'holds', termination: 'holds', 'lock-free': 'holds' });
  expect(result.coverage.reductions).toEqual([]);
});

test('a process that restarts pushes again', async () => {
  const spec = (most) => `restarts: 1, invariants: { short: ({ state }) => (${LENGTH})(state) <= ${most} }`;
  expect(verdictsOf(await checkSource(withHeap(spec(3), PUSH))).short).toBe('holds');
  expect(verdictsOf(await checkSource(withHeap(spec(2), PUSH))).short).toBe('violated');
});

test('faults may fall on an object that holds no node', async () => {
  const spec = `faults: [{ mode: 'crash', objects: plain, budget: 1 }], invariants: { sound: ({ processes }) => processes.every((p) => p.output !== FAILED) }`;
  expect(verdictsOf(await checkSource(withHeap(spec, `${PUSH} return yield* plain.read();`))).sound).toBe('violated');
});

test('a label after an allocation is seen', async () => {
  const spec = "invariants: { exclusion: ({ processes }) => !processes.every((p) => p.at === 'critical') }";
  const code = "const node = yield* nodes.allocate(); yield* label('critical'); yield* top.write(node);";
  expect(verdictsOf(await checkSource(withHeap(spec, code))).exclusion).toBe('violated');
});

test('tasks share their nodes', async () => {
  const code = `const node = yield* nodes.allocate();
    yield* parallel([() => node.value.write(1), function* () { yield* top.write(node); yield* top.write(yield* nodes.allocate()); }]);
    return yield* node.value.read();`;
  const result = await checkSource(withHeap("progress: ['wait-free']", code), { outcomes: true });
  expect(new Set(result.outcomes.map(({ outputs }) => outputs.join()))).toEqual(new Set(['1,1']));
});

test('a chain that a slow process keeps alive is a bound, and is explained', async () => {
  const code = `let last = yield* nodes.allocate();
    yield* top.write(last);
    for (;;) { const node = yield* nodes.allocate(); yield* last.next.write(node); last = node; }`;
  const result = await checkSource(withHeap("processes: 1, progress: ['lock-free']", code, '{ limit: 5 }'));
  expect(verdictsOf(result)['lock-free']).toBe('bounded');
  expect(result.warnings.map(({ code }) => code)).toContain('heap-growth');
});

test('simulate names nodes too', async () => {
  const { run } = await simulate(protocolFile(withHeap('', PUSH).replace(', ,', ',')), { schedule: [1, 0, 0, 0] });
  expect(run.steps.at(-1).args).toEqual([null, { $: 'shared', value: 'nodes[#1]' }]);
});

test.each([
  ["memory: 'tso'", PUSH, /"tso" cannot be combined with a heap/],
  ["faults: [{ mode: 'crash', objects: nodes, budget: 1 }]", PUSH, /heap/],
  [
    "faults: [{ mode: 'crash', objects: top, budget: 1 }]",
    PUSH,
    /top meets a node. A heap cannot be combined with faults/,
  ],
  ['crashes: 0', 'return yield* nodes.allocate();', /cannot output or expose a node/],
  ['crashes: 0', 'yield* nodes.allocate({ valeu: 1 });', /Did you mean "value"/],
  ['crashes: 0', 'yield* nodes.free(null);', /takes a node/],
  ['crashes: 0', 'const node = yield* nodes.allocate(); node.next = null;', /node\.field\.write/],
  ['crashes: 0', 'yield* plain.swap(1);', /Choose from: read, write/],
  ['crashes: 0', 'yield* top.write(new (class Node {})());', /A Node cannot be shared.*heap/],
  ['crashes: 0', 'yield* top.write({ next: register(0) });', /object type .* is not a value.*heap/],
  ['crashes: 0', 'yield* top.write({}); const last = yield* top.read(); last.next = 1;', /changes a copy.*heap/],
  ['invariants: { kept: (before, after) => before.state(top) === after.state(top) }', PUSH, /cannot read a node/],
])('refuses %s with %s', async (spec, code, message) => {
  await expect(checkSource(withHeap(spec, code))).rejects.toThrow(message);
});

test('a copy may be changed and written back', async () => {
  const code = 'yield* top.write({}); const copy = yield* top.read(); copy.next = 1; yield* top.write(copy);';
  expect((await checkSource(withHeap("progress: ['wait-free']", code))).properties[0].verdict).toBe('holds');
});
