/** A pass says what it rests on. */
import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

const check = (objects, fields, options = {}) =>
  checkSource(
    `export default protocol({}, (_, shared) => { const o = shared({ ${objects} });
      return { processes: 2, crashes: 1, ${fields} }; });`,
    { workers: 1, ...options },
  );

const FINE = 'invariants: { fine: () => true }';
const TASK = 'task: consensus([0])';
const doing = (code, property = FINE) => `${property}, *process({ id }) { ${code}; return 0; }`;
const ANY = 'yield* o.x.receive(() => true)';
const HANDLE = 'yield* onMessage(o.x, () => {}); yield* o.x.broadcast(id)';

test.each([
  ['messageBag({ distinct: true })', doing(`yield* o.x.broadcast(0); ${ANY}`), [/"distinct"/]],
  [
    'messageBag({ distinct: true })',
    doing('yield* o.x.broadcast(0); yield* o.x.next(); yield* o.x.next()'),
    [/"distinct"/],
  ],
  ['messageBag({ distinct: true })', doing('yield* o.x.broadcast(0); yield* o.x.next()'), []],
  ['messageBag({ distinct: true })', doing(`yield* o.x.broadcast(id); ${ANY}`), []],
  ['messageBag({ groupBy: (m) => m })', doing(`yield* o.x.broadcast(id); ${ANY}`), [/"groupBy"/]],
  ['messageBag({ groupBy: (m) => m })', doing(`yield* o.x.broadcast(0); ${ANY}`), []],
  ['messageBag({ eager: true })', doing('yield* o.x.broadcast(0); yield* o.x.broadcast(1)'), [/"eager"/]],
  ['messageBag({ eager: true })', doing('yield* o.x.broadcast(0); yield* o.x.broadcast(1)', TASK), []],
  ['messageBag()', doing('yield* o.x.receiveWith(() => choose([0]), () => true)'), [/receiveWith/]],
  ['timedChannels({ turns: true })', doing(HANDLE), [/"turns"/, /delta=1, loss=0 and late=0/]],
  ['timedChannels({ concerns: (m, id) => m === id })', doing(HANDLE), [/"concerns"/, /delta=1/]],
  ['timedChannels({ concerns: () => true })', doing(HANDLE), [/delta=1/]],
  ['freshTags()', doing('yield* o.x.draw()'), [/never collide/]],
  ['detectors.aOmega()', doing('yield* o.x.query()'), []],
  ['detectors.aOmega({ settled: true })', doing('yield* o.x.query()'), [/right from the start/]],
  ['detectors.count({ min: 1 })', doing('yield* o.x.query()'), [/never answers below 1/]],
  ["detectors.aSigma({ kind: 'majority' })", doing('yield* o.x.query()'), [/"majority"/]],
  ['channels()', `crashes: 0, ${doing('yield* o.x.broadcast(0)')}`, [/safety is checked for runs with no crash/]],
  ['detectors.aOmega()', `crashes: 0, ${doing('', "progress: ['wait-free']")}`, [/"wait-free" .* no crash/]],
  ['register(0)', `crashes: 0, ${doing('yield* o.x.read()')}`, []],
])('the assumptions of %s, case %#', async (type, fields, expected) => {
  const { coverage } = await check(`x: ${type}`, fields);
  expect(coverage.assumptions).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test.each([
  ["channels({ delivery: 'lossy' })", 'yield* o.x.broadcast(0); yield* o.x.broadcast(0)', 'bounded'],
  ["channels({ delivery: 'lossy-once' })", 'yield* o.x.broadcast(0); yield* o.x.broadcast(0)', 'bounded'],
  ["channels({ delivery: 'lossy' })", 'yield* o.x.broadcast(0); yield* o.x.broadcast(1)', 'holds'],
  ["channels({ delivery: 'repeating' })", 'yield* o.x.broadcast(0); yield* o.x.broadcast(0)', 'holds'],
  ['detectors.hSigma({ labels: 1 })', 'if (id === 0) yield* o.x.query()', 'bounded'],
])('%s, where a process does %s: %s', async (type, code, expected) => {
  expect(verdictsOf(await check(`x: ${type}`, doing(code), { properties: ['fine'] })).fine).toBe(expected);
});

test('a wait that needs two groups still ends', async () => {
  const fields = doing(
    'yield* o.x.broadcast(id); yield* o.x.receive((got) => got.length === 2)',
    'invariants: { stuck: ({ processes }) => !processes[0].done }',
  );
  expect(verdictsOf(await check('x: messageBag({ groupBy: (m) => m })', fields)).stuck).toBe('violated');
});

test('quiescence cannot be read where copies are held back', async () => {
  const fields = doing(HANDLE, 'eventuallyAlways: { quiet: o.x.quiescent }');
  await expect(check('x: timedChannels({ concerns: (m, id) => m === id })', fields)).rejects.toThrow(/"concerns"/);
});

const limited = (limits) => `failureDetector({ outputs: () => [0], allows: () => true, limits: ${limits} })`;
const FLICKERS = `objectType({ ...(register(false)), stabilize: (on) => [{ state: !on }], isStable: (on) => on })`;

test.each([
  [limited('() => []'), /^no-fair-run No fair run exists/],
  [FLICKERS, /^no-fair-run No fair run exists/],
  [limited('({ correct }) => (correct.length === 2 ? [0] : [])'), /^no-fair-crash No fair run has a crash,/],
  [limited('({ correct, idOf }) => correct.map(idOf).filter((id) => id === 1)'), /has a crash of p1,/],
  ["detectors.aSigma({ kind: 'two-full' })", /^no-fair-crash/],
  ['objectType({ ...(register(0)), onCrash: () => [] })', /^no-fair-crash/],
  ['detectors.omega()', /^$/],
])('a pass under %s says which fair runs are missing', async (type, expected) => {
  const { warnings } = await check(`x: ${type}`, doing('', "progress: ['termination']"));
  expect(warnings.map(({ code, message }) => `${code} ${message}`).join()).toMatch(expected);
});
