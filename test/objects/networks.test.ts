import { describe, expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

function source(objects, spec) {
  return `export default protocol({}, (_, shared) => {
    const { net, other } = shared({ ${objects} });
    return { processes: 2, ${spec} };
  });`;
}

async function verdicts(objects, spec, options = {}) {
  const result = await checkSource(source(objects, spec), { workers: 1, ...options });
  expect(result.warnings.filter(({ code }) => code === 'unmerged-states')).toEqual([]);
  return verdictsOf(result);
}

/** Expects the outputs that process `who` can give to be exactly `expected`. */
async function expectOutputs(objects, spec, who, expected) {
  const is = (value) => `equals(processes[${who}].output, ${JSON.stringify(value)})`;
  const sometimes = expected.map((value, k) => `s${k}: ({ processes }) => ${is(value)}`);
  const only = `only: ({ processes }) => !processes[${who}].done || ${expected.map(is).join(' || ')}`;
  const properties = ['only', ...expected.map((_, k) => `s${k}`)];
  const found = await verdicts(objects, `${spec}, sometimes: { ${sometimes} }, invariants: { ${only} }`, {
    properties,
  });
  expect(found).toEqual(Object.fromEntries(properties.map((name) => [name, 'holds'])));
}

async function termination(objects, spec) {
  return (await verdicts(objects, `progress: ['termination'], ${spec}`, { properties: ['termination'] })).termination;
}

test('a message on one network does not stand in for an equal one on another', async () => {
  const spec = `processes: 1, *process() {
    yield* net.broadcast(1);
    do yield* other.broadcast(1);
    while (yield* race([function* () { yield* net.next(); }, other.next]));
  }`;
  expect(await termination('net: channels(), other: channels()', spec)).toBe('holds');
});

describe('a bag', () => {
  test('gives one message to only one of two tasks', async () => {
    const spec = 'processes: 1, *process() { yield* net.broadcast(1); yield* parallel([net.next, net.next]); }';
    expect(await termination('net: messageBag()', spec)).toBe('violated');
  });

  test('lets a process that keeps waiting have each whole broadcast', async () => {
    const spec = `*process() {
      yield* net.broadcast(1);
      while ((yield* net.receive(() => true, { again: true })).length < 2);
    }`;
    expect(await termination('net: messageBag()', spec)).toBe('holds');
  });

  test('gives a wait every large enough sub-multiset, with or without its own message', () =>
    expectOutputs(
      'net: messageBag()',
      `processes: 3, *process({ id }) {
        yield* net.broadcast(id === 0 ? 'a' : 'b');
        return (yield* net.receive((got) => got.length >= 2)).join('');
      }`,
      0,
      ['ab', 'bb', 'abb'],
    ));

  test('never takes back what an earlier wait received', () =>
    expectOutputs(
      'net: messageBag()',
      `*process({ id }) {
        yield* net.broadcast(id);
        const first = yield* net.receive((got) => got.length > 0, { again: true });
        return first.join('') + '-' + (yield* net.receive(() => true)).join('');
      }`,
      0,
      ['0-0', '0-01', '1-1', '1-01', '01-01'],
    ));

  test('shows a later wait fewer messages only if asked, and merges equal ones only if asked', () =>
    expectOutputs(
      'net: messageBag({ distinct: true })',
      `*process() {
        yield* net.broadcast('m');
        const first = yield* net.receive((got) => got.length > 0, { afresh: true });
        return first.join('') + '-' + (yield* net.receive(() => true)).join('');
      }`,
      0,
      ['m-', 'm-m'],
    ));

  test('owes a cut copy to nobody, but owes the others to a process that has received one', () =>
    expect(
      termination(
        'net: messageBag(), other: register(false)',
        `processes: 3, crashes: 1, *process({ id }) {
          if (id === 0) return yield* net.broadcast('m');
          if (id === 1) return;
          yield* other.read();
          if ((yield* net.receive(() => true, { again: true })).length === 0) return;
          yield* net.broadcast('m');
          yield* net.next();
        }`,
      ),
    ).resolves.toBe('holds'));

  test.each([
    ['two readings that both let it pass', '[1, 2]', 'holds'],
    ['a reading that may never come', '[2, 3]', 'violated'],
  ])('ends a wait only if it must, with %s', (_, readings, expected) =>
    expect(
      termination(
        `net: messageBag(), other: objectType({ initial: 0, operations: {
          read: (state) => ${readings}.map((response) => ({ state, response })) } })`,
        `anonymous: true, *process() {
          yield* net.broadcast(0);
          yield* net.receiveWith(() => other.read(), (got, reading) => got.length >= reading);
        }`,
      ),
    ).resolves.toBe(expected),
  );

  test.each([
    ['one group', 2, 'holds'],
    ['two groups', 3, 'violated'],
  ])('in groups ends a wait for %s, with a reading: %i messages, %s', (_, needed, expected) =>
    expect(
      termination(
        'net: messageBag({ groupBy: (m) => m % 2 }), other: register(0)',
        `processes: 1, *process() {
          for (const m of [1, 2, 4]) yield* net.broadcast(m);
          yield* net.receiveWith(other.read, (got) => got.length >= ${needed});
        }`,
      ),
    ).resolves.toBe(expected),
  );

  test('lets a cut copy spoil a condition that the other messages satisfy', () =>
    expect(
      termination(
        'net: messageBag()',
        `crashes: 1, *process({ id }) {
          if (id === 1) return yield* net.receive((got) => got.length !== 1);
          yield* atomically(function* () { yield* net.broadcast(0); yield* net.broadcast(0); });
        }`,
      ),
    ).resolves.toBe('violated'));

  test('is dropped once everyone has left it', async () => {
    // Before the broadcast, after it with 0 or with 1 in the bag, and one final state.
    const spec = `processes: 1, *process() {
      const { est } = yield* net.enter(1);
      yield* est.broadcast(yield* withNextStep(choose([0, 1])));
      yield* est.receive(() => true);
    }`;
    const result = await checkSource(source("net: messageRounds(1, ['est'])", spec), { workers: 1, por: false });
    expect(result.states).toBe(4);
  });

  test('of a round past the last is a cut', async () => {
    const spec = `invariants: { safe: () => true }, *process() {
      for (let r = 1; ; r++) yield* (yield* net.enter(r)).est.broadcast(r);
    }`;
    expect((await verdicts("net: messageRounds(2, ['est'], { eager: true })", spec)).safe).toBe('bounded');
  });
});

describe.each(['messageBag()', 'channels()', "channels({ delivery: 'fifo' })", 'timedChannels()'])('%s', (network) => {
  test.each([
    [0, 'holds'],
    [1, 'violated'],
  ])('reaches all or none with %i crashes: %s', async (crashes, expected) => {
    const spec = `processes: 3, crashes: ${crashes},
      leadsTo: { all: [({ processes: p }) => p[1].done, ({ processes: p }) => p[2].done || p[2].crashed] },
      *process({ id }) {
        yield* id === 0 ? net.broadcast('m') : net.next();
        yield* (net.close ?? net.leave)();
      }`;
    expect((await verdicts(`net: ${network}`, spec, { properties: ['all'] })).all).toBe(expected);
  });
});

describe('channels', () => {
  const sendThree = `*process({ id }) {
    let got = '';
    for (const m of ['b', 'a', 'a']) id === 0 ? yield* net.broadcast(m) : (got += yield* net.next());
    yield* net.close();
    return got;
  }`;

  test.each([
    ['unordered', ['baa', 'aba', 'aab']],
    ['fifo', ['baa']],
    ['repeating', ['aaa', 'aab', 'aba', 'abb', 'baa', 'bab', 'bba', 'bbb']],
  ])('deliver as "%s" says', (delivery, expected) =>
    expectOutputs(`net: channels({ delivery: '${delivery}' })`, sendThree, 1, expected),
  );

  test('tell the sender where they are identified', () =>
    expectOutputs(
      'net: identifiedChannels()',
      `processes: 3, *process({ id }) {
        if (id === 0) return yield* net.next();
        yield* net.send(0, 10 * id);
        yield* net.send(id, 'not for p0');
      }`,
      0,
      [
        { from: 1, message: 10 },
        { from: 2, message: 20 },
      ],
    ));

  test.each([
    ['unordered', 2, 'holds'],
    ['lossy', 2, 'violated'],
    ['lossy', Number.POSITIVE_INFINITY, 'bounded'],
    ['lossy-once', Number.POSITIVE_INFINITY, 'violated'],
  ])('that are %s bring two of %d copies: %s', (delivery, copies, expected) =>
    expect(
      termination(
        `net: channels({ delivery: '${delivery}' })`,
        `*process({ id }) {
          if (id === 1) { yield* net.next(); yield* net.next(); return yield* net.close(); }
          yield* net.close();
          yield* decide(0);
          for (let left = ${copies}; left > 0; left--) yield* net.broadcast('m');
        }`,
      ),
    ).resolves.toBe(expected),
  );

  test.each(['repeating', 'lossy', 'lossy-once'])('that are %s starve no message among others', (delivery) =>
    expect(
      termination(
        `net: channels({ delivery: '${delivery}' })`,
        `processes: 1, *process() {
          yield* spawn('send', function* () { for (;;) { yield* net.broadcast('a'); yield* net.broadcast('b'); } });
          while ((yield* net.next()) !== 'b');
        }`,
      ),
    ).resolves.toBe(delivery === 'repeating' ? 'holds' : 'bounded'),
  );

  test.each([
    ['a relay that stops', 'if (m > 0) yield* net.send(0, m - 1)', 'holds'],
    ['a relay that goes on', 'yield* net.send(0, m)', 'violated'],
    [
      'sending for ever to a process that has closed',
      "yield* spawn('t', function* () { for (;;) yield* net.send(1, m); })",
      'violated',
    ],
  ])('judge the quiescence of %s', async (_, handler, expected) => {
    const spec = `eventuallyAlways: { quiescence: net.quiescent }, *process({ id }) {
      if (id === 1) return yield* net.close();
      yield* net.send(0, 2);
      yield* onMessage(net, function* (received) { const m = received.message; ${handler}; });
    }`;
    expect((await verdicts('net: identifiedChannels()', spec)).quiescence).toBe(expected);
  });

  test('that overflow make the verdict bounded', async () => {
    const spec = 'anonymous: true, invariants: { safe: () => true }, *process() { for (;;) yield* net.broadcast(0); }';
    expect((await verdicts('net: channels({ capacity: 2 })', spec)).safe).toBe('bounded');
  });
});

describe('lock-step rounds', () => {
  const twoRounds = (crashes) => `crashes: ${crashes}, *process({ id }) {
    const heard = [(yield* net.exchange(id)).join(''), (yield* net.exchange(id)).join('')];
    yield* net.close();
    return heard.join('-');
  }`;

  test.each([
    ['', 0, ['01-01']],
    ['', 1, ['01-01', '01-0', '0-0']],
    ['{ late: true }', 0, ['01-01', '01-0', '0-01', '0-0']],
  ])('with options "%s" and %i crashes', (options, crashes, expected) =>
    expectOutputs(`net: lockStep(${options})`, twoRounds(crashes), 0, expected),
  );

  test('that may end on n - 1 messages always hold their own', () =>
    expectOutputs(
      'net: lockStep({ late: 1 })',
      "processes: 3, *process({ id }) { return (yield* net.exchange(id)).join(''); }",
      0,
      ['01', '02', '012'],
    ));

  test('go on after a crash', () => expect(termination('net: lockStep()', twoRounds(1))).resolves.toBe('holds'));
});

describe('timed channels', () => {
  // The message and the timer of one tick may come in either order.
  const arrival = `processes: 1, *process() {
    let got = false;
    yield* onMessage(net, () => { got = true; });
    yield* net.broadcast('m');
    for (let ticks = 1; ticks <= 5; ticks++) {
      yield* net.sleep(1);
      if (got) return ticks;
    }
    return 'never';
  }`;

  test.each([
    ['', [1, 2]],
    ['{ delta: 2 }', [1, 2, 3]],
    ['{ late: 2 }', [1, 2, 3, 4]],
    ['{ loss: 1 }', [1, 2, 'never']],
  ])('with options "%s" show a message after these ticks', (options, expected) =>
    expectOutputs(`net: timedChannels(${options})`, arrival, 0, expected),
  );

  // A question (q) and a timer (.) are due in tick 1. The answer (a) and the last timer are due in tick 2.
  const pair = `*process({ id }) {
    let log = '';
    yield* net.sleep(0);
    yield* onMessage(net, function* ([kind, from]) {
      if (from === id) return;
      log += kind;
      if (kind === 'q') yield* net.broadcast(['a', id]);
    });
    yield* net.broadcast(['q', id]);
    for (const _ of [1, 2]) {
      yield* net.sleep(1);
      log += '.';
    }
    yield* net.stopTimer();
    return log;
  }`;

  test.each([false, true])('with turns: %s give a process every order within a tick', async (turns) => {
    for (const who of [0, 1]) {
      await expectOutputs(`net: timedChannels({ turns: ${turns} })`, pair, who, ['q..', '.q.', 'q.a.', '.qa.']);
    }
  });

  test.each([
    [false, 'holds'],
    [true, 'violated'],
  ])('with turns: %s let two processes be amid one tick: %s', async (turns, expected) => {
    const spec = `sometimes: { both: ({ processes }) => processes.every(({ exposed }) => exposed.awake) },
      *process() {
        yield* net.sleep(1);
        yield* expose({ awake: true });
        yield* other.write(1);
        yield* expose({ awake: false });
        yield* net.stopTimer();
      }`;
    expect((await verdicts(`net: timedChannels({ turns: ${turns} }), other: register(0)`, spec)).both).toBe(expected);
  });

  test('bring a message only to those whom it concerns', () =>
    expectOutputs(
      'net: timedChannels({ concerns: (m, id) => m === id })',
      `*process({ id }) {
        if (id === 1) return yield* net.next();
        for (const m of [0, 1]) yield* net.broadcast(m);
        yield* net.close();
      }`,
      1,
      [1],
    ));

  test('rewrite and drop messages in transit', () =>
    expectOutputs(
      'net: timedChannels({ rewrite: (m, by) => (m > by ? m - by : undefined) })',
      `processes: 1, *process() {
        for (const m of [2, 5]) yield* net.broadcast(m);
        yield* net.rewrite(2);
        return yield* net.next();
      }`,
      0,
      [3],
    ));
});

test.each([
  ['', 'holds'],
  ['{ collide: true }', 'violated'],
])('freshTags(%s) differ: %s', async (options, expected) => {
  const spec = `anonymous: true,
    invariants: { differ: ({ processes: [a, b] }) => !a.done || a.output !== b.output },
    *process() { yield* net.broadcast(0); return yield* other.draw(); }`;
  expect((await verdicts(`net: messageBag(), other: freshTags(${options})`, spec)).differ).toBe(expected);
});

test.each([
  ['messageBag()', 'yield* net.receive(() => true); yield* net.receive(() => true);', /has left.*again: true/],
  ['messageBag()', 'yield* net.receive(2);', /Write receive/],
  ['messageRounds(2, [])', '', /names of its phases/],
  ["messageRounds(2, ['a'])", 'yield* net.enter(0);', /A round must be a whole number from 1/],
  ["channels({ delivery: 'lifo' })", '', /lifo/],
  ['channels({ fifo: true })', '', /option of channels/],
  ['channels()', 'yield* net.close(); yield* net.next();', /has closed/],
  ['identifiedChannels()', 'yield* net.send(2, 0);', /id of a process, not 2/],
  ['timedChannels({ delta: 0 })', '', /"delta"/],
])('%s refuses misuse: %s', (network, code, message) =>
  expect(verdicts(`net: ${network}`, `*process() { ${code} }`)).rejects.toThrow(message),
);
