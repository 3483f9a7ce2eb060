import { expect, test } from 'vitest';
import { tryArrangements } from '../../src/explore/tables/arrangements.js';
import { calls } from '../../src/model/guard.js';
import { checkSource, verdictsOf } from '../support/protocols.js';

test.each([
  ['4!', [0, 1, 2, 3], [0, 0, 0, 0], [0, 1, 2, 3], 24],
  ['5! / (2! 2!)', [0, 0, 1, 1, 2], [0, 0, 0, 0, 0], [4, 3, 2, 1, 0], 30],
  ['2! 3!', [0, 1, 2, 3, 4], [0, 0, 2, 2, 2], [0, 1, 2, 3, 4], 12],
  ['20 * 19', [...Array(20).keys()], Array(20).fill(0), [7, 3], 380],
  ['C(13, 6)', [...Array(13).keys()].map((k) => k % 2), Array(13).fill(0), [...Array(13).keys()], 1716],
])('each of the %s arrangements that can be told apart is tried once', (_, items, classOf, reads, count) => {
  const seen = [];
  const trial = (arrangement) => seen.push(reads.map((at) => arrangement[at]).join()) && reads;
  expect(tryArrangements(items, classOf, trial)).toBe(true);
  expect([seen.length, new Set(seen).size]).toEqual([count, count]);
});

const tickets = (n, predicate) =>
  checkSource(`export default protocol({}, (_, shared) => {
    const { next } = shared({ next: fetchAndAdd(0) });
    return { processes: ${n}, anonymous: true, invariants: { p: ({ processes }) => ${predicate} },
      *process() { return yield* next.fetchAndAdd(1); } };
  });`);

const IN_RANGE = 'processes.every((p) => p.output === undefined || p.output < 12)';

test('12 anonymous processes do not cost 12!, and the result says that their orders were sampled', async () => {
  const before = calls.all;
  const result = await tickets(12, IN_RANGE);
  expect([result.states, verdictsOf(result)]).toEqual([13, { p: 'holds' }]);
  expect(result.coverage.assumptions).toEqual([expect.stringMatching(/^"p" treats .* only a sample/)]);
  expect(calls.all - before).toBeLessThan(500_000);
  expect((await tickets(6, IN_RANGE)).coverage.assumptions).toEqual([]);
});

test.each([
  '![11, 2, 7, 5].every((ticket, k) => processes[3 * k].output === ticket)',
  `${IN_RANGE} && !(processes[4].output === 11 && processes[9].output > 3)`,
])('among 12, %s is found not to be symmetric', async (predicate) => {
  await expect(tickets(12, predicate)).rejects.toThrow(/is not symmetric/);
});

const lastToJoin = (test) => `export default protocol({}, (_, shared) => {
  const { o } = shared({ o: objectType({ initial: { all: new Set(), last: null }, seesCaller: true, operations: {
    join({ all }) { return { state: { all: new Set(all).add(this.caller), last: this.caller } }; } } }) });
  const p = ({ state }) => { const { all, last } = state(o); return all.size < 3 || ${test}; };
  return { processes: 3, anonymous: true, invariants: { p }, *process() { yield* o.join(); } };
});`;

// Any of the three can be the last to join, so each of these is false in some run.
test.each([0, 1, 2])('a predicate that takes caller %i of a Set is found not to be symmetric', async (place) => {
  const source = lastToJoin(`[...all][${place}] !== last`);
  await expect(checkSource(source)).rejects.toThrow(/is not symmetric/);
  expect(verdictsOf(await checkSource(source, { symmetry: false }))).toEqual({ p: 'violated' });
});

test('a predicate may look for a caller in a Set', async () => {
  expect(verdictsOf(await checkSource(lastToJoin('all.has(last)')))).toEqual({ p: 'holds' });
});

test('fields that a predicate never reads add no arrangements', async () => {
  const result = await tickets(9, 'processes.filter((p) => p.done).length < 10');
  expect([verdictsOf(result), result.coverage.assumptions]).toEqual([{ p: 'holds' }, []]);
});

test.each([
  '!processes.every((p) => p.done) || processes[1].output !== 3',
  '!processes.every((p) => p.done) || { ...processes[2] }.output !== 0',
  'processes[0].done || !processes[3].done || processes[3].output !== 1',
])('a field that %s reads only at times counts all the same', async (predicate) => {
  await expect(tickets(4, predicate)).rejects.toThrow(/is not symmetric/);
});
