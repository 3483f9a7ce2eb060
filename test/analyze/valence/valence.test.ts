import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { valenceInstance } from '../../../src/analyze/valence/valence.js';
import { formatValence, valence, valenceDot } from '../../../src/index.js';
import { compile } from '../../../src/load/compile.js';
import { bivalent, example, protocolFile, scratch } from '../../support/protocols.js';
import { backOff, consensusFile, countedBackOff, waitForWinner } from './protocols.js';

const mixed = { inputs: [0, 1] };
const decisionsOf = ({ pending }) => pending.map(({ outcomes }) => outcomes.map(({ decision }) => decision));
const prose = (result) => formatValence(result).replace(/\s+/g, ' ');

describe('critical configurations', () => {
  test('test&set has one, where both processes have announced and are poised on the race', async () => {
    const result = await valence(example('test-and-set'), mixed);
    expect(result).toMatchObject({ format: 1, bivalent: 4, criticalCount: 1, undetermined: 0, complete: true });
    const [critical] = result.critical;
    expect(critical.steps.map(({ object }) => object)).toEqual(['prefer[0]', 'prefer[1]']);
    expect(critical.pending).toMatchObject(
      [0, 1].map((process) => ({ process, object: 'race', operation: 'testAndSet' })),
    );
    expect(decisionsOf(critical)).toEqual([[0], [1]]);
    expect(critical.conflicts).toEqual([
      { steps: [0, 1], sameObject: true, commute: true, overwrites: [0, 1], blocks: [], indistinguishable: [] },
    ]);
    expect(result.adversary).toMatchObject({ kind: 'longest-run', steps: { length: 2 } });
  });

  test('a third process cannot tell who won a test&set', async () => {
    const result = await valence(waitForWinner(), { inputs: [0, 1, 1] });
    expect(result.critical[0].conflicts.map(({ steps }) => steps.join())).toEqual(['0,1', '0,2']);
    expect(result.critical[0].conflicts[0].indistinguishable).toContainEqual({ schedules: [[0], [1]], processes: [2] });
    expect(prose(result)).toContain('p2 cannot tell "p0" from "p1", so it cannot decide running alone.');
  });

  test('a write overwrites a read, and the writer cannot tell that it happened', async () => {
    const file = consensusFile(
      'flag: register(0), result: register(null)',
      `if (me.id === 0) { const seen = yield* o.flag.read(); yield* o.result.write(seen); return seen; }
       yield* o.flag.write(1);
       for (;;) { const value = yield* o.result.read(); if (value !== null) return value; }`,
    );
    const [{ conflicts }] = (await valence(file, mixed)).critical;
    expect(conflicts[0]).toMatchObject({ commute: true, overwrites: [1] });
    expect(conflicts[0].indistinguishable).toContainEqual({ schedules: [[0, 1], [1]], processes: [1] });
  });

  test('three values give three futures, and proposals neither commute nor overwrite', async () => {
    const file = protocolFile(`export default protocol({}, (_, shared) => {
      const { c } = shared({ c: consensusObject() });
      return { processes: 3, anonymous: true, task: consensus([2, 10, 'x']),
        *process({ input }) { return yield* c.propose(input); } };
    });`);
    const [reduced, whole] = [await valence(file), await valence(file, { symmetry: false })];
    // Every vector but the 3 constant ones is critical: 27 - 3, or 10 - 3 multisets.
    expect([reduced.criticalCount, whole.criticalCount]).toEqual([7, 24]);
    expect(reduced.initial).toEqual(whole.initial);
    expect(whole.initial).toContainEqual({
      inputs: ['x', 10, 2],
      kind: 'bivalent',
      decisions: [2, 10, 'x'],
      exact: true,
    });
    expect(whole.explanations).toHaveLength(1);
    expect(whole.critical[0].conflicts[0]).toMatchObject({ commute: false, overwrites: [], indistinguishable: [] });
  });

  test('a nondeterministic step can settle the decision on its own', async () => {
    const coin =
      'objectType({ initial: 0, operations: { flip: () => [0, 1].map((response) => ({ state: 0, response })) } })';
    const result = await valence(consensusFile(`coin: ${coin}`, 'return yield* o.coin.flip();', 'processes: 1'));
    expect(result.critical.map(decisionsOf)).toEqual([[[0, 1]], [[0, 1]]]);
    expect(prose(result)).toContain('The step of p0 can go several ways');
  });

  test('a short list still has each kind of pending call, and the count is of all', async () => {
    const file = consensusFile(
      'pad: register(0), a: consensusObject(), b: consensusObject()',
      `if (input < 10) return yield* o.a.propose(input);
       yield* o.pad.read();
       return yield* o.b.propose(input);`,
      'processes: 2, inputs: [[0, 1], [1, 0], [2, 3], [10, 11]]',
    );
    const result = await valence(file, { maxCritical: 2 });
    expect(result.criticalCount).toBe(4);
    expect(result.explanations.map(({ operations }) => operations)).toEqual([['a.propose'], ['b.propose']]);
  });
});

describe('tasks, process faults and the environment', () => {
  const PROPOSE = 'return yield* o.c.propose(input);';
  const stepsOf = ({ pending }) =>
    pending.map(({ process, operation, outcomes }) => `${process} ${operation} ${outcomes.map((o) => o.decision)}`);

  test('a crash is one more pending step', async () => {
    const file = consensusFile('c: consensusObject()', PROPOSE, 'processes: 2, crashes: 1, explicitCrashes: true');
    expect((await valence(file, mixed)).critical.map(stepsOf)).toEqual([
      ['0 propose 0', '0 crash 1', '1 propose 1', '1 crash 0'],
    ]);
  });

  test("an object's own step can settle the decision", async () => {
    const late = `objectType({ initial: 0, operations: { close: (s) => ({ state: s === 0 ? 2 : s, response: s }) },
      events: { arrive: (s) => (s === 0 ? [{ state: 1 }] : []) } })`;
    const result = await valence(consensusFile(`m: ${late}`, 'return yield* o.m.close();', 'processes: 1'));
    expect(result.initial.map(({ inputs, kind }) => `${inputs} ${kind}`)).toEqual(['0 bivalent', '1 bivalent']);
    expect(stepsOf(result.critical[0])).toEqual(['0 close 0', 'null arrive 1']);
    expect(result.critical[0].conflicts).toMatchObject([{ steps: [0, 1], sameObject: true, blocks: [0] }]);
  });

  test('two tasks of one process are two pending steps', async () => {
    const body = 'return (yield* parallel([() => o.c.propose(0), () => o.c.propose(1)]))[0];';
    const result = await valence(consensusFile('c: consensusObject()', body, 'processes: 1'), { inputs: [0] });
    expect(result.critical.map(stepsOf)).toEqual([['0 propose 0', '0 propose 1']]);
  });

  test('the idle calls of a Byzantine process hide no future, and its others count', async () => {
    const fields = 'processes: 2, byzantine: { processes: [1], may: () => [o.r.read(), o.c.propose(1)] }';
    const result = await valence(consensusFile('c: consensusObject(), r: register(0)', PROPOSE, fields), mixed);
    expect(result).toMatchObject({ undetermined: 0, bivalent: 1 });
    expect(result.critical.map(stepsOf)).toEqual([['0 propose 0', '1 propose 1']]);
  });

  test('a fair cycle needs no step of a Byzantine process, and must deliver what is due', async () => {
    const byzantine = 'processes: 3, byzantine: { processes: [2], may: () => [o.turn.read()] }';
    expect((await valence(backOff(byzantine), { inputs: [0, 1, 1] })).adversary.kind).toBe('fair-cycle');
    const coin = `objectType({ initial: null, operations: { read: (state) => ({ state, response: state }) },
      events: { land: (s) => (s === null ? [{ state: 0 }, { state: 1 }] : []) } })`;
    const body = 'for (;;) { const side = yield* o.coin.read(); if (side !== null) return side; }';
    expect((await valence(consensusFile(`coin: ${coin}`, body), mixed)).adversary.kind).toBe('unfair-cycle');
  });
});

describe('the adversary', () => {
  test.each(['processes: 2', 'processes: 2, anonymous: true'])('finds a fair cycle with %s', async (fields) => {
    const { adversary, disagreement } = await valence(backOff(fields), mixed);
    expect(disagreement).toBeUndefined();
    expect(adversary.kind).toBe('fair-cycle');
    // Each process writes once and reads the other's value once.
    expect(adversary.cycle.map(({ process, operation }) => `${process} ${operation}`).sort()).toEqual([
      '0 read',
      '0 write',
      '1 read',
      '1 write',
    ]);
  });

  test('does not call a cycle fair if it starves a process', async () => {
    const file = consensusFile(
      'go: register(0)',
      `if (me.id === 1) { yield* o.go.write(1); return yield* choose([0, 1]); }
       while ((yield* o.go.read()) === 0);
       return 0;`,
    );
    const result = await valence(file, mixed);
    expect(result.adversary).toMatchObject({ kind: 'unfair-cycle', cycle: [{ process: 0 }] });
    expect(prose(result)).toContain('with no step of p1');
  });

  test('gives the longest run up to a bound', async () => {
    const result = await valence(countedBackOff(2), mixed);
    expect(result.adversary).toMatchObject({ kind: 'longest-run', cycle: [] });
    expect(prose(result)).toContain('stays bivalent up to the bound');
  });
});

describe('futures that are unknown or empty', () => {
  test('a cut leaves a configuration undetermined, even if only one decision is in sight', async () => {
    const file = consensusFile('r: register(0)', `yield* o.r.read(); if (me.id === 1) yield* cut('far'); return 0;`);
    expect(await valence(file, mixed)).toMatchObject({
      valences: [{ kind: 'undetermined', decisions: [0], exact: false, configurations: 4 }],
      univalent: 0,
    });
  });

  test('a bound that an object declares does so too', async () => {
    const bounded = consensusFile(
      `r: objectType({ initial: 0, operations: { go: () => ({ state: 1, bound: 'full' }) } })`,
      'yield* o.r.go(); return 0;',
      'processes: 1',
    );
    expect(await valence(bounded, { inputs: [0] })).toMatchObject({ univalent: 1, undetermined: 1 });
  });

  test('a protocol in which no one returns has no decision', async () => {
    const result = await valence(consensusFile('r: register(0)', 'for (;;) yield* o.r.read();'), mixed);
    expect(result).toMatchObject({ configurations: 1, nullvalent: 1, criticalCount: 0 });
    expect(result.adversary).toBeUndefined();
  });

  test('a disagreement is bivalent and not critical', async () => {
    const result = await valence(consensusFile('r: register(0)', 'yield* o.r.read(); return input;'), mixed);
    expect(result).toMatchObject({ configurations: 4, bivalent: 4, criticalCount: 0 });
    expect(result.disagreement.steps.map(({ output }) => output)).toEqual([0, 1]);
  });

  test.each([1, 3, 5])('a search of %i states calls nothing univalent', async (maxStates) => {
    const result = await valence(example('test-and-set'), { maxStates });
    expect(result).toMatchObject({ complete: false, univalent: 0, nullvalent: 0, criticalCount: 0 });
    expect(result.initial.map(({ kind }) => kind)).toEqual(Array(4).fill('undetermined'));
  });

  test('an interrupted search keeps what is known to be bivalent', async () => {
    const controller = new AbortController();
    const onProgress = ({ depth }) => depth > 10 && controller.abort();
    const result = await valence(countedBackOff(-1), { ...mixed, workers: 1, signal: controller.signal, onProgress });
    expect(result).toMatchObject({ complete: false, stopped: { reason: 'interrupted' } });
    expect(result.initial).toEqual([{ inputs: [0, 1], kind: 'bivalent', decisions: [0, 1], exact: false }]);
    expect(result.undetermined).toBeGreaterThan(0);
  });
});

test.each([{}, { maxStates: 150 }])('the result does not depend on the workers, with %j', async (limits) => {
  const instance = { program: await compile(backOff('processes: 3, anonymous: true')) };
  const options = { ...limits, graph: true, maxNodes: 20, maxCritical: 2 };
  const alone = await valenceInstance(instance, { ...options, workers: 1 });
  expect(await valenceInstance(instance, { ...options, workers: 3, eager: true })).toEqual(alone);
  expect(JSON.parse(JSON.stringify(alone))).toStrictEqual(alone);
});

describe('the command', () => {
  test('prints what the library returns, and writes the graph', async () => {
    const run = bivalent(['valence', example('test-and-set'), '--inputs', '0,1', '--json', '--dot', 'graph.dot']);
    expect(run.status).toBe(0);
    expect(JSON.parse(run.stdout)).toEqual(await valence(example('test-and-set'), { ...mixed, graph: true }));
    const dot = readFileSync(join(scratch, 'graph.dot'), 'utf8');
    // 4 bivalent configurations with 2 steps each, and 2 univalent regions.
    expect([dot.match(/^ {2}n\d+ \[/gm).length, dot.match(/ -> /g).length]).toEqual([6, 8]);
    expect(dot).toContain('"0-valent\\n4 configurations"');
  });

  test('exits with 3 if a bound was reached', () => {
    const run = bivalent(['valence', countedBackOff(1)]);
    expect([run.status, run.stdout]).toEqual([3, expect.stringContaining('Reached a bound: rounds')]);
  });

  test.each([
    ['missing/graph.dot', 'There is no folder'],
    ['.', 'That is a folder'],
    ['protocol.ts', 'source file'],
  ])('refuses to write to %s before it searches', (path, message) => {
    const run = bivalent(['valence', example('test-and-set'), '--dot', path]);
    expect([run.status, run.stdout, run.stderr]).toEqual([2, '', expect.stringContaining(message)]);
  });
});

test('values stay text in DOT', async () => {
  const file = consensusFile(
    'c: consensusObject()',
    `return yield* o.c.propose(['"]; x -> y; &lt;\\\\', '\\\\N'][input]);`,
  );
  const dot = valenceDot(await valence(file, { ...mixed, graph: true }));
  const labels = [...dot.matchAll(/ -> n\d+ \[label="((?:[^"\\]|\\.)*)"\];$/gm)].map(([, text]) =>
    text.replace(/\\(.)/g, '$1').replaceAll('&amp;', '&'),
  );
  expect(labels).toEqual(['"]; x -> y; &lt;\\', '\\N'].map((value, p) => `p${p}: c.propose(${JSON.stringify(value)})`));
  expect(dot).toContain('&amp;lt;');
});

test('wrong options are refused', async () => {
  await expect(valence(example('test-and-set'), { maxCritical: 0 })).rejects.toThrow('"maxCritical" must be');
  await expect(valence(example('test-and-set'), { properties: [] })).rejects.toThrow('Unknown option');
  const result = await valence(example('test-and-set'));
  expect(() => valenceDot(result)).toThrow('graph: true');
});
