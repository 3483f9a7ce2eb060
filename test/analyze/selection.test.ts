/** A verdict does not depend on which other properties are checked. */
import { expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { compile } from '../../src/load/compile.js';
import { protocolFile, verdictsOf } from '../support/protocols.js';

const NEVER_TRUE = 'invariants: { it: ({ processes }) => processes.every(({ output }) => output !== true) }';
const LABELLED = "invariants: { it: ({ processes: [p] }) => p.done || p.at === 'here' }";
const LABEL = "*process() { yield* label('here'); yield* o.x.query(); }";

test.each([
  [
    'an answer that only stabilizing gives',
    `x: objectType({ ...(register(false)), stabilize: (on) => (on ? [] : [{ state: true }]), isStable: (on) => on })`,
    `${NEVER_TRUE}, *process() { return yield* o.x.read(); }`,
  ],
  [
    'a type that wrongly says that it hides crashes',
    'x: objectType({ ...(register(false)), onCrash: () => ({ state: true }), hidesCrashes: true })',
    `crashes: 1, ${NEVER_TRUE}, *process() { return yield* o.x.read(); }`,
  ],
  [
    'a detector that wrongly says so',
    'x: failureDetector({ outputs: ({ alive }) => [alive.length < 2], allows: () => true, hidesCrashes: true })',
    `crashes: 1, ${NEVER_TRUE}, *process() { return yield* o.x.query(); }`,
  ],
  [
    'a detector whose history drifts',
    `x: failureDetector({ history: false, outputs: ({ history }) => [history], allows: () => true,
      drift: ({ history }) => (history ? [] : [true]) })`,
    `${NEVER_TRUE}, *process() { return yield* o.x.query(); }`,
  ],
  [
    'a built-in detector with one more operation',
    `x: objectType({ ...(detectors.omega()), operations: { peek: (state) => ({ state, response: state.stable }) }, readOnly: [] })`,
    `${NEVER_TRUE}, *process() { return yield* o.x.peek(); }`,
  ],
  [
    'the state of a built-in detector',
    'x: detectors.omega()',
    'invariants: { it: ({ state }) => !state(o.x).stable }, *process() { yield* o.x.query(); }',
  ],
  ['a label that a crash ends, under a detector', 'x: detectors.omega()', `crashes: 1, ${LABELLED}, ${LABEL}`],
  [
    'a label that a crash ends, beside a property of fair runs',
    'x: objectType({ initial: 0, operations: { query: (state) => ({ state }) } })',
    `crashes: 1, eventuallyAlways: { other: () => true }, ${LABELLED}, ${LABEL}`,
  ],
  [
    'a label that a failed try ends',
    'x: detectors.aOmega(), bag: messageBag()',
    `${LABELLED}, *process() { yield* label('here'); yield* o.bag.receiveWith(o.x.query, (_, leader) => leader); }`,
  ],
  [
    'a failed try that changes an object',
    'x: testAndSet(), bag: messageBag()',
    `${NEVER_TRUE}, *process() { yield* o.bag.receiveWith(() => o.x.testAndSet(), (_, old) => old); return true; }`,
  ],
  [
    'a label that opens a call of a workload',
    `x: implementation(null, { r: register(0) }, ({ r }) => ({
      *a() { yield* label('here'); yield* r.read(); }, *b() { yield* r.read(); } }))`,
    `invariants: { it: ({ processes: [p] }) => p.at !== 'here' }, *process() { yield* runAny(o.x, [['a'], ['b']]); }`,
  ],
  [
    'an exposure that opens a call of a workload',
    `x: implementation(null, { r: register(0) }, ({ r }) => ({
      *a() { yield* expose({ busy: true }); yield* r.read(); yield* expose({ busy: false }); }, *b() { yield* r.read(); } }))`,
    `invariants: { it: ({ processes: [p] }) => !p.exposed.busy }, *process() { yield* runAny(o.x, [['a'], ['b']]); }`,
  ],
  [
    'a solo run past a cut',
    'x: register(0)',
    `progress: ['obstruction-free'], obstruction: { pastCut: 1 }, ${NEVER_TRUE},
     *process() { yield* o.x.read(); yield* cut('far'); return true; }`,
  ],
  [
    'a deadlock after a crash',
    'x: register(0)',
    `crashes: 1, eventuallyAlways: { other: () => true }, *process({ id }) {
      if (id === 0) return yield* o.x.write(1);
      yield* atomically(function* () { const v = yield* o.x.read(); yield* until(() => v === 1); }); }`,
    'deadlock-free',
  ],
])('%s shows alone as among all properties', async (_, objects, fields, name = 'it') => {
  const program = await compile(
    protocolFile(`export default protocol({}, (_, shared) => { const o = shared({ ${objects} });
      return { processes: 2, ${fields} }; });`),
  );
  for (const properties of [[name], undefined]) {
    expect(verdictsOf(await checkInstance({ program }, { workers: 1, properties }))[name]).toBe('violated');
  }
});
