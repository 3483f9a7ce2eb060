import { describe, expect, test } from 'vitest';
import { check, checkPage, replay } from '../../src/index.js';
import { checkFile, checkSource, protocolFile, verdictsOf } from '../support/protocols.js';

const COUNTER = `const counter = objectType({
  initial: 0,
  operations: { add: (sum, amount) => ({ state: sum + amount }), read: (sum) => ({ state: sum, response: sum }) },
});`;

/** A counter whose read collects two registers. */
const collected = (spec, code, condition = 'stronglyLinearizable') => `${COUNTER}
  export default protocol({}, (_, shared) => {
    const built = implementation(counter, { cells: array(2, fetchAndAdd(0)) }, ({ cells }) => ({
      *add(amount) { yield* cells[amount - 1].fetchAndAdd(amount); },
      *read() { return (yield* cells[0].read()) + (yield* cells[1].read()); },
    }));
    const { it } = shared({ it: observed(built, { strongly: ${condition} }) });
    return { processes: 2, ${spec}, *process(context) { ${code} } };
  });`;

describe('strong linearizability', () => {
  test("fails for Herlihy and Wing's queue, with futures that are saved, replayed and shown", async () => {
    const result = JSON.parse(JSON.stringify(await check('structures/herlihy-wing')));
    const { futures } = result.properties[1].counterexample;
    expect(futures.map((future) => future.at(-1).history[0].response).sort()).toEqual(['0.0', '1.0']);
    expect((await replay(result)).runs.map(({ fits }) => fits)).toEqual([true]);
    expect(checkPage(result)).toContain('Future 2');
    futures.pop();
    expect((await replay(result)).runs[0].misfit.reason).toMatch(/one linearization now serves/);
  });

  test('does not let the linearizer see the next call before it is made', async () => {
    const adds = (second) => `if (context.id === 0) return yield* it.read(); yield* it.add(1); ${second}`;
    const verdict = async (second) => verdictsOf(await checkSource(collected('crashes: 0', adds(second)))).strongly;
    expect(await verdict('')).toBe('holds');
    const open = "yield* runAny(it, [['add', 2], ['read']]);";
    expect(await verdict(open)).toBe('violated');
  });

  test('holds beside anonymity, crashes and liveness, each judged as by itself', async () => {
    const spec = "anonymous: true, crashes: 1, explicitCrashes: true, progress: ['wait-free', 'termination']";
    const result = await checkSource(collected(spec, 'yield* it.add(1); yield* it.read();'), { audit: true });
    expect(verdictsOf(result)).toEqual({ strongly: 'holds', 'wait-free': 'holds', termination: 'holds' });
  });

  test('is broken by a fault, and by a store buffer', async () => {
    const faulty = collected(
      "faults: [{ mode: 'crash', objects: it, budget: 1 }]",
      'yield* it.add(1); yield* it.read();',
    );
    expect(
      verdictsOf(
        await checkSource(
          faulty.replace('(yield* cells[0].read()) + (yield* cells[1].read())', 'yield* cells[0].read()'),
        ),
      ).strongly,
    ).toBe('violated');
    const file = protocolFile(`export default protocol({ memory: 'sc' }, ({ memory }, shared) => {
      const { it } = shared({ it: observed(register(0), { stronglyLinearizable }) });
      return { processes: 2, memory, *process({ id }) { yield* id ? it.read() : it.write(1); } };
    });`);
    expect(verdictsOf(await checkFile(file)).stronglyLinearizable).toBe('holds');
    expect(verdictsOf(await checkFile(file, { params: { memory: 'tso' } })).stronglyLinearizable).toBe('violated');
  });

  test('is bounded by a cut, and refuses restarts and wrappers', async () => {
    expect(
      verdictsOf(await checkSource(collected('crashes: 0', "yield* it.add(1); yield* cut('enough');"))).strongly,
    ).toBe('bounded');
    await expect(checkSource(collected('restarts: 1', 'yield* it.add(1);'))).rejects.toThrow(
      /"restarts" cannot be combined/,
    );
    const wrapped = collected('crashes: 0', 'yield* it.add(1);', '(type) => stronglyLinearizable(type)');
    await expect(checkSource(wrapped)).rejects.toThrow(/given to observed\(\) directly/);
  });
});

const judged = (type, base, operations, processes, code) => `
  export default protocol({}, (_, shared) => {
    const built = implementation(${type}, ${base}, (base, self) => (${operations}));
    const { it } = shared({ it: observed(built, { linearizable, sequentiallyConsistent, quiescentlyConsistent }) });
    return { processes: ${processes}, anonymous: true, *process() { ${code} } };
  });`;

test('a register that may read from a stale cache is only sequentially consistent', async () => {
  const operations = `{
    *write(value) { (yield* self.locals({ cache: 0 })).cache = value; yield* base.cell.write(value); },
    *read() {
      const [own, value] = [yield* self.locals({ cache: 0 }), yield* base.cell.read()];
      return (own.cache = yield* choose([own.cache, value]));
    },
  }`;
  const source = judged(
    'register(0)',
    '{ cell: register(0) }',
    operations,
    2,
    "yield* runAny(it, [['write', 1], ['write', 2], ['read']], { times: 2 });",
  );
  expect(verdictsOf(await checkSource(source))).toEqual({
    linearizable: 'violated',
    sequentiallyConsistent: 'holds',
    quiescentlyConsistent: 'violated',
  });
});

test('a counting network is only quiescently consistent', async () => {
  const operations = `{
    *fetchAndAdd() {
      const wire = (yield* base.balancer.fetchAndAdd(1)) % 2;
      return yield* base.wires[wire].fetchAndAdd(2);
    },
  }`;
  const base = '{ balancer: fetchAndAdd(0), wires: array(2, (k) => fetchAndAdd(k)) }';
  const source = judged('fetchAndAdd(0)', base, operations, 2, 'yield* it.fetchAndAdd(); yield* it.fetchAndAdd();');
  expect(verdictsOf(await checkSource(source))).toEqual({
    linearizable: 'violated',
    sequentiallyConsistent: 'violated',
    quiescentlyConsistent: 'holds',
  });
});
