import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, consensusNumber, formatCheck, objectType, replay } from '../../src/index.js';
import { randomSource, seeds } from '../reference/random.js';
import { checkSource, protocolFile, scratch, verdictsOf } from '../support/protocols.js';

const racing = (restarts, body, more = '') => `export default protocol({}, (_, shared) => {
  const { prefer, bit, cell } = shared({ prefer: array(2, register(null)), bit: testAndSet(), cell: compareAndSwap(null) });
  return { processes: 2, restarts: ${restarts}, task: consensus([0, 1]), progress: ['wait-free'], ${more}
    *process({ id, input }) { ${body} } };
});`;

const BY_BIT =
  'yield* prefer[id].write(input); return (yield* bit.testAndSet()) === 0 ? input : yield* prefer[1 - id].read();';

describe('restarts', () => {
  test('break consensus from test&set, between the winning step and the return', async () => {
    expect(verdictsOf(await checkSource(racing(0, BY_BIT))).agreement).toBe('holds');
    const more =
      "invariants: { 'some-winner': ({ processes: [p, q] }) => !p.done || !q.done || p.output === p.input || q.output === q.input },";
    const result = await check(protocolFile(racing(1, BY_BIT, more)));
    expect(verdictsOf(result)).toMatchObject({
      agreement: 'violated',
      'self-agreement': 'violated',
      'some-winner': 'violated',
    });
    expect(formatCheck(result)).toMatch(/bit.testAndSet\(\) → 0.*\n\s+restarts.*up to 1 restart/s);
    expect((await replay(result)).runs.every(({ fits }) => fits)).toBe(true);
  });

  test('leave consensus from compare&swap whole', async () => {
    const result = await checkSource(racing(2, 'return (yield* cell.compareAndSwap(null, input)) ?? input;'), {
      audit: true,
    });
    expect(new Set(Object.values(verdictsOf(result)))).toEqual(new Set(['holds']));
  });

  test('show a process that then waits for what it has itself taken', async () => {
    const lock = 'while (yield* bit.testAndSet()); yield* bit.reset(); return 0;';
    const text = (restarts) => racing(restarts, lock).replace('wait-free', 'deadlock-free');
    expect(verdictsOf(await checkSource(text(0)))['deadlock-free']).toBe('holds');
    expect(verdictsOf(await checkSource(text(1)))['deadlock-free']).toBe('violated');
  });

  test.each(['observed(register(0), { linearizable })', 'channels()', 'detectors.omega()'])(
    'are refused beside %s',
    async (type) => {
      const text = `export default protocol({}, (_, shared) => (shared({ o: ${type} }), { processes: 2, restarts: 1, *process() {} }));`;
      await expect(checkSource(text)).rejects.toThrow(/"restarts" cannot be combined with o\b/);
    },
  );
});

test.each([
  ['register', 1],
  ['test-and-set', 1],
  ['fetch-and-add', 1],
  ['window-2', 2],
  ['window-3', 3],
])('the recoverable consensus number of %s is %i', async (type, n) => {
  const result = await consensusNumber(type, { recoverable: true, workers: 1 });
  expect(result).toMatchObject({ recoverable: true, atLeast: n, atMost: n, witness: { verified: true, restarts: 2 } });
});

test.each([
  ['load-linked', 3, null, 'team-race'],
  ['memory-move', 3, null, 'known-protocol'],
  ['memory-swap', 3, null, 'known-protocol'],
  ['assignment-2', 2, 2, 'team-race'],
  ['assignment-3', 3, null, 'known-protocol'],
])('%s serves %i processes, by a witness that holds on every input vector', async (type, atLeast, atMost, method) => {
  const witness = join(scratch, `${type}.ts`);
  expect(await consensusNumber(type, { max: 3, witness, workers: 1 })).toMatchObject({
    atLeast,
    atMost,
    lowerBound: { method },
  });
  expect(verdictsOf(await check(witness))).toEqual({ agreement: 'holds', validity: 'holds', 'wait-free': 'holds' });
});

/** The definition, tried on every start, list of calls and split into teams. */
function isRecording(table, states, n) {
  const tuples = (size, length) =>
    Array.from({ length: size ** length }, (_, k) =>
      Array.from({ length }, (_, p) => Math.floor(k / size ** p) % size),
    );
  const after = (state, calls, left) => [
    state,
    ...left.flatMap((p) =>
      after(
        table[calls[p]][state],
        calls,
        left.filter((q) => q !== p),
      ),
    ),
  ];
  const everyone = [...Array(n).keys()];
  return states.some((start) =>
    tuples(table.length, n).some((calls) =>
      tuples(2, n).some((sides) => {
        const teams = [0, 1].map((side) => everyone.filter((p) => sides[p] === side));
        const [first, second] = teams.map((team) =>
          team.flatMap((p) =>
            after(
              table[calls[p]][start],
              calls,
              everyone.filter((q) => q !== p),
            ),
          ),
        );
        const isHidden = (reached, others) => reached.includes(start) && others.length !== 1;
        return (
          first.length * second.length > 0 &&
          !first.some((state) => second.includes(state)) &&
          !isHidden(first, teams[1]) &&
          !isHidden(second, teams[0])
        );
      }),
    ),
  );
}

test.each(seeds(12))('a random readable type has the number that the definition gives, seed %i', async (seed) => {
  const { below, some } = randomSource(seed);
  let [table, expected] = [];
  while (expected !== 1 + (seed % 3)) {
    table = some(2, 3, () => some(5, 5, () => below(5)));
    const states = new Set([0]);
    for (const state of states) for (const row of table) states.add(row[state]);
    expected = [3, 2].find((n) => isRecording(table, [...states], n)) ?? 1;
  }
  const type = objectType({
    initial: 0,
    operations: { read: (state) => ({ state, response: state }), apply: (state, k) => ({ state: table[k][state] }) },
    invocations: [['read'], ...table.map((_, k) => ['apply', k])],
  });
  const result = await consensusNumber(type, { recoverable: true, max: 3, workers: 1 });
  expect(result).toMatchObject({
    atLeast: expected,
    atMost: expected < 3 ? expected : null,
    witness: { verified: true },
  });
});
