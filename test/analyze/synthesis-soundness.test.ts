import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TypeTable } from '../../src/analyze/consensus-number/type-table.js';
import { Forest } from '../../src/analyze/synthesis/problem.js';
import { refine } from '../../src/analyze/synthesis/refine.js';
import { pose } from '../../src/analyze/synthesis/synthesis.js';
import { objectType, register } from '../../src/authoring.js';
import { Watchdog } from '../../src/explore/limits.js';
import { namedType } from '../../src/objects/named-types.js';
import { existsByEnumeration } from '../support/enumerate-protocols.js';

/** Set it higher for a longer comparison. */
const SCALE = Number(process.env.SYNTHESIS_SCALE ?? 1);
const TIMEOUT = 120_000 * SCALE;

async function existsBySolver({ types, processes, steps, k = 1, values = k + 1, anonymous = false }, prune = true) {
  const stocks = [...new Set(types)].map((type) => ({
    loaded: { name: 'type', locate: (error) => error },
    table: new TypeTable({ ...type, states: undefined }, type.invocations),
    count: types.filter((other) => other === type).length,
  }));
  const bounds = { processes, steps, k, anonymous, values: [...Array(values).keys()] };
  const [problem] = await new Watchdog({}).drive(pose(bounds, stocks));
  return (await refine(new Forest(problem), { prune })) !== undefined;
}

const bit = objectType({ ...register(0), invocations: [['read'], ['write', 0], ['write', 1]] });

/**
 * Three-state types. Only a solvable instance can expose a false "none", and few random types solve anything, so two
 * operations race to leave state 0. The others are reads, writes and updates, for every pruning rule to get its turn.
 */
function randomTypes(extras, seed, amount) {
  const state = fc.nat(2);
  const answer = fc.nat(1);
  const outcome = fc.record({ state, response: answer });
  const each = (item) => fc.array(item, { minLength: 3, maxLength: 3 });
  const race = (side) =>
    fc
      .tuple(fc.oneof(each(answer), fc.constant([side - 1, 0, 1]), fc.constant([0, 0, 0])), fc.nat(9), outcome)
      .map(([answers, flawed, flaw]) =>
        answers.map((response, state) => [{ state: state || side, response }, ...(state === flawed ? [flaw] : [])]),
      );
  const read = each(answer).map((answers) => answers.map((response, state) => [{ state, response }]));
  const extra = fc.oneof(
    { weight: 4, arbitrary: read },
    state.map((state) => Array(3).fill([{ state, response: 0 }])),
    each(state).map((nexts) => nexts.map((state) => [{ state, response: 0 }])),
    each(fc.array(outcome, { minLength: 1, maxLength: 2 })),
  );
  const tables = fc
    .tuple(race(1), race(2), ...Array(extras).fill(extra))
    .chain((table) => fc.shuffledSubarray(table, { minLength: table.length }));
  return fc.sample(tables, { seed, numRuns: amount * SCALE, unbiased: true }).map((table) => ({
    table,
    type: objectType({
      initial: 0,
      operations: { apply: (state, index) => table[index][state] },
      invocations: table.map((_, index) => ['apply', index]),
    }),
  }));
}

/** Both answers must occur, or the comparison would show little. */
async function compare(samples, instanceOf, oracle) {
  const answers = new Set();
  for (const { table, type } of samples) {
    const instance = instanceOf(type);
    const expected = await oracle(instance);
    expect(await existsBySolver(instance), JSON.stringify(table)).toBe(expected);
    answers.add(expected);
  }
  expect(answers).toEqual(new Set([true, false]));
}

describe('the solver agrees with plain enumeration', { timeout: TIMEOUT }, () => {
  const [testAndSet, sticky, agreement] = ['test-and-set', 'sticky-bit', 'set-agreement'].map(namedType);

  test.each([
    ['a bit', { types: [bit], processes: 2, steps: 2 }],
    ['two bits', { types: [bit, bit], processes: 2, steps: 1 }],
    ['a bit, one process', { types: [bit], processes: 1, steps: 1 }],
    ['test&set', { types: [testAndSet], processes: 2, steps: 2 }],
    ['test&set, anonymous', { types: [testAndSet], processes: 2, steps: 2, anonymous: true }],
    ['a sticky bit, 1 step', { types: [sticky], processes: 2, steps: 1 }],
    ['consensus', { types: [namedType('consensus')], processes: 3, steps: 1 }],
    ['compare&swap, three values', { types: [namedType('cas-bit')], processes: 2, steps: 1, values: 3 }],
    ['2-set agreement, k = 1', { types: [agreement], processes: 2, steps: 1 }],
    ['2-set agreement, k = 2', { types: [agreement], processes: 3, steps: 1, k: 2, anonymous: true }],
  ])('on %s', async (_, instance) => {
    expect(await existsBySolver(instance)).toBe(existsByEnumeration(instance));
  });

  test.each([
    ['1 step', 20, 1, (type) => ({ types: [type], processes: 2, steps: 1 })],
    ['1 step and 3 processes', 21, 0, (type) => ({ types: [type], processes: 3, steps: 1 })],
    ['1 step and 2 objects', 15, 0, (type) => ({ types: [type, type], processes: 2, steps: 1 })],
    ['2 steps', 12, 0, (type) => ({ types: [type], processes: 2, steps: 2 })],
    ['2 steps, anonymous', 12, 1, (type) => ({ types: [type], processes: 2, steps: 2, anonymous: true })],
  ])('on random types with %s', async (_, amount, extras, instanceOf) => {
    await compare(randomTypes(extras, amount, amount), instanceOf, existsByEnumeration);
  });
});

describe('pruning changes no answer', { timeout: TIMEOUT }, () => {
  test.each([
    ['2 objects and 2 steps', 6, (type) => ({ types: [type, type], processes: 2, steps: 2 })],
    ['3 steps', 6, (type) => ({ types: [type], processes: 2, steps: 3 })],
    ['3 processes', 6, (type) => ({ types: [type], processes: 3, steps: 2 })],
  ])('on random types with %s', async (_, amount, instanceOf) => {
    await compare(randomTypes(1, 7, amount), instanceOf, (instance) => existsBySolver(instance, false));
  });
});
