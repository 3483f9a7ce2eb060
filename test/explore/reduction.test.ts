import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { compile } from '../../src/load/compile.js';
import { seeds } from '../reference/random.js';
import { checkSource, protocolFile } from '../support/protocols.js';

// Many objects and few accesses to each, so that there is much to reduce and a missed race shows.
const cell = fc.oneof(
  fc.integer({ min: 0, max: 4 }).map((k) => `r[${k}]`),
  fc.constantFrom('r[x % 5]', 'r[(x + 3) % 5]'),
);
const simple = fc.oneof(
  { weight: 4, arbitrary: cell.map((r) => `x = (2 * x + Number((yield* ${r}.read()) === 1)) % 7;`) },
  {
    weight: 3,
    arbitrary: fc.tuple(cell, fc.constantFrom('1', '0', 'x % 2')).map(([r, v]) => `yield* ${r}.write(${v});`),
  },
  { weight: 1, arbitrary: cell.map((r) => `while ((yield* ${r}.read()) === 1);`) },
  {
    weight: 3,
    arbitrary: fc.constantFrom(
      'x += yield* t.testAndSet();',
      'x += yield* l.loadLinked();',
      'x += Number(yield* l.storeConditional(1));',
      'x += yield* choose([0, 1]);',
      "yield* label('here');",
      "if (x === 3) yield* cut('three');",
      'yield* gate.pass();',
      'yield* gate.flip();',
      'yield* parallel([() => r[0].read(), () => r[4].write(1)]);',
      'x += yield* atomically(function* () { return (yield* r[1].read()) === 1 ? +((yield* r[2].read()) === 1) : 2; });',
    ),
  },
);
const statement = fc.oneof(
  { weight: 3, arbitrary: simple },
  { weight: 1, arbitrary: fc.tuple(simple, simple).map(([a, b]) => `if (x % 2) { ${a} } else { ${b} }`) },
);
const code = fc.array(statement, { minLength: 2, maxLength: 4 }).map((lines) => lines.join('\n'));

const OUTCOMES = Array.from(
  { length: 9 },
  (_, sum) =>
    `sum${sum}: ({ processes }) => processes.every((p) => p.done) && processes.reduce((s, p) => s + p.output, 0) === ${sum}`,
);
const properties = fc.constantFrom(
  'task: consensus([0, 1]), inputs: [[0, 1, 1]]',
  "task: setAgreement(2, [0, 1, 2]), inputs: [[0, 1, 2]], progress: ['wait-free', 'termination']",
  `sometimes: { ${OUTCOMES} }`,
  `invariants: { one: ({ processes }) => processes.filter((p) => p.at === 'here').length < 2,
     pair: ({ state }) => state(t) === 1 || state(r[3]) !== 1 || state(r[4]) !== 0 }, progress: ['wait-free']`,
);
const faults = fc.constantFrom(
  '',
  '',
  "faults: [{ mode: 'crash', objects: r, budget: 1 }]",
  'crashes: 1, explicitCrashes: true',
);

const protocols = fc.tuple(code, code, code, fc.boolean(), properties, faults).map(
  ([a, b, c, anonymous, fields, faulty]) => `export default protocol({}, (_, shared) => {
  const { r, t, l, gate } = shared({ r: array(5, register(0)), t: testAndSet(), l: loadLinked(0),
    gate: objectType({ initial: true, operations: { pass: (open) => (open ? [{ state: open }] : []), flip: (open) => ({ state: !open }) } }) });
  return { processes: 3, anonymous: ${anonymous}, ${fields},
    *process(context) {
      let x = context.input ?? 0;
      ${anonymous ? a : `if (context.id === 0) { ${a} } else if (context.id === 1) { ${b} } else { ${c} }`}
      return x % 3;
    }, ${faulty} };
});`,
);

const conclusions = ({ properties, coverage, complete }) => ({
  properties: properties.map(({ name, verdict, worstCaseSteps, counterexample }) => [
    name,
    verdict,
    worstCaseSteps,
    counterexample?.steps.length,
  ]),
  bounds: complete && coverage.bounds,
});

test('reduction changes no verdict, bound or worst case of a random protocol', async () => {
  const sources = fc.sample(protocols, { seed: 2026, numRuns: seeds(50).length });
  let reducedRuns = 0;
  for (const [seed, source] of sources.entries()) {
    const instance = { program: await compile(protocolFile(source)) };
    const plain = await checkInstance(instance, { workers: 1, por: false });
    const reduced = await checkInstance(instance, { workers: 1, eager: true });
    if (plain.complete && reduced.complete) expect(conclusions(reduced), source).toEqual(conclusions(plain));
    else
      expect(
        reduced.properties.filter(({ kind }) => kind !== 'deadlock'),
        source,
      ).toEqual(plain.properties.filter(({ kind }) => kind !== 'deadlock'));
    if (!reduced.coverage.reductions.includes('partial order')) continue;
    reducedRuns++;
    if (seed % 8 === 0) expect(await checkInstance(instance, { workers: 2, eager: true }), source).toEqual(reduced);
  }
  expect(reducedRuns).toBeGreaterThan(sources.length / 3);
}, 3_600_000);

test('processes that share nothing are run one after the other', async () => {
  const source = `export default protocol({}, (_, shared) => {
    const { own } = shared({ own: array(4, register(0)) });
    return { processes: 4, progress: ['wait-free'], *process({ id }) { for (let k = 1; k <= 5; k++) yield* own[id].write(k); } };
  });`;
  expect(await checkSource(source, { por: false })).toMatchObject({ states: 6 ** 4, coverage: { reductions: [] } });
  expect(await checkSource(source)).toMatchObject({
    states: 4 * 5 + 1,
    coverage: { reductions: ['partial order'] },
    properties: [{ verdict: 'holds', worstCaseSteps: 5 }],
  });
});

test('a process that runs ahead for ever does not hide what another does', async () => {
  const source = `export default protocol({}, (_, shared) => {
    const { a, b } = shared({ a: register(0), b: register(0) });
    return { processes: 2, task: consensus([0]),
      *process({ id }) { for (let k = 0; id === 0 || k < 8; k++) yield* (id === 0 ? a : b).write(k); return 1; } };
  });`;
  const result = await checkSource(source, { eager: true, workers: 1, properties: ['validity'], maxStates: 5000 });
  expect(result.properties[0].verdict).toBe('violated');
});

test('a pass that scouts or is mended misses no outcome, and is the same on two workers', async () => {
  const never = Array.from({ length: 7 }, (_, sum) => OUTCOMES[sum].replace('=> ', '=> !(').concat(')'));
  const sources = fc.sample(protocols, { seed: 17, numRuns: seeds(12).length });
  let mended = 0;
  for (const [seed, given] of sources.entries()) {
    const source = given.replace(
      /(anonymous: \w+), [\s\S]*?,\n {4}\*process/,
      `$1, invariants: { ${never} },\n*process`,
    );
    const instance = { program: await compile(protocolFile(source)) };
    const plain = await checkInstance(instance, { workers: 1, por: false });
    for (const { name, verdict } of plain.properties.filter(({ kind }) => kind === 'invariant')) {
      const options = { workers: 1, eager: true, properties: [name] };
      const large = { ...options, largePass: [0, 64][seed % 2] };
      const result = await checkInstance(instance, large);
      expect(result.properties[0].verdict, source).toBe(verdict);
      if (verdict === 'violated' || result.transitions === (await checkInstance(instance, options)).transitions)
        continue;
      if (mended++ % 8 === 0)
        expect((await checkInstance(instance, { ...large, workers: 2 })).states).toBe(result.states);
    }
  }
  expect(mended).toBeGreaterThan(5);
});

test('ending a call early hides no history that is not linearizable', async () => {
  const access = fc.constantFrom(
    'seen = yield* a.read();',
    'seen = Math.max(seen, yield* b.read());',
    'yield* a.write(value ?? seen);',
    'yield* b.write(value ?? seen);',
    'yield* own[yield* processId()].write(1);',
  );
  const body = fc.array(access, { maxLength: 2 }).map((lines) => `let seen = 0; ${lines.join(' ')}`);
  const verdicts = [];
  for (const [write, read] of fc.sample(fc.tuple(body, body), { seed: 3, numRuns: seeds(30).length })) {
    const source = `export default protocol({}, (_, shared) => {
      const parts = { a: register(0), b: register(0), own: array(3, register(0)) };
      const { r } = shared({ r: observed(implementation(register(0), parts, ({ a, b, own }) => ({
        *write(value) { yield* a.write(value); ${write} yield* own[yield* processId()].read(); },
        *read(value) { ${read} seen = Math.max(seen, yield* a.read()); yield* own[yield* processId()].read(); return seen; },
      })), { linearizable }) });
      return { processes: 3, *process({ id }) { if (id > 0) yield* r.read(); yield* (id < 2 ? r.write(id + 1) : r.read()); } };
    });`;
    const instance = { program: await compile(protocolFile(source)) };
    const [plain, reduced] = [
      await checkInstance(instance, { workers: 1, por: false }),
      await checkInstance(instance, { workers: 1, eager: true }),
    ];
    expect(reduced.properties[0].verdict, source).toBe(plain.properties[0].verdict);
    verdicts.push(plain.properties[0].verdict);
  }
  expect(new Set(verdicts)).toEqual(new Set(['holds', 'violated']));
});
