/** Detectors and emulations as the checker sees them. */
import { describe, expect, test } from 'vitest';
import { axioms, detectors, failureDetector } from '../../src/authoring.js';
import { checkFile, checkSource, verdictsOf } from '../support/protocols.js';

const system = (objects, fields) => `export default protocol({}, (_, shared) => {
  const { D, out } = shared({ ${objects} });
  return { processes: 2, crashes: 1, ${fields} };
});`;
const verdictOf = async (source, property) =>
  verdictsOf(await checkSource(source, { properties: [property], workers: 1 }))[property];

describe('a wait on an output that keeps varying', () => {
  const waiting = (condition) =>
    system(
      'D: detectors.psi({ l: 2 })',
      `anonymous: true, progress: ['termination'], process: () => atomically(function* () {
        const count = yield* D.query();
        yield* until(() => ${condition});
      })`,
    );

  test('may last for ever if one output fails it', async () => {
    expect(await verdictOf(waiting('count === 1'), 'termination')).toBe('violated');
  });

  test('ends if every output passes it', async () => {
    expect(await verdictOf(waiting('count <= 2'), 'termination')).toBe('holds');
  });
});

describe('a safety check', () => {
  const states = async (detector) => {
    const source = system(`D: ${detector}`, 'invariants: { any: () => true }, *process() { yield* D.query(); }');
    return (await checkSource(source, { properties: ['any'], por: false, workers: 1 })).states;
  };

  test('has no crash and no stabilization unless the class can tell', async () => {
    expect(await states('detectors.omega()')).toBe(4);
    // Either process may also be crashed, before or after its query.
    expect(await states('detectors.psi()')).toBe(4 + 2 * 4);
  });

  test('sees stabilization if the detector is watched', async () => {
    const source = system(
      'D: detectors.omega({ watched: true })',
      `sometimes: { stable: ({ processes }) => processes[0].output === true },
       *process() { return yield* D.hasStabilized(); }`,
    );
    expect(await verdictOf(source, 'stable')).toBe('holds');
  });
});

describe('an emulation', () => {
  const copying = (detector, target) =>
    system(
      `D: detectors.${detector}, out: emulated(axioms.${target}())`,
      `eventuallyAlways: { axioms: out.all }, *process() { for (;;) yield* out.set(yield* D.query()); }`,
    );

  test.each([
    ['perfect()', 'perfect', 'holds'],
    ['eventuallyPerfect()', 'eventuallyPerfect', 'holds'],
    ['eventuallyPerfect()', 'perfect', 'violated'],
    ['psi()', 'ap', 'holds'],
    ['count()', 'ap', 'violated'],
    ['diamondHP({ copies: 1 })', 'sigma', 'violated'],
    ['aSigma({ labels: 1 })', 'aSigma', 'bounded'],
    ["aSigma({ labels: 1, kind: 'unsafe' })", 'aSigma', 'violated'],
    ['aSigmaPrime({ atoms: 0, polled: true })', 'aSigmaPrime', 'bounded'],
    ["aSigmaPrime({ atoms: 0, kind: 'unsafe', polled: true })", 'aSigmaPrime', 'violated'],
  ])('that copies %s is judged against %s: %s', async (detector, target, verdict) => {
    expect(await verdictOf(copying(detector, target), 'axioms')).toBe(verdict);
  });

  const modules = (ids, outputs) => outputs.map((output, k) => ({ id: ids[k], output }));
  const leads = (quantity) => ({ leader: true, quantity });

  test.each([
    ['omega', [0, 1], [2, 2]],
    ['omega', [0, 1], [0, 1]],
    ['aOmega', [0, 0], [false, false]],
    ['aOmegaPrime', [0, 0], [leads(2), leads(1)]],
    ['aOmegaPrime', [0], [{ leader: false, quantity: 0 }]],
    ['hOmega', [0, 0], Array(2).fill({ leader: 0, multiplicity: 1 })],
    ['xi', [1], [[0, 1]]],
    ['ap', [0], [2]],
    ['perfect', [0], [[]]],
    ['diamondHP', [0, 0], [[0], [0]]],
    ['sigma', [0], [[0, 1]]],
    ['aSigma', [0], [[[0, 2]]]],
    ['aSigmaPrime', [0], [{ label: [], quorums: [[[0]]] }]],
    ['hSigma', [0], [{ labels: [], quora: [[0, [0]]] }]],
  ])('of %s with correct ids %j cannot end on %j', (name, ids, outputs) => {
    expect(axioms[name]().eventual(modules(ids, outputs), [3])).toBe(false);
  });

  test('may not raise a size, drop a label or repeat one', () => {
    const { follows } = axioms.aSigma();
    const pair = (size) => [[0, size]];
    expect(follows(pair(1), pair(2))).toBe(true);
    expect([follows(pair(2), pair(1)), follows([], pair(1)), follows([...pair(1), ...pair(2)])]).not.toContain(true);
  });
});

describe('bad use', () => {
  test.each([
    [() => detectors.omega({ setled: true }), /setled/],
    [() => detectors.psi({ l: 0 }), /"l" .* from 1/],
    [() => detectors.c(), /need a "max"/],
    [() => detectors.ck({ max: 2 }), /"k"/],
    [() => detectors.hSigma({ kind: 'all' }), /"kind"/],
    [() => failureDetector({ outputs: () => [] }), /two functions/],
  ])('%s is refused', (declare, message) => expect(declare).toThrow(message));

  test.each([
    ['detectors.omega()', 'query', /anonymous/],
    ['detectors.aOmega()', 'hasStabilized', /watched/],
    ['failureDetector({ outputs: ({ correct }) => [correct.length], allows: () => true })', 'query', /foresees/],
  ])('%s.%s() is an error in an anonymous protocol', async (detector, operation, message) => {
    const source = system(`D: ${detector}`, `anonymous: true, *process() { yield* D.${operation}(); }`);
    await expect(checkSource(source, { workers: 1 })).rejects.toThrow(message);
  });
});

test.each([
  ['leaders/from-a-omega', { n: 2, crashes: 1 }],
  ['homonymous/consensus-majority', { n: 2, rounds: 1, coord: false, oracle: 'settled', slack: 0 }],
  ['homonymous/ap-to-h-sigma', { n: 2, crashes: 1, undercount: true }],
  ['broadcast/rb-basic', { n: 2, crashes: 1 }],
])('%s has the same verdicts without symmetry', async (id, params) => {
  const verdicts = async (symmetry) => verdictsOf(await checkFile(id, { params, symmetry, workers: 1 }));
  expect(await verdicts(false)).toEqual(await verdicts(true));
});
