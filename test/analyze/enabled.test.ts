/** Fairness forces no choice and no outcome inside a step. Each expected verdict follows from docs/properties.md. */
import { expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { replayResult } from '../../src/analyze/replay/replay.js';
import { compile } from '../../src/load/compile.js';
import { protocolFile, verdictsOf } from '../support/protocols.js';

const typeWith = (outcomes) => `objectType({ initial: 0, operations: { ask: (state) => ${outcomes} } })`;
const EITHER = typeWith('[0, 1].map((response) => ({ state, response }))');
const coin = (duty) => typeWith(`[{ state, response: 0 }, { state, response: 1, duty: '${duty}' }]`);
const VARYING = 'failureDetector({ outputs: () => [0, 1], allows: () => true })';
const waitFor = (call, test) => `atomically(function* () { const v = yield* ${call}; yield* until(() => ${test}); })`;

/** The verdicts, which the generated loop must give too. Each counterexample must replay. */
async function verdicts(objects, fields, progress = "['termination']") {
  const program = await compile(
    protocolFile(`export default protocol({}, (_, shared) => { const o = shared({ r: register(0), ${objects} });
      return { processes: 1, progress: ${progress}, ${fields} }; });`),
  );
  const result = await checkInstance({ program }, { workers: 1 });
  expect(verdictsOf(await checkInstance({ program }, { workers: 1, eager: true }))).toEqual(verdictsOf(result));
  expect((await replayResult(program, result)).runs.filter(({ fits }) => !fits)).toEqual([]);
  return Object.values(verdictsOf(result)).join(' ');
}

test.each([
  ['a choice before a wait', '', `yield* ${waitFor('choose([0, 1])', 'v === 1')}`, 'violated violated'],
  ['an outcome before a wait', `x: ${EITHER}`, `yield* ${waitFor('o.x.ask()', 'v === 1')}`, 'violated violated'],
  [
    'an optional outcome before a wait',
    `x: ${typeWith('[{ state, response: 1 }, { state, response: 0, optional: true }]')}`,
    `yield* ${waitFor('o.x.ask()', 'v === 1')}`,
    'violated violated',
  ],
  ['a duty before a wait', `x: ${coin('a')}`, `yield* ${waitFor('o.x.ask()', 'v === 1')}`, 'holds'],
  [
    'a choice before a duty',
    'net: channels()',
    `yield* o.net.broadcast(0);
     while (!(yield* withNextStep(choose([true, false])))) yield* o.r.read();
     yield* o.net.next();`,
    'violated',
  ],
  [
    'an outcome before a duty',
    `x: ${EITHER}, c: ${coin('a')}`,
    'while (!(yield* atomically(function* () { return (yield* o.x.ask()) && (yield* o.c.ask()); })));',
    'violated',
  ],
  [
    'a choice between two duties',
    `c: { 0: ${coin('a')}, 1: ${coin('b')} }`,
    'while (!(yield* o.c[yield* withNextStep(choose([0, 1]))].ask()));',
    'holds',
  ],
  [
    'a wait for one of the messages in a bag',
    'bag: messageBag()',
    `yield* o.bag.broadcast(0); yield* o.bag.broadcast(1); yield* ${waitFor('o.bag.next()', 'v === 1')}`,
    'holds',
  ],
  ['a choice to crash', '', 'yield* o.r.read(); if (yield* choose([true, false])) yield* crash();', 'holds'],
  [
    'two tasks that wait for opposite outputs',
    `D: ${VARYING}`,
    `yield* race([0, 1].map((bit) => () => ${waitFor('o.D.query()', 'v === bit')}))`,
    'violated violated',
  ],
])('termination with %s', async (_, objects, code, expected) => {
  expect(await verdicts(objects, `*process() { ${code} }`)).toBe(expected);
});

test.each([
  ['a detector', `x: ${VARYING}`, 'o.x.query()', 'violated'],
  ['a choice', '', 'choose([0, 1])', 'violated'],
  ['a constant', 'x: register(1)', 'o.x.read()', 'holds'],
])('strong fairness, and a wait for %s to equal a register that keeps changing', async (_, objects, call, expected) => {
  const fields = `processes: 2, fairness: 'strong', *process({ id }) {
    if (id === 0) while (!(yield* o.done.read())) for (const bit of [1, 0]) yield* o.r.write(bit);
    else { yield* ${waitFor(`${call}, w = yield* o.r.read()`, 'v === w')}; yield* o.done.write(true); } }`;
  expect(await verdicts(`done: register(false), ${objects}`, fields)).toBe(`${expected} holds`);
});

test('Σ cannot keep two processes waiting with quorums that do not meet', async () => {
  const fields = `processes: 2, eventuallyAlways: { one: ({ processes }) => processes.some(({ done }) => done) },
    *process({ id }) { yield* ${waitFor('o.D.query()', 'v.includes(1 - id)')} }`;
  expect(await verdicts('D: detectors.sigma()', fields, '[]')).toBe('holds violated');
});

test('an object that stabilizes without observing crashes does not weaken wait-freedom', async () => {
  const oracle = `objectType({ ...(register(false)), stabilize: (on) => (on ? [] : [{ state: true }]), isStable: (on) => on })`;
  const fields = `processes: 2, *process({ id }) { if (id === 0) yield* o.r.write(1); else while (!(yield* o.r.read())); }`;
  expect(await verdicts(`oracle: ${oracle}`, fields, "['wait-free', 'lock-free', 'termination']")).toBe(
    'violated violated holds',
  );
});
