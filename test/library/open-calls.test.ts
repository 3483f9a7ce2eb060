import { describe, expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

/** Those of `candidates` that process 0 can return. */
async function outputsOf(objects, code, candidates, fields = 'processes: 1', options = {}) {
  const result = await checkSource(
    `export default protocol({}, (_, shared) => { const { r } = shared({ r: ${objects} });
      const words = ${JSON.stringify(candidates.split(' '))};
      return { ${fields}, *process({ id }) { ${code} },
        sometimes: Object.fromEntries(words.map((word) => ['=' + word, ({ processes: [p] }) => p.output === word])) }; });`,
    { maxStates: 20_000, ...options },
  );
  expect(result.warnings.filter(({ code }) => code === 'unmerged-states')).toEqual([]);
  return result.properties.flatMap(({ name, witness }) => (witness ? name.slice(1) : [])).join(' ');
}

describe('split calls', () => {
  test('a call takes effect at any time after it is invoked, and before it is received', async () => {
    const code = `const open = [yield* invoke(r, (one) => one.write(1))];
      const early = yield* r.read(); yield* receive(open); return '' + early + (yield* r.read());`;
    expect(await outputsOf('register(0)', code, '00 01 10 11')).toBe('01 11');
  });

  test('answers may arrive in another order than that of their effects', async () => {
    const code = `const open = []; for (const door of r) open.push(yield* invoke(door, (one) => one.take()));
      const { index, response } = yield* receive(open); return '' + index + response;`;
    const doors = `((c) => array(2, implementation(null, {}, () => ({ take: () => c.fetchAndAdd() }))))(shared({ c: fetchAndAdd(0) }).c)`;
    expect(await outputsOf(doors, code, '00 01 10 11 02')).toBe('00 01 10 11');
  });

  const LOOP = `function* ask(objects, count, question, open) {
    const asked = objects.map(() => false), answers = objects.map(() => null);
    while (answers.filter((answer) => answer !== null).length < count) {
      for (let i = 0; i < objects.length; i++) {
        if (!open[i] && !asked[i]) { open[i] = yield* invoke(objects[i], question); asked[i] = true; }
      }
      const { index, response } = yield* receive(open);
      if (asked[index]) answers[index] = response;
    }
    return answers.filter((answer) => answer !== null);
  }`;

  // The counters hold 0 and 2. The second round hears the same counter again (1 or 3), or the other, which it can ask
  // only once the first round's call on it is over (so 3 or 1, and never 2 or 0).
  test.each(['quorum', 'ask'])('two rounds of %s never mix their answers', async (round) => {
    const code = `${LOOP} const open = [], add = (one) => one.fetchAndAdd();
      return '' + (yield* ${round}(r, 1, add, open)) + (yield* ${round}(r, 1, add, open));`;
    expect(await outputsOf('array(2, (i) => fetchAndAdd(2 * i))', code, '00 01 02 03 20 21 22 23')).toBe('01 03 21 23');
  });

  test('a quorum can leave out any of the calls that have taken effect', async () => {
    const code = `const heard = yield* quorum(r, 2, (one) => one.swap(9));
      return heard.join('') + (yield* atomically(function* () { let sum = 0; for (const one of r) sum += yield* one.read(); return sum === 36 ? '!' : ''; }));`;
    const pairs = '01! 02! 03! 12! 13! 23!';
    expect(await outputsOf('array(4, (i) => swap(i))', code, `${pairs} 10! 012! 0!`)).toBe(pairs);
  });

  test.each([
    [2, 'holds'],
    [3, 'violated'],
  ])('with one of three objects silent, termination of a quorum of %i %s', async (count, verdict) => {
    const result = await checkSource(
      `export default protocol({}, (_, shared) => {
      const { r } = shared({ r: array(3, register(0)) });
      return { processes: 1, progress: ['termination'], faults: [{ mode: 'nr-crash', objects: r, budget: 1 }],
        *process() { const open = []; for (;;) { yield* quorum(r, ${count}, (one) => one.read(), open); yield* completed(); } } }; });`,
      { maxStates: 20_000 },
    );
    expect(verdictsOf(result).termination).toBe(verdict);
  });
});

describe('transformations', () => {
  // Counts the reads of two cells that succeed. Each cell hides the failure of one register, if it is `masked`.
  const counting = (cell) => `implementation(null, { cells: array(2, ${cell}) }, ({ cells }) => ({
    *count() { let good = 0; for (const cell of cells) if ((yield* cell.read()) !== FAILED) good++; return good; } }))`;
  const masked = `implementation(null, { a: register(0), b: register(0) }, ({ a, b }) => ({
    *read() { const first = yield* a.read(); return first === FAILED ? yield* b.read() : first; } }))`;
  const code = `const good = yield* r.count(); return good === FAILED ? 'F' : String(good);`;
  const faults = (budget) => `processes: 1, faults: [{ mode: 'crash', objects: r, budget: ${budget} }]`;

  test.each([
    ['nothing', counting('register(0)'), 1, '1 2'],
    ['G', `abortOnFailure(${counting('register(0)')})`, 1, '2 F'],
    ['G, which sees no masked fault', `abortOnFailure(${counting(masked)})`, 1, '2'],
    ['G, over too many faults to mask', `abortOnFailure(${counting(masked)})`, 2, '2 F'],
    ['a cap that is not reached', `capped(${counting(masked)}, 2, 9)`, 1, '2'],
    ['a cap that is', `capped(${counting('register(0)')}, 1, 9)`, 1, '9'],
    ['both', `abortOnFailure(capped(${counting('register(0)')}, 1, 9))`, 1, '9 F'],
  ])('under %s', async (_, object, budget, outputs) => {
    expect(await outputsOf(object, code, '0 1 2 9 F', faults(budget), { workers: 1 })).toBe(outputs);
  });

  test('a cap ends a loop over an unbounded array, afresh in each operation', async () => {
    const search = `capped(implementation(null, { cells: unboundedArray(fetchAndAdd(0)) }, ({ cells }) => ({
      *find() { for (let k = 0; ; k++) if ((yield* cells[k].fetchAndAdd()) === 1) return k; } })), 3, 'x')`;
    const twice = `return '' + (yield* r.find()) + (yield* r.find());`;
    expect(await outputsOf(search, twice, 'xx x0 00', 'processes: 1', { workers: 2, eager: true })).toBe('x0');
  });

  test.each(['register(0)', 'observed(register(0), {})'])('%s is no implementation', async (object) => {
    await expect(outputsOf(`abortOnFailure(${object})`, '', '')).rejects.toThrow('takes an implementation');
  });
});
