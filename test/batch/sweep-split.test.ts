import { expect, test } from 'vitest';
import { check, merge } from '../../src/index.js';
import { example, protocolFile, verdictsOf } from '../support/protocols.js';
import { freshFolder, rowsIn, swept } from '../support/sweeps.js';

/** What happens depends on the input vector, so that the parts disagree. */
const uneven = protocolFile(`export default protocol({ odd: 'nothing' }, ({ odd }, shared) => {
  const shut = objectType({ initial: 0, operations: { enter: () => [] } });
  const { count, door } = shared({ count: fetchAndAdd(0), door: shut });
  return {
    processes: 2,
    inputs: [[0, 0], [0, '0'], [[1], 0], [2, 2]],
    progress: ['wait-free'],
    invariants: { small: ({ state }) => state(count) < 3, 'not five': ({ state }) => state(count) !== 5 },
    sometimes: { text: ({ processes }) => processes[1].output === '0', never: () => false },
    *process({ input }) {
      yield* count.fetchAndAdd(input === 2 ? 2 : 1);
      if (input === '0') yield* count.fetchAndAdd(1);
      if (Array.isArray(input)) {
        if (odd === 'cut') yield* cut('enough');
        if (odd === 'block') yield* door.enter();
        if (odd === 'throw') throw new Error('odd');
        while (odd === 'spin') yield* count.read();
        while (odd === 'grow') yield* count.fetchAndAdd(10);
      }
      return input;
    },
  };
});`);

/** Only the second register matters, and only a fault can answer a call of the door. */
const fragile = protocolFile(`export default protocol({ f: 1, knock: false }, ({ f, knock }, shared) => {
  const shut = objectType({ initial: 0, operations: { enter: () => [] } });
  const { cells, door } = shared({ cells: array(3, register(0)), door: shut });
  return {
    processes: 2,
    progress: ['wait-free'],
    faults: [{ mode: 'crash', objects: [cells, door], budget: f }],
    invariants: {
      second: ({ processes }) => !processes[0].output?.[1],
      'not two': ({ processes }) => !(processes[0].output?.[0] && processes[0].output[2]),
    },
    *process() {
      const failed = [];
      for (const cell of cells) failed.push((yield* cell.read()) === FAILED);
      if (knock) yield* door.enter();
      return failed;
    },
  };
});`);

const lengthOf = (run) => run?.steps.length;
const digest = ({ properties, coverage, complete, stopped, params }) => ({
  params,
  coverage,
  complete,
  stopped,
  properties: properties.map(({ counterexample, witness, ...rest }) => ({
    ...rest,
    steps: rest.kind === 'progress' ? undefined : lengthOf(counterexample ?? witness),
  })),
});

test('a split check gives the verdicts of the whole one', async () => {
  const runs = [
    { protocol: uneven, params: { odd: ['nothing', 'cut', 'block', 'spin', 'grow'] } },
    { protocol: fragile, params: { f: '1..2', knock: [false, true] } },
    { protocol: example('test-and-set'), params: { n: '2..3' } },
    { protocol: example('consensus-chain'), params: { n: 3, t: 1, f: '0..2' } },
  ];
  const { rows } = await swept({ runs }, { split: true, maxStates: 2000, por: false });
  expect(rows).toHaveLength(14);
  for (const row of rows) {
    const whole = await check(row.protocol, { params: row.params, maxStates: 2000, por: false, workers: 1 });
    expect(row.timings.parts.length).toBeGreaterThan(1);
    expect(digest(row)).toEqual(digest(whole));
    // Input vectors share no configuration.
    if (whole.complete && whole.coverage.faults.length === 0) {
      expect([row.states, row.transitions, row.depth]).toEqual([whole.states, whole.transitions, whole.depth]);
    }
  }
  const verdicts = (odd) => verdictsOf(rows.find(({ params }) => params.odd === odd));
  expect([1, 2].map((f) => verdictsOf(rows.find(({ params }) => params.f === f && params.knock === false)))).toEqual([
    { second: 'violated', 'not two': 'holds', 'wait-free': 'holds' },
    { second: 'violated', 'not two': 'violated', 'wait-free': 'holds' },
  ]);
  const settled = { small: 'violated', text: 'holds' };
  expect(verdicts('nothing')).toEqual({ ...settled, 'not five': 'holds', never: 'violated', 'wait-free': 'holds' });
  expect(verdicts('cut')).toEqual({ ...settled, 'not five': 'bounded', never: 'bounded', 'wait-free': 'bounded' });
  expect(verdicts('grow')).toMatchObject({ ...settled, 'not five': 'incomplete', never: 'incomplete' });
  expect(verdicts('block')).toMatchObject({ 'deadlock-free': 'violated', 'wait-free': 'violated' });
});

test('a mistake in one part is the error of the row', async () => {
  const { rows } = await swept(uneven, { params: { odd: 'throw' }, split: true });
  expect(rows).toMatchObject([{ error: { code: 'protocol', message: expect.stringContaining('odd') } }]);
  expect(rows[0].properties).toBeUndefined();
});

test('the parts of one check spread over shards, and give no verdict until all are there', async () => {
  const [first, second, out, local] = Array.from({ length: 4 }, freshFolder);
  const share = (index, folder) => swept(uneven, { split: true, shard: { index, count: 2 }, out: folder });
  expect([(await share(1, first)).ran, (await share(2, second)).ran]).toEqual([2, 2]);
  expect(await merge([first], { out })).toMatchObject({ rows: [], unfinished: [{ parts: 4, missing: 2 }] });
  expect((await merge([second], { out })).unfinished).toEqual([]);
  await swept(uneven, { out: local });
  expect(rowsIn(out)).toEqual(rowsIn(local));
  expect((await swept(uneven, { split: true, out: first })).ran).toBe(2);
  expect(rowsIn(first)).toEqual(rowsIn(local));
});
