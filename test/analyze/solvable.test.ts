import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, formatSolvable, replay, solvable, solvablePage, sweep, synthesize } from '../../src/index.js';
import { bivalent, checkSource, example, protocolFile, scratch, verdictsOf } from '../support/protocols.js';

const SNAPSHOTS = 'views/immediate-snapshots';

/** Two processes that write their inputs, and return all that they then read. */
const reading = (
  more,
  body = 'return [input, yield* r[1 - id].read()];',
) => `export default protocol({}, (_, shared) => {
  const { r } = shared({ r: array(2, register(null)) });
  return { processes: 2, ${more} *process({ id, input }) { yield* r[id].write(input); ${body} } };
});`;

// The ordered partitions of n processes, and of each facet again in each further round.
test.each([
  [2, 1, 3, 4],
  [2, 2, 9, 10],
  [3, 1, 13, 12],
  [3, 2, 169, 99],
  [4, 1, 75, 32],
])('%i processes in %i rounds of immediate snapshot have %i facets and %i views', async (n, rounds, facets, views) => {
  const result = await solvable(SNAPSHOTS, { params: { n, rounds }, inputs: Array(n).fill(0), workers: 1 });
  expect(result).toMatchObject({ verdict: 'solvable', facets, views });
});

describe('a reason', () => {
  test('for consensus is a shortest chain, whose runs replay until the protocol changes', async () => {
    const result = await solvable(protocolFile(reading('task: consensus([0, 1]),')));
    // One run for each uniform vector, and the three of a mixed one.
    expect(result.runs.map(({ run }) => run.inputs.join('')).join(' ')).toMatch(/^00 (\d\d) \1 \1 11$/);
    for (const [k, { views, alike }] of result.runs.slice(0, -1).entries())
      expect(result.runs[k + 1].views).toContainEqual(views.find(({ process }) => process === alike[0]));
    expect(formatSolvable(result)).toMatch(/decides one of 0, 1 from its id and the\s+value that it returns/);
    expect((await replay(result)).runs.map(({ fits }) => fits)).toEqual(Array(5).fill(true));
    const protocol = protocolFile(reading('task: consensus([0, 1]),', 'return [yield* r[1 - id].read(), input, id];'));
    expect((await replay(result, { protocol })).runs.some(({ fits }) => fits)).toBe(false);
  });

  test("for set agreement has every facet of Sperner's triangle, and the page draws them", async () => {
    const result = await solvable(example('snapshot-rounds'), { complex: true });
    expect(result).toMatchObject({ verdict: 'unsolvable', reason: 'core' });
    expect(result.runs.filter(({ run }) => new Set(run.inputs).size === 3)).toHaveLength(13);
    expect(result.runs.length).toBeLessThanOrEqual(13 + 9);
    const page = solvablePage(result);
    expect(page.match(/<polygon class="marked/g)).toHaveLength(result.runs.length);
    for (const [, address] of page.matchAll(/href="#((?:facet|run)-\d+)"/g)) expect(page).toContain(`id="${address}"`);
  });
});

describe('a rule', () => {
  test('is saved as a file that check verifies, and that fails once it is changed', async () => {
    const out = join(scratch, 'rules', 'thirds.ts');
    const result = await solvable(protocolFile(reading('task: approximateAgreement(1, [0, 3]),')), { out });
    const verdicts = { 'epsilon-agreement': 'holds', validity: 'holds', termination: 'holds' };
    expect([result.file, verdictsOf(result.check), verdictsOf(await check(out))]).toEqual([out, verdicts, verdicts]);
    const changed = readFileSync(out, 'utf8')
      .replace("['p0', [0, 3], 2]", "['p0', [0, 3], 0]")
      .replace(/^import .*bivalent';\n/m, '');
    expect(verdictsOf(await check(protocolFile(changed, 'rules/changed.ts')))['epsilon-agreement']).toBe('violated');
  });

  test.each([
    ['', 'solvable'],
    ['anonymous: true,', 'unsolvable'],
    ['ids: [7, 7],', 'unsolvable'],
    ['anonymous: true, correctSets: [[0], [0, 1]],', 'unsolvable'],
  ])('may use only the ids that processes have: %s', async (more, verdict) => {
    const text = `export default protocol({}, () => ({ processes: 2, ${more} task: leaderElection(), *process() { return 'nothing'; } }));`;
    expect((await solvable(protocolFile(text))).verdict).toBe(verdict);
  });

  test('may tell interchangeable members apart', async () => {
    const text = `export default protocol({}, () => ({ task: renaming(2), roles: { voter: { count: 2, interchangeable: true, *process() { return 0; } } } }));`;
    expect((await solvable(protocolFile(text))).rule.map(({ who }) => who)).toEqual(['voter0', 'voter1']);
  });

  test('is not claimed past a cut or a limit', async () => {
    const cut = reading(
      'task: consensus([0, 1]),',
      "if ((yield* r[1 - id].read()) !== null) yield* cut('contention'); return input;",
    );
    expect((await solvable(protocolFile(cut))).verdict).toBe('unknown');
    const { status, stdout } = bivalent(['solvable', SNAPSHOTS, '--max-states', '12', '--json']);
    expect([status, JSON.parse(stdout).verdict]).toEqual([3, 'unknown']);
  });

  test('is worth nothing if a process can wait for ever', async () => {
    const waits = 'let seen; while ((seen = yield* r[1 - id].read()) === null); return Math.min(input, seen);';
    expect((await solvable(protocolFile(reading('task: consensus([0, 1]),', waits)))).verdict).toBe('solvable');
    const crashing = protocolFile(reading('task: consensus([0, 1]), crashes: 1,', waits));
    await expect(solvable(crashing)).rejects.toThrow(/never gets a view to decide on: "termination" is violated/);
  });
});

test.each([
  ['', /no task to solve/],
  ['task: consensus([0, 1]), restarts: 1,', /cannot be combined with "restarts"/],
])('a spec with "%s" is refused', async (more, message) => {
  await expect(solvable(protocolFile(reading(more)))).rejects.toThrow(message);
});

test('check leaves out the task of a protocol that returns views, and says so', async () => {
  const result = await check(SNAPSHOTS);
  expect([verdictsOf(result), result.coverage.unchecked]).toEqual([
    { 'wait-free': 'holds' },
    ['agreement', 'validity'],
  ]);
});

test('it is an analysis of a sweep', async () => {
  const runs = [{ protocol: 'views/synchronous-rounds', params: { rounds: [1, 2] }, expect: { verdict: 'solvable' } }];
  const rows = [];
  for await (const row of sweep({ analysis: 'solvable', runs }))
    rows[row.params.rounds - 1] = [row.verdict, row.unexpected];
  expect(rows).toEqual([
    ['unsolvable', ['verdict']],
    ['solvable', []],
  ]);
});

test.each([
  ['approximateAgreement(0.1, [0, 0.3])', 'input === 0 ? 0.1 : 0.2', ['validity']],
  ['approximateAgreement(0.1, [0.2, 0.3])', 'input', []],
  ['approximateAgreement(1, [0, 2])', 'input', ['epsilon-agreement']],
  ['renaming(2)', 'id + 1', []],
  ['renaming(2)', 'id', ['in-range']],
  ['renaming(3, [1, 2, 3])', 'input', []],
  ['renaming(2, [1, 2, 3])', '1 + (input % 2)', ['uniqueness']],
  ['leaderElection()', "id === 0 ? 'leader' : 'follower'", []],
  ['leaderElection()', "'follower'", ['one-leader']],
  ['leaderElection()', "'leader'", ['one-leader']],
  ['weakSymmetryBreaking()', 'id', []],
  ['weakSymmetryBreaking([5, 6, 7])', 'input % 2', ['not-all-equal']],
])('check holds %s against the output %s', async (task, output, broken) => {
  const { properties } = await checkSource(reading(`task: ${task},`, `return ${output};`));
  expect(properties.filter(({ verdict }) => verdict !== 'holds').map(({ name }) => name)).toEqual(broken);
});

describe('synthesize with a task from a file', () => {
  const taskFile = (task) => `${protocolFile(`export const wanted = ${task};`)}#wanted`;

  test.each([
    ['leaderElection()', 'test-and-set', { verdict: 'found', protocol: { steps: 1 } }],
    ['leaderElection()', 'register', { verdict: 'none' }],
    ['consensus([0, 1])', 'sticky-bit', { verdict: 'found', protocol: { steps: 2 } }],
  ])('%s from %s, without ids', async (task, object, expected) => {
    expect(
      await synthesize({ task: taskFile(task), objects: [object], processes: 2, steps: 2, anonymous: true }),
    ).toMatchObject(expected);
  });

  test('finds outputs that are no inputs', async () => {
    const task = taskFile('approximateAgreement(1, [0, 2])');
    const { protocol } = await synthesize({ task, objects: [{ type: 'register', count: 2 }], processes: 2, steps: 2 });
    expect(protocol.source).toContain('return 1;');
  });

  test('refuses a task that a later decision mends', async () => {
    const task = taskFile('{ values: [0], properties: { order: ({ processes: [p, q] }) => p.done || !q.done } }');
    await expect(synthesize({ task, objects: ['register'], processes: 2, steps: 1 })).rejects.toThrow(
      /must stay broken/,
    );
  });
});
