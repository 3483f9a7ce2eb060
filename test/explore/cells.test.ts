/** An object of cells must behave as the same object in one piece, which a copy with other fields is. */
import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

const STRESS = [{ por: false }, { por: false, eager: true, workers: 1 }, { por: false, symmetry: false }];

const over = (definition, spec) => (whole) =>
  `
  const cells = cellType(${definition});
  const type = ${whole} ? objectType({ ...cells, operations: { ...cells.operations } }) : cells;
  export default protocol({}, (_, shared) => {
    const { t } = shared({ t: type });
    return ${spec};
  });`;

const COUNTERS = `{ initial: 0, operations: {
  add: (cells, key) => ({ state: cells.update(key, (n) => n + 1) }),
  move: (cells, from, to) => cells.get(from) === 0 ? [] : { state: cells.update(from, (n) => n - 1).update(to, (n) => n + 1) },
  any: (cells, keys) => keys.map((key) => () => cells.get(key, (n) => n > 0) ? { state: cells.set(key, 0), response: key } : []),
  twice: (cells, key) => { const more = cells.update(key, (n) => n + 1); return { state: more.set('last', more.get(key)) }; },
} }`;

const OWNED = `{ initial: null, seesCaller: true, operations: {
  point(cells) { return this.processes.map((other) => ({ state: cells.set(this.caller, other) })); },
  pointedAt(cells) { return { state: cells, response: this.processes.filter((p) => cells.get(p) === this.caller).length }; },
  follow(cells) { return { state: cells, response: cells.get(cells.get(this.caller)) === this.caller }; },
} }`;

const CASES = {
  'reads, writes and alternatives': over(
    COUNTERS,
    `{ processes: 3, progress: ['termination'],
    sometimes: { late: ({ state }) => state(t).get('last') === 3 },
    invariants: { small: ({ state }) => [...state(t).values()].every((n) => n < 4) },
    *process({ id }) {
      yield* t.add(id);
      yield* t.move(id, (id + 1) % 3);
      yield* t.twice(yield* t.any([0, 1, 2]));
    } }`,
  ),
  'a cell that appears long after a predicate has read the object': over(
    COUNTERS,
    `{ processes: 2,
    invariants: { empty: ({ state }) => !state(t).has('z'), fine: () => true },
    *process({ id }) { for (const key of 'abcdefz') yield* t.add(key); } }`,
  ),
  'a choice that can hold up an alternative': over(
    COUNTERS,
    `{ processes: 2, progress: ['termination'],
    *process({ id }) {
      yield* t.add(id);
      yield* atomically(function* () { const key = yield* t.any([0, 1]); yield* until(() => key === id); });
    } }`,
  ),
  'cells that processes own, and that name processes': over(
    OWNED,
    `{ processes: 4, anonymous: true,
    invariants: { shy: ({ processes }) => processes.some((p) => p.output !== 2), fine: () => true },
    *process() { yield* t.point(); return (yield* t.pointedAt()) + Number(yield* t.follow()); } }`,
  ),
};

test.each(Object.keys(CASES))('%s', async (name) => {
  const summary = ({ states, depth, properties }) => ({
    states,
    depth,
    runs: properties.map(({ verdict, counterexample, witness }) => [
      verdict,
      (counterexample ?? witness)?.steps.length,
    ]),
  });
  for (const options of STRESS) {
    expect(summary(await checkSource(CASES[name](false), options))).toEqual(
      summary(await checkSource(CASES[name](true), options)),
    );
  }
  const reduced = await checkSource(CASES[name](false), { eager: true, workers: 1 });
  expect(verdictsOf(reduced)).toEqual(verdictsOf(await checkSource(CASES[name](true), STRESS[0])));
});

// OEIS A001372 counts the mappings of n unlabelled points into themselves.
test.each([
  [3, 7],
  [4, 19],
  [5, 47],
])('symmetry finds the mappings of %i points up to renaming', async (n, mappings) => {
  const source = over(OWNED, `{ processes: ${n}, anonymous: true, *process() { yield* withLastStep(t.point()); } }`);
  expect((await checkSource(source(false), { por: false })).states).toBe(mappings);
});

test('partial-order reduction sees that cells are independent', async () => {
  const source = over(COUNTERS, '{ processes: 3, *process({ id }) { for (let k = 0; k < 3; k++) yield* t.add(id); } }');
  expect((await checkSource(source(false), { eager: true, workers: 1 })).states).toBe(3 * 3 + 1);
  expect((await checkSource(source(true), { eager: true, workers: 1 })).states).toBe(4 ** 3);
});

const calling = (operation, fields = '') =>
  over(
    `{ initial: new Set([1, 2]), ${fields} operations: { ${operation} } }`,
    '{ processes: 2, anonymous: true, *process() { return yield* t.go(); } }',
  )(false);

test('an operation that catches everything still sees its cells', async () => {
  const source = calling(
    'go(cells) { try { return { state: cells, response: cells.get(0).size }; } catch { return []; } }',
  );
  expect((await checkSource(source, { por: false })).states).toBe(3);
});

test.each([
  ['go: (cells) => ({ state: cells, response: [...cells.get(0)][0] })', '', 'depends on the order'],
  ['go: (cells) => ({ state: cells, response: cells.get(0, (set) => [...set][0]) })', '', 'depends on the order'],
  ['go: (cells) => ({ state: cells.update(0, (set) => [...set]) })', '', 'depends on the order'],
  ['go: (cells) => ({ state: cells.update(0, () => cells.get(1)) })', '', 'given one cell reads another'],
  ['go: () => ({ state: 1 })', '', 'with cells as the state'],
  ['go(cells) { return { state: cells.set(this.processes[0], 1) }; }', 'seesCaller: true,', 'does not treat'],
  ['go(cells) { return { state: cells.update(0, () => this.processes[0]) }; }', 'seesCaller: true,', '"processes"'],
  ['go: (cells) => ({ state: cells })', 'readOnly: ["go"],', 'field of a type of cells'],
])('%s is refused', async (operation, fields, words) => {
  await expect(checkSource(calling(operation, fields))).rejects.toThrow(words);
});
