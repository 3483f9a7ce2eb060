import { expect, test } from 'vitest';
import { replay } from '../../src/api/replay.js';
import { checkFile, checkSource, editedReport, reportedFile, verdictsOf } from '../support/protocols.js';

test.each([
  ['fair-choice', 'served', { "choose(['ring', 'later'])": "chooseFairly('timer', ['ring', 'later'], ['ring'])" }],
  ['stutter-fairness', 'full', { 'choose([0, 1])': "chooseFairly('rise', [0, 1])" }],
])('%s holds once its choice is fair', async (name, property, edits) => {
  expect(verdictsOf(await checkFile(reportedFile(name)))).toEqual({ [property]: 'violated' });
  expect(verdictsOf(await checkFile(editedReport(name, edits), { unhurried: true }))).toEqual({ [property]: 'holds' });
});

const FLIP = "chooseFairly('c', [0, 1])";
const LOCK = 'yield* atomically(function* () { const got = yield* r.compareAndSet(0, 1); yield* until(() => got); });';

test.each([
  ['a retry', '', `do yield* r.read(); while (yield* ${FLIP});`, 'holds'],
  [
    'a retry of anonymous processes that crash',
    'anonymous: true, crashes: 1, explicitCrashes: true,',
    `do yield* r.read(); while (yield* ${FLIP});`,
    'holds',
  ],
  [
    'a retry in each of two tasks',
    '',
    `yield* parallel(['a', 'b'].map((name) => function* () { do yield* r.read(); while (yield* chooseFairly(name, [0, 1])); }));`,
    'holds',
  ],
  [
    'a wait for an option that is not owed',
    '',
    "do yield* r.read(); while (yield* chooseFairly('c', [0, 1], [1]));",
    'violated',
  ],
  [
    'a wait for two in a row',
    '',
    `for (;;) { yield* r.read(); if ((yield* ${FLIP}) && (yield* ${FLIP})) return; }`,
    'violated',
  ],
  [
    'the same under two names',
    '',
    `for (;;) { yield* r.read(); if ((yield* ${FLIP}) && (yield* chooseFairly('d', [0, 1]))) return; }`,
    'holds',
  ],
  [
    'a step that blocks on the other option',
    '',
    `yield* atomically(function* () { const c = yield* ${FLIP}; yield* until(() => c); });`,
    'holds',
  ],
  [
    'a lock that starves, with a choice behind it',
    '',
    `for (;;) { ${LOCK} yield* ${FLIP}; yield* completed(); yield* r.compareAndSet(1, 0); }`,
    'violated',
  ],
])('termination of %s', async (_, fields, code, verdict) => {
  const source = `export default protocol({}, (_, shared) => {
    const { r } = shared({ r: compareAndSwap(0) });
    return { processes: 2, progress: ['termination'], ${fields} *process() { ${code} } };
  });`;
  for (const options of [{ unhurried: true }, { eager: true }]) {
    const result = await checkSource(source, { workers: 1, ...options });
    expect(verdictsOf(result).termination).toBe(verdict);
    expect((await replay(result)).runs.every(({ fits }) => fits)).toBe(true);
  }
});

test('a lasso that avoids a fair option no longer replays', async () => {
  const result = await checkFile(reportedFile('stutter-fairness'));
  const protocol = editedReport('stutter-fairness', { 'choose([0, 1])': "chooseFairly('rise', [0, 1])" });
  expect((await replay(result, { protocol })).runs[0].misfit.reason).toBe('it is not a fair run');
});
