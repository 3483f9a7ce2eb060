import { describe, expect, test } from 'vitest';
import { sequenceLines } from '../../src/report/text/sequence.js';
import { checkSource, verdictsOf } from '../support/protocols.js';

function check(spec, { net = 'identifiedChannels()', ...options } = {}) {
  const source = `export default protocol({}, (_, shared) => {
    const { net } = shared({ net: ${net} });
    const shown = (got) => got.map(({ from, message }) => from + '' + (message.v ?? message)).join(' ');
    return { processes: 3, ${spec} };
  });`;
  return checkSource(source, { workers: 1, ...options });
}

/** Expects the outputs that process 0 can give to be exactly `expected`. */
async function expectOutputs(spec, expected, net?) {
  const sometimes = expected.map((value, k) => `s${k}: ({ processes: [p] }) => p.output === '${value}'`);
  const only = `only: ({ processes: [p] }) => !p.done || ${JSON.stringify(expected)}.includes(p.output)`;
  const properties = ['only', ...expected.map((_, k) => `s${k}`)];
  const result = await check(`${spec}, sometimes: { ${sometimes} }, invariants: { ${only} }`, { net, properties });
  expect(verdictsOf(result)).toEqual(Object.fromEntries(properties.map((name) => [name, 'holds'])));
}

async function termination(spec, net?) {
  return verdictsOf(await check(`progress: ['termination'], ${spec}`, { net, properties: ['termination'] }))
    .termination;
}

describe('a send to a list', () => {
  const relayed = (to) =>
    check(
      `crashes: 1,
      leadsTo: { all: [({ processes }) => processes[1].done, ({ processes: [, , r] }) => r.done || r.crashed] },
      *process({ id }) { if (id === 0) yield* net.send(${to}, 'm'); else yield* net.next(); }`,
      { properties: ['all'] },
    );

  test('may be cut short by a crash', async () => {
    expect(verdictsOf(await relayed('[2, 1]')).all).toBe('violated');
  });

  test('takes the list for a set', () =>
    expectOutputs(
      `*process({ id }) {
        if (id === 1) yield* net.send([2, 0, 0], 'a');
        if (id === 2) yield* net.send([], 'x');
        if (id === 2) yield* net.send([0], 'b');
        if (id === 0) return shown([yield* net.next(), yield* net.next()]);
      }`,
      ['1a 2b', '2b 1a'],
    ));
});

describe('a quorum', () => {
  const afterSends = (code) => `*process({ id }) {
    yield* net.send(0, { type: 'x', v: 'a' });
    if (id === 1) yield* net.send(0, { type: 'x', v: 'b' });
    if (id === 2) yield* net.send(0, { type: 'y', v: 'c' });
    if (id === 0) { ${code} }
  }`;

  test('gives any matching messages of different senders, in their order', () =>
    expectOutputs(afterSends("return shown(yield* net.quorum(2, { type: 'x' }));"), [
      '0a 1a',
      '0a 1b',
      '0a 2a',
      '1a 2a',
      '1b 2a',
    ]));

  test('gives the first match of each sender on FIFO links, and only of those asked for', () =>
    expectOutputs(
      afterSends("return shown(yield* net.quorum(2, [{ v: 'b' }, { v: 'c' }, { v: 'a' }], { from: [2, 1] }));"),
      ['1a 2a'],
      "identifiedChannels({ delivery: 'fifo' })",
    ));

  const twice = (option) =>
    afterSends(
      `const from = [1]; return shown([...(yield* net.quorum(1, {}, { from, ${option}: true })), ...(yield* net.quorum(1, {}, { from }))]);`,
    );
  test('with again, takes its own messages', () => expectOutputs(twice('again'), ['1a 1b', '1b 1a']));
  test('with peek, takes none', () => expectOutputs(twice('peek'), ['1a 1a', '1a 1b', '1b 1a', '1b 1b']));
  test('with again, may get a repeated message twice', () =>
    expectOutputs(
      twice('again'),
      ['1a 1a', '1a 1b', '1b 1a', '1b 1b'],
      "identifiedChannels({ delivery: 'repeating' })",
    ));

  test('leaves other kinds of message to a handler', () =>
    expectOutputs(
      afterSends(`let got; yield* onMessage(net, { type: 'y' }, (one) => { got = one; });
        yield* net.quorum(3, { type: 'x' }); yield* until(() => got); return shown([got]);`),
      ['2c'],
    ));

  test('never gets what the process ignores', () =>
    expectOutputs(
      afterSends("yield* net.ignore({ v: 'a' }, { from: [0, 1] }); return shown(yield* net.quorum(2, { type: 'x' }));"),
      ['1b 2a'],
    ));

  test('ends in a fair run if enough senders are correct', async () => {
    const spec = (count) => `crashes: 1, *process() { yield* net.broadcast('m'); yield* net.quorum(${count}, 'm'); }`;
    expect([await termination(spec(2)), await termination(spec(3))]).toEqual(['holds', 'violated']);
  });

  test('owes no sender a place', async () => {
    const spec = `*process({ id }) {
      if (id > 0) return yield* net.send(0, 'm');
      while ((yield* net.quorum(1, 'm', { peek: true }))[0].from !== 2);
    }`;
    expect(await termination(spec)).toBe('violated');
  });

  test.each([
    ["yield* net.quorum(1, { type: 'x' }); yield* net.next();", /has dropped some of those for good/],
    ["yield* net.quorum(1, { type: 'x' }); yield* net.quorum(1, { v: 'b' });", /has dropped some/],
    ["yield* net.quorum(1, { typo: 'x' });", /has no field "typo"/],
    ["yield* net.quorum(1, 'x');", /names its fields/],
    ['yield* net.quorum(1, (m) => true);', /takes a pattern/],
    ['yield* net.quorum(1.5, {});', /size of a quorum/],
    ['yield* net.quorum(1, {}, { from: [7] });', /"from" needs the id of a process, not 7/],
    ['yield* net.quorum(1, {}, { from: undefined });', /"from" needs the id of a process/],
    ["yield* net.send([0, 'length'], 1);", /needs the id of a process/],
    ['yield* net.close(); yield* net.quorum(1, {});', /has closed/],
  ])('refuses %s', (code, message) => expect(check(afterSends(code))).rejects.toThrow(message));

  test('is refused on lossy links, and beside quiescence', async () => {
    const spec = afterSends("yield* net.quorum(1, { type: 'x' });");
    await expect(check(spec, { net: "identifiedChannels({ delivery: 'lossy' })" })).rejects.toThrow(
      /reliable channels/,
    );
    await expect(check(`${spec}, eventuallyAlways: { quiet: net.quiescent }`)).rejects.toThrow(/"quiescent" would see/);
  });
});

describe('a Byzantine sender', () => {
  const traitor = (may) => `byzantine: { processes: [2], may: () => ${may} }`;

  test('says what it may to whom it may, any number of times, and under its own id', () =>
    expectOutputs(
      `${traitor("[net.send(0, 'a'), net.send(1, 'b'), net.broadcast('c')]")},
      *process({ id }) { if (id === 0) return shown([yield* net.next(), yield* net.next()]); }`,
      ['2a 2a', '2a 2c', '2c 2a', '2c 2c'],
    ));

  test('counts once in a quorum, wherever the budget puts it', () =>
    expectOutputs(
      `byzantine: { budget: 1, may: () => ['x', 'y'] },
      *process({ id }) { yield* net.send(0, 'a'); if (id === 0) return shown(yield* net.quorum(2, {}, { from: [1, 2] })); }`,
      ['1a 2a', '1x 2a', '1y 2a', '1a 2x', '1a 2y'],
    ));

  test('can mislead a handler that decides after its process has returned', async () => {
    const spec = `${traitor('[0, 1]')},
      invariants: { same: ({ processes: [p, q] }) => (p.output ?? q.output) === (q.output ?? p.output) },
      *process() {
        let decided = false;
        yield* onMessage(net, function* ({ message }) { if (!decided) yield* decide(message); decided = true; });
      }`;
    expect(verdictsOf(await check(spec)).same).toBe('violated');
    await expect(check(`${spec}, progress: ['termination']`)).rejects.toThrow(/has returned nothing/);
  });

  test('owes nothing, and cannot crowd out the others', async () => {
    const spec = (wait) => `${traitor("['m']")}, *process() { yield* net.broadcast('m'); ${wait}; }`;
    const waits = ["yield* net.quorum(2, 'm')", "yield* net.quorum(3, 'm')", 'while ((yield* net.next()).from !== 1)'];
    expect(await Promise.all(waits.map((wait) => termination(spec(wait))))).toEqual(['holds', 'violated', 'holds']);
  });

  const taking = (wait) => `*process({ id }) { if (id === 0) return ${wait}; yield* net.close?.() ?? []; }`;
  const two = '(yield* net.next()) + (yield* net.next())';
  test.each([
    ['channels()', "['a', 'b']", two, ['aa', 'ab', 'ba', 'bb']],
    ['timedChannels()', "['a', 'b']", two, ['aa', 'ab', 'ba', 'bb']],
    ['messageBag()', "['a', 'b', 'b']", two, ['ab', 'ba', 'bb']],
    ['messageBag()', "['a', 'b']", "(yield* net.receive(() => true)).join('')", ['', 'a', 'b', 'ab']],
    [
      'lockStep()',
      "[net.exchange('a'), 'b']",
      "(yield* net.exchange('c')).join('') + (yield* net.exchange('c')).length",
      ['c1', 'c2', 'ac1', 'ac2', 'bc1', 'bc2'],
    ],
    [
      "messageRounds(1, ['p'])",
      "['a', 'b'].map((m) => net.round(1).p.broadcast(m))",
      "(yield* net.round(1).p.receive(() => true, { again: true })).join('') + '-' + (yield* net.round(1).p.receive(() => true)).join('')",
      ['-', '-a', '-b', 'a-a', 'b-b'],
    ],
  ])('on %s with %s', (net, may, wait, expected) => expectOutputs(`${traitor(may)}, ${taking(wait)}`, expected, net));

  test('is named in the chart', async () => {
    const { properties } = await check(
      `${traitor("['x']")}, invariants: { never: ({ processes: [p] }) => !p.done },
      *process({ id }) { yield* id === 0 ? net.quorum(2, {}) : net.send([0, 2], 'a'); }`,
      { properties: ['never'] },
    );
    expect(sequenceLines(properties[0].counterexample).join('\n')).toMatch(
      /sends net "a" to p0 and p2\n.*\n.*gets net "a" from p1, sent in step 1\n.*◀─+┤ +gets net "x" from Byzantine p2/,
    );
  });

  test('on a bag is bounded by an assumption', async () => {
    const { coverage } = await check(`${traitor("['a']")}, *process() { yield* net.broadcast('b'); }`, {
      net: 'messageBag()',
    });
    expect(coverage.assumptions).toContain(
      'A Byzantine process gives each process at most one copy on net of each item of its access list.',
    );
  });

  test.each([
    ['identifiedChannels()', '[net.next()]', /goes on to net.next/],
    ['identifiedChannels()', '[[net.send(0, 1)]]', /must return a list/],
    ['identifiedChannels()', '[net.send(5, 1)]', /id of a process, not 5/],
    ["messageRounds(1, ['p', 'q'])", '[1]', /Name its network/],
    ['messageBag({ distinct: true })', '[1]', /"distinct"/],
    ['timedChannels({ turns: true })', '[1]', /"turns"/],
  ])('is refused on %s with %s', (net, may, message) =>
    expect(check(`${traitor(may)}, *process() {}`, { net })).rejects.toThrow(message),
  );
});
