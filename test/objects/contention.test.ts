import { expect, test } from 'vitest';
import { contended, onlyUnderStepContention, register } from '../../src/authoring.js';
import { checkSource, verdictsOf } from '../support/protocols.js';

/** The verdicts of the step rule and of the interval rule, on two processes that each run `workload`. */
async function verdicts(body, restricted = '', workload = 'yield* x.run();') {
  const result = await checkSource(`export default protocol({}, (_, shared) => {
    const object = implementation(null, { r: fetchAndAdd(0), c: compareAndSwap(0) }, ({ r, c }) => ({
      *run(again) { ${body} } }));
    const { x } = shared({ x: contended(object, {
      step: onlyUnderStepContention(${restricted}), interval: onlyUnderIntervalContention(${restricted}) }) });
    return { processes: 2, anonymous: true, *process() { ${workload} } };
  });`);
  expect(result.warnings?.map(({ code }) => code) ?? []).not.toContain('unmerged-states');
  const { step, interval } = verdictsOf(result);
  return `${step} ${interval}`;
}

const CAS = 'yield* c.compareAndSwap(0, 1)';
const ONLY_CAS = "{ calls: ['compareAndSwap'] }";
const SEES_A_STEP = '(yield* r.fetchAndAdd(1)) + 1 !== (yield* r.read())';

test.each([
  ['always', `${CAS};`, 'violated violated'],
  ['in a task of its own', `yield* parallel([function* () { ${CAS}; }]);`, 'violated violated'],
  ['after an earlier operation', `if (yield* r.fetchAndAdd(1)) ${CAS};`, 'violated violated'],
  ['beside a stalled one', `if (yield* r.fetchAndAdd(1)) ${CAS}; yield* r.fetchAndAdd(-1);`, 'violated holds'],
  ['after a step between its own', `if (${SEES_A_STEP}) ${CAS};`, 'holds holds'],
])('an operation that calls compare-and-swap %s', async (_, body, expected) => {
  expect(await verdicts(body, ONLY_CAS)).toBe(expected);
});

test('by default only read and write are free', async () => {
  expect(await verdicts('yield* r.write((yield* r.read()) + 1);')).toBe('holds holds');
  expect(await verdicts('yield* r.fetchAndAdd(1);')).toBe('violated violated');
});

test('contention does not carry over to the next operation', async () => {
  const body = `if (again) ${CAS}; else return ${SEES_A_STEP};`;
  expect(await verdicts(body, ONLY_CAS, 'if (yield* x.run()) yield* x.run(true);')).toBe('violated violated');
});

test.each([
  ['FAILED', 'holds holds'],
  ['PAUSED', 'violated holds'],
])('a call that repeats a paused one, and answers %s alone', async (answer, expected) => {
  const body = `if (again) { yield* r.read(); return ${answer}; } return ${SEES_A_STEP} ? PAUSED : 0;`;
  const workload = 'if ((yield* x.run()) === PAUSED) yield* x.run(true);';
  expect(await verdicts(body, '{ responses: [PAUSED, FAILED] }', workload)).toBe(expected);
});

test('a failure without contention is a violation', async () => {
  expect(await verdicts('yield* r.read(); return FAILED;', '{ responses: [FAILED] }')).toBe('violated violated');
});

test('two calls at once by one process are an error', async () => {
  const workload = 'yield* parallel([() => x.run(), () => x.run()]);';
  await expect(verdicts('yield* r.read();', '', workload)).rejects.toThrow(/still under way/);
});

test('wrong arguments are named', () => {
  expect(() => onlyUnderStepContention({ calls: [] })).toThrow(/lists that are not empty/);
  expect(() => onlyUnderStepContention({ call: ['swap'] })).toThrow(/"call"/);
  expect(() => contended(register(0), { fast: onlyUnderStepContention })).toThrow(/rules by name/);
  expect(() => contended(3, {})).toThrow(/a type or an implementation/);
});
