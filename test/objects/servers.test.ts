import { expect, test } from 'vitest';
import { replay } from '../../src/api/replay.js';
import { checkFile, checkSource, protocolFile, reportedFile, verdictsOf } from '../support/protocols.js';

const SERVE = `*serve() {
  const my = yield* self.locals({ value: 0 });
  yield* onMessage(asks, function* ({ from, message }) {
    my.value = message ?? my.value;
    yield* answers.send(from, my.value);
  });
}`;

/** A register that process `home` keeps. */
const remote = ({ serve = SERVE, home = '0', options = '{}', type = 'register(0)' } = {}) => `
  implementation(${type}, { asks: identifiedChannels(), answers: identifiedChannels() }, ({ asks, answers }, self) => ({
    ${serve},
    *write(value) { yield* asks.send(${home}, value); yield* answers.next(); },
    *read() { yield* asks.send(${home}, null); return (yield* answers.next()).message; },
  }), ${options})`;

const source = (object, fields) => `export default protocol({}, (_, shared) => {
  const { r } = shared({ r: ${object} });
  return { ${fields} };
});`;

const checked = (object) => `observed(${object}, { linearizable })`;
const verdicts = async (object, fields) => verdictsOf(await checkSource(source(object, fields)));
const ALL_HOLD = { linearizable: 'holds', termination: 'holds', 'deadlock-free': 'holds' };
const USE = 'if (id === 1) yield* r.write(1); else if (id === 2) yield* r.read();';

test('ABD is linearizable', async () => {
  const result = await checkFile(reportedFile('abd-with-server'), { params: { n: 2, reads: 1 } });
  expect(verdictsOf(result).linearizable).toBe('holds');
});

test.each([
  ['a handler', remote(), 'yield* r.serve();'],
  [
    'a loop',
    remote({
      serve: `*serve(value) { for (;;) {
        const { from, message } = yield* asks.next();
        yield* answers.send(from, (value = message ?? value)); } }`,
    }),
    'yield* r.serve(0);',
  ],
  ['one that starts by itself', remote({ options: '{ autostart: true }' }), ''],
])('a process that only serves, with %s, is not stuck', async (_, object, start) => {
  const fields = `processes: 3, progress: ['termination'], *process({ id }) { ${start} ${USE} }`;
  expect(await verdicts(checked(object), fields)).toMatchObject({ linearizable: 'holds', termination: 'holds' });
});

test('a client that nobody serves is blocked, though its own server is idle', async () => {
  const fields = `processes: 3, *process({ id }) { if (id > 0) yield* r.serve(); ${USE} }`;
  expect((await verdicts(checked(remote()), fields))['deadlock-free']).toBe('violated');
});

test('a server role serves client roles, unless it crashes', async () => {
  const object = checked(remote({ home: "(yield* self.members('home'))[0]" }));
  const fields = `progress: ['termination'], roles: {
    writer: { count: 1, *process() { yield* r.write(1); } },
    reader: { count: 1, *process() { yield* r.read(); } },
    home: { count: 1, server: true, *process() { yield* r.serve(); } } }`;
  expect(await verdicts(object, fields)).toEqual(ALL_HOLD);
  expect((await verdicts(object, `crashes: 1, ${fields}`)).termination).toBe('violated');
});

test('a forgetful server is found out, and its steps are in no call', async () => {
  const object = checked(remote({ serve: SERVE.replace('message ?? my.value', '0') }));
  const fields =
    'processes: 2, *process({ id }) { if (id) { yield* r.write(1); yield* r.read(); } else yield* r.serve(); }';
  const result = await checkFile(protocolFile(source(object, fields)));
  const { steps } = result.properties[0].counterexample;
  expect(steps.map(({ task }) => task ?? '')).toEqual(['', 'r.serve/receive', '', '', 'r.serve/receive', '']);
  expect(steps.flatMap(({ history = [] }) => history.map(({ operation }) => operation))).not.toContain('serve');
  expect((await replay(JSON.parse(JSON.stringify(result)))).runs).toMatchObject([{ fits: true }]);
});

test('one process serves several objects, and those inside another', async () => {
  const pair = `implementation(register(0), { cells: array(2, ${remote()}) }, ({ cells }) => ({
    *serve() { for (const cell of cells) yield* cell.serve(); },
    *write(value) { for (const cell of cells) yield* cell.write(value); },
    read: () => cells[1].read(),
  }))`;
  const fields = `processes: 3, progress: ['termination'], *process({ id }) { yield* r.serve(); ${USE} }`;
  expect(await verdicts(checked(pair), fields)).toEqual(ALL_HOLD);
});

const local = (serve, type = 'register(0)', options = '{}') =>
  `implementation(${type}, { cell: register(0) }, ({ cell }) => ({ read: () => cell.read(), *serve() { ${serve} } }), ${options})`;

test('a server can abandon its own tasks, and what it completes is no progress', async () => {
  const object = local(`yield* abandon(yield* spawn('late', () => cell.write(1)));
    for (;;) { yield* cell.read(); yield* completed(); }`);
  const fields = `processes: 1, progress: ['termination'], *process() { yield* r.serve(); while (!(yield* r.read())); }`;
  expect((await verdicts(object, fields)).termination).toBe('violated');
});

test.each([
  [
    'objectType({ initial: 0, operations: { read: (state) => ({ state }), serve: (state) => ({ state }) } })',
    '{}',
    'violated',
  ],
  ['null', '{}', 'violated'],
  ['null', '{ autostart: false }', 'holds'],
])('with the type %s and %s, that serve is unheard is %s', async (type, options, verdict) => {
  const unheard = 'monitor({ initial: 0, invoke: () => VIOLATED, respond: () => 0 })';
  const object = `observed(${local('yield* cell.read();', type, options)}, { unheard: ${unheard} })`;
  expect((await verdicts(object, 'processes: 1, *process() { yield* r.serve(); }')).unheard).toBe(verdict);
});

const AUTO = '{ autostart: true }';

test.each([
  [remote({ serve: '*raed() {}' }), '', 'Did you mean "read"?'],
  [remote({ serve: '*srve() {}' }), '', 'Did you mean "serve"?'],
  [remote({ serve: 'serve() {}' }), 'yield* r.serve();', 'must be a generator'],
  [remote(), 'yield* r.serve(); yield* r.serve();', 'start that server twice'],
  [remote(), 'r.serve(); yield* r.read();', 'without yield*'],
  [remote({ options: AUTO }), 'yield* r.serve();', 'starts by itself'],
  [remote({ options: '{ autoStart: true }' }), '', 'Did you mean "autostart"?'],
  [`implementation(register(0), {}, () => ({}), ${AUTO})`, '', 'has no *serve()'],
  [remote({ home: "yield* self.members('home')" }), 'yield* r.read();', 'needs a spec with roles'],
  [`unboundedArray(${local('')})`, 'yield* r[0].read();', 'cannot be in an unbounded array'],
  [`contended(${local('')}, { solo: onlyUnderStepContention() })`, '', 'r has a server task'],
  [`capped(${local('')}, 1, null)`, '', 'r has a server task'],
])('mistake %# is refused', async (object, body, message) => {
  await expect(checkSource(source(object, `processes: 1, *process() { ${body} }`))).rejects.toThrow(message);
});
