/** Code that would do nothing, or something else than it says, and so let a wrong protocol pass. */
import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

/** The code is on line 6. If it sends `{ type: 'a' }` to process 0, that process gets it and breaks `quiet`. */
function sending(code: string, wait = "net.next({ type: 'a' })") {
  return checkSource(
    `export default protocol({}, (_, shared) => {
      const { net } = shared({ net: identifiedChannels() });
      const m = { type: 'a', ballot: { round: 1, by: 1 } }; function* tell(to) { yield* net.send(to, m); }
      return { processes: 2, invariants: { quiet: ({ processes }) => !processes[0].done },
        *process({ id }) { if (id === 0) return yield* idle(${wait}); ${code} } };
    });`,
    { workers: 1 },
  );
}

const errorOf = (checking: Promise<unknown>) =>
  checking.then(String, (error) => `${error.source?.line}: ${error.message}`);

test.each([
  ['[0].forEach((to) => net.send(to, m));', 'does nothing without yield*'],
  ['[0].map((to) => net.send(to, m));', 'does nothing without yield*'],
  ['id > 0 && net?.send(0, m);', 'does nothing without yield*'],
  ['const got = net.next(); if (got.from === 0) yield* tell(0);', 'does nothing without yield*'],
  ['const got = net.next(); yield* net.send(1, m); if (got.from === 1) yield* tell(0);', 'does nothing without yield*'],
  ['yield* until(() => tell(0));', 'does nothing without yield*'],
  ['function* pass() { return tell(0); } yield* pass();', 'does nothing without yield*'],
  ['[0].map((to) => tell(to));', 'does nothing without yield*'],
  ['id > 0 && tell(0);', 'does nothing without yield*'],
  ['[0].forEach(tell);', 'forEach() does not run a generator'],
  ['[0].some(function* (to) { yield* tell(to); });', 'some() does not run a generator'],
  ['yield* until(function* () { return false; });', 'until() takes a plain function'],
])('%s is refused with its line', async (code, cause) => {
  const error = await errorOf(sending(code));
  expect(error).toMatch(/^6: /);
  expect(error).toContain(cause);
});

test.each([
  `const one = tell(0), other = tell(1), table = { unused: tell(1) };
   function* when(wanted, steps) { if (wanted) yield* steps; }
   yield* when(false, tell(1)); yield* id ? one : other;`,
  'for (const sends of [0, 1].map((to) => tell(to))) yield* sends;',
  'function* ids() { yield 0; } const unused = ids(); yield* net.send(new Set(ids()), m);',
])('code that picks among generators still runs (%#)', async (code) => {
  expect(verdictsOf(await sending(code)).quiet).toBe('violated');
});

test.each([
  ['const all = [0, 1].map((to) => tell(to)); yield* all[0];', 'violated'],
  ['const make = (to) => tell(to); const a = make(0), b = make(1); yield* id ? a : b;', 'violated'],
  ['let one; one = tell(1); if (id) one = tell(0); yield* one;', 'violated'],
  ['const sent = [0].map((to) => tell(to)); yield* net.send(1, sent.length);', 'holds'],
  ['function* ids() { yield 0; } const sent = tell(0); new Set(ids());', 'holds'],
])('%s runs as written, with a warning of the helper that it leaves', async (code, verdict) => {
  const result = await sending(code);
  expect(verdictsOf(result).quiet).toBe(verdict);
  expect(result.warnings).toContainEqual(
    expect.objectContaining({ code: 'never-run', source: expect.objectContaining({ line: 6 }) }),
  );
});

test.each([
  ["{ type: ['a', 'b'] }", 'type'],
  ['{ ballot: { round: 1 } }', 'ballot'],
])('the pattern %s does not wait for ever in silence', async (pattern, field) => {
  const error = await errorOf(sending('yield* tell(0);', `net.next(${pattern})`));
  expect(error).toContain(`The field "${field}" is compared as a whole.`);
});

test('console.assert is an assertion', async () => {
  expect(verdictsOf(await sending("console.assert(id === 0, 'no');")).assertions).toBe('violated');
});

test('a field that nobody exposes is warned of', async () => {
  const { warnings } = await checkSource(`export default protocol({}, (_, shared) => {
    const { r } = shared({ r: register(0) });
    return { processes: 1, invariants: { low: ({ processes: [p] }) => p.exposed.rond !== 1 && p.exposed.round !== 2 },
      *process() { yield* expose({ round: 1 }); yield* r.read(); } };
  });`);
  expect(warnings).toMatchObject([{ code: 'never-exposed', message: 'No process ever exposes "rond".' }]);
});

/** The one outcome of `f(); return f()`, on cells that start at 5. */
async function twice(body: string) {
  const { outcomes } = await checkSource(
    `export default protocol({}, (_, shared) => {
      const { t } = shared({ t: cellType({ initial: 5, operations: { f(cells) { ${body} } } }) });
      return { processes: 1, *process() { yield* t.f(); return yield* t.f(); } };
    });`,
    { outcomes: true, workers: 1 },
  );
  return outcomes?.map(({ outputs }) => outputs[0]);
}

test.each([
  ['let old; const state = cells.update(0, (x) => (old = x) + 1); return { state, response: old };', [6]],
  ['const got = []; return { state: cells.update(0, (x) => got.push(x)), response: got[0] };', [1]],
  ['let old; cells.get(0, (x) => (old = x) > 0); return { state: cells.set(0, 7), response: old };', [7]],
  ['let n = 1; const state = cells.update(0, (x) => x + n); n = 9; return { state, response: cells.get(0) };', [6]],
  ['let n = 0; return [0, 1].map((k) => () => ({ state: cells, response: cells.get(k) + n++ }));', [5, 6]],
])('an operation on cells means what it says: %s', async (body, outputs) => {
  expect(await twice(body)).toEqual(outputs);
});

test.each([
  ['cells.set(0, 1); return { state: cells };', 'these are dropped'],
  ['[0].forEach((k) => cells.set(k, 1)); return { state: cells };', 'these are dropped'],
  ['return { state: cells, response: cells.size };', 'Unknown method of cells "size"'],
])('cells are no Map: %s', async (body, cause) => {
  expect(await errorOf(twice(body))).toContain(cause);
});

test.each([
  ['rises: (a, b = a) => a.state(x) <= b.state(x)', 'holds', true],
  ['rises: (...views) => views[0].state(x) <= views.at(-1).state(x)', 'holds', true],
  ['rises(a) { return a.state(x) <= (arguments[1] ?? a).state(x); }', 'holds', true],
  ['rises: (a, b) => a.state(x) <= b.state(x)', 'violated', false],
  ['rises({ state }) { return [0, 1].some((v, k = 0) => state(x) === v); }', 'holds', false],
])('a pass of %s says whether it has missed the steps', async (invariant, verdict, warned) => {
  const result = await checkSource(`export default protocol({}, (_, shared) => {
    const { x } = shared({ x: register(1) });
    return { processes: 1, invariants: { ${invariant} }, *process() { yield* x.write(0); } };
  });`);
  expect(verdictsOf(result).rises).toBe(verdict);
  expect(result.warnings.some(({ code }) => code === 'no-steps-given')).toBe(warned);
});
