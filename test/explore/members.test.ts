import { describe, expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

const withRoles = (roles, more = '', objects = '') => `
  export default protocol({}, (_, shared) => {
    const { net, r } = shared({ net: identifiedChannels(), r: register(0), ${objects} });
    return { roles: { ${roles} }, ${more} };
  });`;

const workers = (count, body) =>
  `worker: { count: ${count}, interchangeable: true, *process({ id, index, roles }) { ${body} } }`;
const boss = (body) => `boss: { count: 1, *process({ roles }) { ${body} } }`;
const GREET = 'yield* net.send(roles.boss[0], "hi");';

describe('the members of an interchangeable role', () => {
  // A worker has not sent, or its message is in transit, or the boss has it: multisets of 4 over 3, and 3^4 tuples.
  test.each([
    ['a bit mask', 'let heard = 0; while (heard < 15) heard |= 1 << (yield* net.next()).from;'],
    ['an array', 'const heard = [0, 0, 0, 0]; while (heard.includes(0)) heard[(yield* net.next()).from] = 1;'],
  ])('are counted once for each orbit, when the boss keeps them in %s', async (_, body) => {
    const source = withRoles(`${workers(4, GREET)}, ${boss(body)}`);
    expect((await checkSource(source, { por: false })).states).toBe(15);
    expect((await checkSource(source, { por: false, symmetry: false })).states).toBe(81);
  });

  test('are counted once for each orbit, when only trying their orders tells them apart', async () => {
    const body =
      'yield* net.broadcast(0); const { from } = yield* net.next(); yield* net.close(); yield* r.read(); return from === id;';
    const source = withRoles(
      workers(3, body),
      'sometimes: { all: ({ processes }) => processes.every((p) => p.output === false) }',
    );
    const [reduced, plain] = [await checkSource(source), await checkSource(source, { symmetry: false, por: false })];
    expect(verdictsOf(reduced)).toEqual(verdictsOf(plain));
    expect(reduced.properties[0].witness.steps).toHaveLength(plain.properties[0].witness.steps.length);
    expect(6 * reduced.states).toBeGreaterThanOrEqual(plain.states);
    expect(4 * reduced.states).toBeLessThan(plain.states);
  });

  test('have their real ids in a counterexample', async () => {
    const reply = 'const { from } = yield* net.next(); yield* net.next(); yield* net.send(from, "won");';
    const source = withRoles(
      `${workers(3, `${GREET} yield* net.next();`)}, ${boss(reply)}`,
      'invariants: { none: ({ roles }) => !roles.worker.some((p) => p.done) }',
    );
    const { steps } = (await checkSource(source, { properties: ['none'] })).properties[0].counterexample;
    const first = steps.find(({ operation }) => operation === 'next').response.from;
    expect(steps).toHaveLength(6);
    expect(steps.at(-1).process).toBe(first);
  });

  test.each([
    ['for (;;) yield* net.send((yield* net.next()).from, "go");', 'holds'],
    [
      'let last; for (;;) { const { from } = yield* net.next(); if (from !== (last ??= from)) yield* net.send(from, 1); }',
      'violated',
    ],
  ])('are each owed progress: %s', async (body, verdict) => {
    const server = `boss: { count: 1, server: true, *process() { ${body} } }`;
    const source = withRoles(`${workers(3, `${GREET} yield* net.next();`)}, ${server}`, 'progress: ["termination"]');
    const result = await checkSource(source, { eager: true, workers: 1, audit: true });
    expect(result.coverage.reductions).toEqual(['symmetry']);
    expect(verdictsOf(result).termination).toBe(verdict);
  });

  test('give the same result on two threads', async () => {
    const body = 'yield* net.broadcast(0); const a = yield* net.next(); yield* net.send(a.from, 1); yield* net.next();';
    const source = withRoles(workers(3, body), 'crashes: 1');
    const [one, two] = [
      await checkSource(source, { workers: 1 }),
      await checkSource(source, { workers: 2, eager: true }),
    ];
    expect({ ...two, protocol: '' }).toEqual({ ...one, protocol: '' });
  });
});

test.each([
  ['an id in a message', 'yield* net.send(roles.boss[0], id);', 'yield* net.next();'],
  ['an id in an object', 'yield* r.write(id);', ''],
  ['an id as an output', 'yield* r.read(); return id;', ''],
  ['an exposed id', 'yield* expose({ id }); yield* r.read();', ''],
  ['a test of the index', 'yield* r.read(); if (index === 2) yield* r.write(1);', ''],
  ['a loop of sends', '', 'for (const to of roles.worker) yield* net.send(to, 0);'],
  ['an order of ids', GREET, 'if ((yield* net.next()).from < (yield* net.next()).from) yield* r.write(1);'],
  [
    'a favourite that shows late',
    GREET,
    'const { from } = yield* net.next(); yield* r.read(); yield* r.read(); return from === 2;',
  ],
  ['an assertion about one member', GREET, 'if ((yield* net.next()).from === 2) yield* cut("never");'],
])('%s tells the members apart, and is refused', async (_, worker, chief) => {
  const source = withRoles(`${workers(3, worker)}, ${boss(chief)}`);
  await expect(checkSource(source)).rejects.toMatchObject({
    code: 'protocol',
    message: expect.stringContaining('The role "worker" is interchangeable, but the code tells'),
    source: { line: expect.any(Number) },
  });
  expect((await checkSource(source, { symmetry: false })).complete).toBe(true);
});

test('an object that reads ids is refused', async () => {
  const type =
    'objectType({ initial: 0, seesCaller: true, operations: { least(state) { return { state, response: this.ids[0] }; } } })';
  const source = withRoles(workers(2, 'yield* o.least();'), '', `o: ${type}`).replace('{ net, r }', '{ net, o }');
  await expect(checkSource(source)).rejects.toThrow('works with the ids of processes');
});

test('a predicate that prefers a member is refused', async () => {
  const source = withRoles(
    workers(2, 'yield* r.read();'),
    'invariants: { first: ({ roles }) => roles.worker[0].done || !roles.worker[1].done }',
  );
  await expect(checkSource(source)).rejects.toThrow('is not symmetric');
});

test("a traitor's send to the others of its role may be to nobody", async () => {
  const may = '({ id, roles }) => [net.send(roles.worker.filter((q) => q !== id), 0), net.send(roles.boss, 1)]';
  const source = withRoles(
    `${workers(1, '')}, ${boss('return (yield* idle(net.next())).message;')}`,
    `byzantine: { processes: ['worker'], may: ${may} },
    sometimes: Object.fromEntries([0, 1].map((m) => [\`gets-\${m}\`, ({ roles }) => roles.boss[0].output === m]))`,
  );
  expect(verdictsOf(await checkSource(source))).toMatchObject({ 'gets-0': 'violated', 'gets-1': 'holds' });
});
