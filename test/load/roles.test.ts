import { describe, expect, test } from 'vitest';
import { checkPage, valencePage } from '../../src/api/pages.js';
import { replay } from '../../src/api/replay.js';
import { simulate } from '../../src/api/simulate.js';
import { valence } from '../../src/api/valence.js';
import { confine, splitSystem } from '../../src/batch/split.js';
import { compile } from '../../src/load/compile.js';
import { instantiate } from '../../src/load/instantiate.js';
import { formatCheck } from '../../src/report/text/check.js';
import { formatValence } from '../../src/report/text/valence.js';
import { valenceDot } from '../../src/report/valence-dot.js';
import { checkFile, protocolFile, verdictsOf } from '../support/protocols.js';

const fileWith = (fields) =>
  protocolFile(`export default protocol({ fickle: false }, ({ fickle }, shared) => {
  const { net, r, box } = shared({ net: identifiedChannels(), r: register(0), box: consensusObject() });
  function* referee() {
    for (let chosen; ; ) {
      const { from, message } = yield* net.next();
      if (chosen === undefined || fickle) chosen = message;
      yield* net.send(from, chosen);
    }
  }
  function* propose(to, input) {
    yield* net.send(to, input);
    return (yield* net.next()).message;
  }
  return { ${fields} };
});`);

const ROLES = `roles: {
  referee: { count: 1, server: true, process: referee },
  proposer: { count: 2, *process({ input, roles }) { return yield* propose(roles.referee[0], input); } },
}`;
const SOLVES = `task: consensus([0, 1]), progress: ['termination'], ${ROLES}`;
const verdicts = async (fields, options?) => verdictsOf(await checkFile(fileWith(fields), options));
const UNNAMED = /\bp\d\b/;

describe('consensus through a referee', () => {
  const file = fileWith(SOLVES);

  test('holds, with inputs for the proposers alone', async () => {
    const result = await checkFile(file, { audit: true });
    expect(new Set(Object.values(verdictsOf(result)))).toEqual(new Set(['holds']));
    expect(result.coverage).toMatchObject({ inputVectors: 4, names: ['referee0', 'proposer0', 'proposer1'] });
    expect(result.warnings).toEqual([]);
  });

  test('has the states of the same protocol without roles', async () => {
    const plain = fileWith(`processes: 3, task: consensus([0, 1]), inputs: [[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1]],
      *process({ id, input }) { return yield* id === 0 ? referee() : propose(0, input); }`);
    const [one, other] = await Promise.all(
      [file, plain].map((path) => checkFile(path, { properties: ['validity'], por: false })),
    );
    expect([one.states, one.transitions]).toEqual([other.states, other.transitions]);
    expect(other.coverage).not.toHaveProperty('names');
  });

  test('names the processes of a counterexample, which replays', async () => {
    const result = await checkFile(file, { params: { fickle: true } });
    expect(result.properties[0].counterexample.inputs).toEqual([null, 0, 1]);
    expect(formatCheck(result)).toMatch(/referee0 +proposer0 \(input 0\) +proposer1 \(input 1\)/);
    expect(formatCheck(result)).not.toMatch(UNNAMED);
    expect(checkPage(result)).toContain('proposer1');
    expect((await replay(JSON.parse(JSON.stringify(result)))).runs).toMatchObject([{ fits: true }]);
  });

  test('is simulated, and has its valence told, by name', async () => {
    expect(verdictsOf(await simulate(file, { params: { fickle: true }, runs: 50 })).agreement).toBe('violated');
    await expect(simulate(file, { schedule: [0] })).rejects.toThrow('is for referee0');
    const { run } = await simulate(file, { schedule: ['proposer1', 'p0', 1], runs: 1 });
    expect(run.steps.map(({ process }) => process)).toEqual([2, 0, 1]);
    await expect(simulate(file, { schedule: ['proposr1'] })).rejects.toThrow('Did you mean "proposer1"?');
    const result = await valence(file, { workers: 1, graph: true });
    expect(result.initial.map(({ kind }) => kind)).toEqual(['univalent', 'bivalent', 'bivalent', 'univalent']);
    for (const text of [formatValence(result), valenceDot(result)]) expect(text).not.toMatch(UNNAMED);
    expect(valencePage(result)).toContain('referee0: net.next');
  });

  test('takes a vector for those with an input, and splits into such', async () => {
    expect((await checkFile(file, { inputs: [1, 1], params: { fickle: true } })).properties[0].verdict).toBe('holds');
    await expect(checkFile(file, { inputs: [0, 1, 1] })).rejects.toThrow('with an input (proposer0, proposer1), not 3');
    const instance = { program: await compile(file) };
    const { parts } = splitSystem(await instantiate(instance), true);
    expect(parts).toHaveLength(4);
    expect((await instantiate(confine(instance, parts[1]))).inputs).toEqual({ vectors: [parts[1].inputs] });
  });
});

describe('beside other fields', () => {
  test.each([
    ['crashes: 1', 'violated'],
    ["byzantine: { processes: ['referee'], may: () => [] }", 'violated'],
    [
      "byzantine: { processes: ['proposer1'], may: ({ index, roles }) => [r.write(index + roles.referee[0])] }",
      'holds',
    ],
    ['inputs: [[0, 1]]', 'holds'],
  ])('with %s, termination is %s', async (field, verdict) => {
    expect((await verdicts(`${field}, ${SOLVES}`)).termination).toBe(verdict);
  });

  test.each([
    ["[['a', 'b1'], ['a0', 1]]", 'holds'],
    ["[['b']]", 'violated'],
  ])('with the correct sets %s, termination is %s', async (sets, verdict) => {
    const file = protocolFile(`export default protocol({}, (_, shared) => {
      const { r } = shared({ r: register(0) });
      return { correctSets: ${sets}, progress: ['termination'], roles: {
        a: { count: 1, server: true, *process() { yield* r.write(1); } },
        b: { count: 2, *process() { while ((yield* r.read()) === 0); } } } };
    });`);
    expect(verdictsOf(await checkFile(file)).termination).toBe(verdict);
  });

  test('a task of your own is not made vacuous by servers, which are never done', async () => {
    const task = 'task: { values: [0], properties: { some: ({ processes }) => !processes.every((p) => p.done) } }';
    expect((await verdicts(`${task}, ${ROLES}`)).some).toBe('violated');
  });

  test('a role with no input owes an output, and lends validity nothing', async () => {
    const learner = (body) => `task: consensus([0, 1]), progress: ['termination'], roles: {
      proposer: { count: 1, *process({ input }) { return yield* box.propose(input); } },
      learner: { count: 1, input: false, *process() { ${body} } } }`;
    expect((await verdicts(learner('yield* r.read();'))).validity).toBe('violated');
    expect((await verdicts(learner('yield* net.next();'))).termination).toBe('violated');
  });

  test('what a server completes is no progress', async () => {
    const fields = `progress: ['deadlock-free'], roles: {
      a: { count: 1, server: true, *process() { for (;;) { yield* r.read(); yield* completed(); } } },
      b: { count: 1, *process() { for (;;) yield* r.read(); } } }`;
    expect((await verdicts(fields))['deadlock-free']).toBe('violated');
  });

  test('anonymous members are permuted within their role only', async () => {
    const file = fileWith(`anonymous: true,
      invariants: { apart: ({ roles }) => roles.writer.every((p) => p.output !== 1) },
      roles: {
        writer: { count: 2, *process() { yield* r.write(1); return 2; } },
        reader: { count: 2, automaton: {
          initial: () => null, pending: (s) => (s === null ? r.read() : { output: s }), next: (_, s) => s } } }`);
    const result = await checkFile(file, { por: false, audit: true });
    // No writer has written and a reader waits or has read 0: 3 multisets. With one or two, it may have read 1: 6 each.
    expect([verdictsOf(result), result.states]).toEqual([{ apart: 'holds' }, 15]);
  });

  test('a predicate that tells anonymous members apart is found out', async () => {
    const fields = `anonymous: true, invariants: { first: ({ roles }) => roles.a[0].done || !roles.a[1].done },
      roles: { a: { count: 2, *process() { yield* r.read(); } } }`;
    await expect(verdicts(fields)).rejects.toThrow('is not symmetric');
  });

  test('a process knows its place, and its context keeps no states apart', async () => {
    const file = fileWith(`sometimes: { told: ({ roles }) => equals(roles.b[1].exposed.me, [2, 1, [1, 2], []]) },
      roles: { a: { count: 1, *process() {} }, none: { count: 0, *process() {} },
        b: { count: 2, server: true, *process(me) {
          for (;;) yield* expose({ me: [me.id, me.index, me.roles.b, me.roles.none] }), yield* r.read(); } } }`);
    expect(await checkFile(file)).toMatchObject({ states: 1, properties: [{ verdict: 'holds' }] });
  });
});

const one = (role) => `roles: { acceptor: { count: 1, ${role} } }`;

test.each([
  [one('*process({ roles }) { try { roles.aceptor; } catch {} }'), 'Unknown role "aceptor". Did you mean "acceptor"?'],
  [`invariants: { i: ({ roles }) => !roles.acceptors }, ${one('*process() {}')}`, 'Unknown role "acceptors"'],
  [`correctSets: [['acceptor1']], ${one('*process() {}')}`, 'Unknown role or process "acceptor1"'],
  [one('*process({ indx }) {}'), 'Did you mean "index"?'],
  [one('*process({ roles }) { roles.acceptor.push(1); }'), 'constant'],
  [one('sever: true, *process() {}'), 'Did you mean "server"?'],
  [one('interchangeable: 1, *process() {}'), 'must be true or false'],
  [one(''), 'The role "acceptor" needs either'],
  [one('server: true, *process({ input }) {}'), 'its role has none'],
  [one('server: true, *process() { yield* r.read(); return 1; }'), 'is a server, so it has no output'],
  [`task: consensus([0]), ${one('server: true, *process() {}')}`, 'Every process is a server'],
  [`anonymous: true, ${one('*process({ index }) {}')}`, 'An anonymous process has no index'],
  [`processes: 1, ${one('*process() {}')}`, 'has no "processes"'],
  [`ids: [4], ${one('*process() {}')}`, 'has no "ids"'],
  ['roles: { phase1: { count: 1, *process() {} } }', 'cannot be named "phase1"'],
  ['roles: {}', 'from 1 to 64 processes'],
])('%s is refused', async (fields, message) => {
  await expect(checkFile(fileWith(fields))).rejects.toThrow(message);
});
