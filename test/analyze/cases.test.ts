/** Small protocols in ordinary code, each near a place where a checker can go wrong. The outcomes are model-labelled. */
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { checkFile, verdictsOf } from '../support/protocols.js';

const checkCase = (name, options = {}) => checkFile(packagePath(`test/analyze/cases/${name}.ts`), options);

test.each([
  ['process-views-shared', 'mutex', 'violated'],
  ['process-views-shared-crash', 'one-other', 'holds'],
  ['finally-break', 'never-one', 'violated'],
  ['finally-break-crash', 'validity', 'holds'],
  ['function-name-lost', 'mutex', 'violated'],
  ['record-kind-lost', 'never-commits', 'violated'],
  ['timing-not-in-key', 'no-lost-update', 'violated'],
  ['immutable-set-shape', 'never-zero', 'violated'],
  ['bound-weakmap', 'never-one', 'violated'],
  ['array-holes-filled', 'one-entry', 'holds'],
  ['map-subclass-refused', 'one-vote', 'holds'],
  ['bind-in-constructor-refused', 'counts', 'holds'],
  ['private-generator-spin', 'termination', 'holds'],
  ['wait-free-ignores-crashes', 'wait-free', 'violated'],
  ['start-calls-in-id-order', 'p1-never-first', 'violated'],
  ['renamed-validity', 'valid', 'violated'],
  ['safety-depends-on-selection', 'same', 'violated'],
  ['omission-late-effect-unseen', 'stays-lost', 'violated'],
  ['strong-fairness-forces-detector', 'termination', 'violated'],
  ['duty-forces-a-choice', 'termination', 'violated'],
  ['omission-drops-duty', 'termination', 'holds'],
  ['lossy-merges-copies', 'at-most-once', 'bounded'],
])('%s: %s is %s, alone and beside the other properties', async (name, property, verdict) => {
  for (const properties of [undefined, [property]]) {
    expect(verdictsOf(await checkCase(name, { properties }))[property]).toBe(verdict);
  }
});

test('a renamed validity still sees the inputs', async () => {
  expect(verdictsOf(await checkCase('renamed-validity', { params: { forget: false } })).valid).toBe('holds');
});

test.each([
  ['identity-in-invariant', 'Two equal values'],
  ['identity-in-operation', 'Two equal values'],
  ['identity-within-one-scan', 'Two equal values'],
  ['identity-variable-named-equal', 'Two equal values'],
  ['identity-loose-equals', 'compared with == or !='],
  ['identity-switch', 'compared by switch'],
  ['identity-catch-pattern', 'Two equal values'],
  ['outside-weakset', 'read only'],
  ['outside-bound-method', 'read only'],
  ['field-order-after-300', 'depends on the order'],
  ['array-extra-index-dropped', 'with the field "-1"'],
  ['label-hidden-by-other-task', 'at "beating" and "critical" at once'],
  ['start-blocked-drops-inputs', 'blocks in door.enter() before its first step'],
  ['type-tells-processes-apart', 'does not treat interchangeable processes alike'],
])('%s is refused, with its line', async (name, words) => {
  await expect(checkCase(name)).rejects.toMatchObject({
    code: 'protocol',
    message: expect.stringContaining(words),
    source: { file: expect.stringContaining(name), line: expect.any(Number) },
  });
});

test('a pass without a fair run has a warning', async () => {
  expect((await checkCase('never-stabilizes')).warnings.map(({ code }) => code)).toContain('no-fair-run');
});

test.each([
  ['unused-detector-makes-wait-free', '"wait-free" is checked for runs with no crash'],
  ['unchecked-distinct', '("distinct")'],
])('%s says what its pass rests on', async (name, words) => {
  expect((await checkCase(name)).coverage.assumptions.join(' ')).toContain(words);
});
