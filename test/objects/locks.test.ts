import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

const using = (type, spec, code) => `
  export default protocol({}, (_, shared) => {
    const { it, guard, cell } = shared({ it: ${type}, guard: mutex(), cell: register(0) });
    const inside = ({ processes }, place) => processes.filter((p) => p.at === place).length;
    return { processes: 3, ${spec}, *process(context) { ${code} } };
  });`;

const verdicts = async (...parts) => verdictsOf(await checkSource(using(...parts)));

test('a mutex excludes, and starves a process unless fairness is strong', async () => {
  const spec = "anonymous: true, progress: ['starvation-free'], invariants: { one: (now) => inside(now, 'in') <= 1 }";
  const code = "for (;;) { yield* it.lock(); yield* label('in'); yield* completed(); yield* it.unlock(); }";
  expect(await verdicts('mutex()', spec, code)).toMatchObject({ one: 'holds', 'starvation-free': 'violated' });
  expect((await verdicts('mutex()', `${spec}, fairness: 'strong'`, code))['starvation-free']).toBe('holds');
  await expect(verdicts('mutex()', spec, 'yield* it.unlock();')).rejects.toThrow(/does not hold/);
});

test('a semaphore lets in as many as it has permits', async () => {
  const spec =
    "invariants: { most: (now) => inside(now, 'in') <= 2 }, sometimes: { two: (now) => inside(now, 'in') === 2 }";
  const code = "yield* it.acquire(); yield* label('in'); yield* it.release();";
  expect(await verdicts('semaphore(2)', spec, code)).toEqual({ most: 'holds', two: 'holds', 'deadlock-free': 'holds' });
});

test('readers share, and a writer is alone', async () => {
  const spec = `anonymous: true, sometimes: { shared: (now) => inside(now, 'r') === 3 },
    invariants: { alone: (now) => inside(now, 'w') === 0 || inside(now, 'w') + inside(now, 'r') === 1 }`;
  const code = `if (yield* choose([true, false])) { yield* it.readLock(); yield* label('r'); yield* it.readUnlock(); }
    else { yield* it.writeLock(); yield* label('w'); yield* it.writeUnlock(); }`;
  expect(await verdicts('readWriteLock()', spec, code)).toEqual({
    alone: 'holds',
    shared: 'holds',
    'deadlock-free': 'holds',
  });
});

test('a barrier keeps rounds together, and holds all if too few come', async () => {
  const spec = `anonymous: true, invariants: { together: ({ processes }) =>
    processes.every((p) => processes.every((q) => p.exposed.round - q.exposed.round <= 1)) }`;
  const code = 'for (let round = 0; round < 3; round++) { yield* expose({ round }); yield* it.wait(); }';
  expect(await verdicts('barrier(3)', spec, code)).toEqual({ together: 'holds', 'deadlock-free': 'holds' });
  expect((await verdicts('barrier(4)', spec, code))['deadlock-free']).toBe('violated');
});

test.each([
  ['{}', 'notifyAll', 'holds', 'holds'],
  ['{}', 'notify', 'holds', 'violated'],
  ['{ spurious: true }', 'notifyAll', 'violated', 'holds'],
  ['{ spurious: true }', 'notify', 'violated', 'violated'],
])('a condition variable with %s and %s', async (options, signal, awaited, deadlockFree) => {
  const spec = 'invariants: { awaited: ({ processes }) => processes.every((p) => p.output !== 0) }';
  const code = `yield* guard.lock();
    if (context.id === 0) { yield* cell.write(1); yield* it.${signal}(); }
    else if ((yield* cell.read()) === 0) yield* it.wait(guard);
    const seen = yield* cell.read();
    yield* guard.unlock();
    return seen;`;
  expect(await verdicts(`conditionVariable(${options})`, spec, code)).toEqual({
    awaited,
    'deadlock-free': deadlockFree,
  });
});

test.each([
  [
    'atomic(5)',
    'fetchAndAdd(); fetchAndSub(2); fetchAndOr(3); fetchAndAnd(6); fetchAndXor(2); fetchAndMax(9); fetchAndMin(0); testAndSet(); swap(7); compareAndSwap(7, 8); compareAndSet(7, 0); read()',
    [[5, 6, 4, 7, 6, 4, 9, 0, 1, 7, false, 8]],
  ],
  [
    'setObject([[1]])',
    'add([1]); add([2]); remove([1]); remove([1]); contains([2]); size()',
    [[false, true, true, false, true, 1]],
  ],
  [
    'mapObject()',
    "put([1], 'a'); put([1], 'b'); putIfAbsent([1], 'c'); remove([1]); get([1]); size()",
    [[null, 'a', 'b', 'b', null, 0]],
  ],
  [
    'deque([1])',
    'pushFront(0); pushBack(2); popBack(); popFront(); popFront(); popBack()',
    [[null, null, 2, 0, 1, null]],
  ],
  [
    'priorityQueue([10])',
    "insert('a', 9); insert('b', 9); deleteMin(); deleteMin(); deleteMin(); peekMin()",
    [
      [null, null, 'a', 'b', 10, null],
      [null, null, 'b', 'a', 10, null],
    ],
  ],
])('%s answers as specified', async (type, calls, expected) => {
  const code = `return [${calls.split('; ').map((call) => `yield* it.${call}`)}];`;
  const { outcomes } = await checkSource(using(type, 'processes: 1', code), { outcomes: true });
  expect(outcomes.map(({ outputs }) => outputs[0])).toEqual(expected);
});
