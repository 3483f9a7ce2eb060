import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

/** The outputs of process 0, found as the "sometimes" properties that hold. */
async function outputs(code, candidates, more = '') {
  const sometimes = candidates.map(
    (value) => `'${value}': ({ processes: [p] }) => p.done && String(p.output) === '${value}'`,
  );
  const result = await checkSource(`export default protocol({}, (_, shared) => {
    const { r, s } = shared({ r: fetchAndAdd(0), s: fetchAndAdd(0) });
    return { processes: 1, sometimes: { ${sometimes} }, *process({ id }) { ${code} }, ${more} };
  });`);
  expect(result.warnings.filter(({ code }) => code === 'unmerged-states')).toEqual([]);
  return candidates.filter((value) => verdictsOf(result)[value] === 'holds');
}

test('the steps of parallel tasks interleave', async () => {
  const code = `const add = function* () { const seen = yield* r.read(); yield* r.write(seen + 1); };
    yield* parallel([add, add]); return yield* r.read();`;
  expect(await outputs(code, [0, 1, 2, 3])).toEqual([1, 2]);
});

test('an atomic block is one step', async () => {
  const code = `const add = () => atomically(function* () { const seen = yield* r.read(); yield* r.write(seen + 1); });
    yield* parallel([add, add]); return yield* r.read();`;
  expect(await outputs(code, [0, 1, 2, 3])).toEqual([2]);
});

test('the code before the first call of an atomic block is part of its step', async () => {
  const code = `let up = false;
    const peek = () => atomically(function* () { const seen = up; return [seen, yield* r.read()]; });
    return (yield* parallel([peek, function* () { yield* r.fetchAndAdd(1); up = true; }]))[0];`;
  expect(await outputs(code, ['false,0', 'false,1', 'true,1'])).toEqual(['false,0', 'true,1']);
});

test('a race abandons the loser midway', async () => {
  const code = `yield* race([() => s.read(), function* () { for (let k = 0; k < 2; k++) yield* r.fetchAndAdd(1); }]);
    const first = yield* r.read(); return [first, yield* r.read()];`;
  expect(await outputs(code, ['0,0', '0,1', '1,1', '1,2', '2,2'])).toEqual(['0,0', '1,1', '2,2']);
});

test('tasks share variables, and a wait may end late', async () => {
  const code = `let count = 0;
    yield* spawn('count', function* () { for (let k = 0; k < 3; k++) { yield* r.read(); count++; } });
    yield* until(() => count >= 2); return count;`;
  expect(await outputs(code, [0, 1, 2, 3])).toEqual([2, 3]);
});

test('a condition that fails inside an atomic block discards that way through it', async () => {
  const code = `const picked = yield* atomically(function* () {
      const k = yield* choose([1, 2, 3]); yield* r.fetchAndAdd(k); yield* until(() => k !== 2); return k; });
    return [picked, yield* r.read()];`;
  expect(await outputs(code, ['1,1', '2,2', '3,3', '3,5', '3,6'])).toEqual(['1,1', '3,3']);
});

test('a spinning task does not starve its sibling', async () => {
  const result = await checkSource(`export default protocol({}, (_, shared) => {
    const { r } = shared({ r: register(0) });
    return { processes: 2, anonymous: true, progress: ['wait-free', 'termination'],
      *process() { yield* parallel([function* () { while ((yield* r.read()) === 0); }, () => r.write(1)]); } };
  });`);
  expect(verdictsOf(result)).toEqual({ 'wait-free': 'holds', termination: 'holds' });
});

test('no fairness is owed to a task that is abandoned each time', async () => {
  const result = await checkSource(`export default protocol({}, (_, shared) => {
    const { r } = shared({ r: register(0) });
    return { processes: 1, progress: ['termination'],
      *process() { while ((yield* race([() => r.read(), function* () { yield* r.read(); return 1; }])) === 0); } };
  });`);
  expect(verdictsOf(result)).toEqual({ termination: 'violated' });
});
