import { expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { catalogIds } from '../../src/load/catalog.js';
import { compile } from '../../src/load/compile.js';
import { packagePath } from '../../src/package.js';
import { checkSource, verdictsOf } from '../support/protocols.js';

/** Small instances in which two processes start alike, so that symmetry has something to merge. */
const INSTANCES = {
  'anonymous/bitwise-consensus': { n: 3, inputs: '1,1,2' },
  'anonymous/brs-one-all': { inputs: '0,0', rounds: 2 },
  'anonymous/brs-repeated': { n: 3, inputs: '0,0,1', regs: 1, rounds: 2, instances: 1 },
  'anonymous/brs-set-agreement': { n: 3, inputs: '0,0,1', regs: 1, rounds: 2 },
  'anonymous/brs-x-obstruction-free': { inputs: '0,0', k: 2, x: 2, rounds: 2 },
  'anonymous/c-consensus': { inputs: '0,0', maxd: 1, safeAgreement: 'axioms' },
  'anonymous/c-extraction': { depth: 2 },
  'anonymous/circular-race-consensus': { n: 3, inputs: '0,0,1', track: 1, laps: 1 },
  'anonymous/ck-simultaneous-consensus': { inputs: '01,01', maxd: 1, crashes: 0 },
  'anonymous/idempotent-universal': { type: 'fetch-inc' },
  'anonymous/janus': { window: 1 },
  'anonymous/janus-adopt-commit': { window: 1 },
  'anonymous/janus-homonyms': { n: 3, inputs: '0,0,1', rounds: 1 },
  'anonymous/race-consensus': { rounds: 2 },
  'anonymous/safe-agreement': { iterations: 2 },
  'anonymous/snapshot-lock-free': { m: 1, work: 'U01 S|U01 S' },
  'anonymous/snapshot-wait-free': { m: 1, work: 'U01|U01', counter: 'atomic' },
  'anonymous/weak-counter': { ops: 1 },
  'anonymous/weak-counter-lock-free': { ops: 1 },
  'solo-fast/interval-consensus': { regs: 1 },
  'solo-fast/value-splitter-perm': {},
  'solo-fast/value-splitter-sqrt': { regs: 2 },
};

test('every anonymous protocol has an instance here', () => {
  expect(catalogIds().filter((id) => id.startsWith('anonymous/') && !(id in INSTANCES))).toEqual([]);
});

test.each(Object.entries(INSTANCES))('%s has the same verdicts without symmetry', async (id, params) => {
  const program = await compile(id);
  const [reduced, plain] = [
    await checkInstance({ program, params }, { workers: 1, por: false }),
    await checkInstance({ program, params }, { workers: 1, por: false, symmetry: false }),
  ];
  expect(verdictsOf(reduced)).toEqual(verdictsOf(plain));
  expect(reduced.states).toBeLessThan(plain.states);
  expect(reduced.warnings?.map(({ code }) => code) ?? []).not.toContain('unmerged-states');
});

test('of three callers of a splitter at most one stops, and not all go one way', async () => {
  const result =
    await checkSource(`import { splitter } from ${JSON.stringify(packagePath('protocols/parts/splitter.ts'))};
    const atMost = (k, way) => ({ processes }) => processes.filter((p) => p.output === way).length <= k;
    export default protocol({}, (_, shared) => {
      const { s } = shared({ s: splitter() });
      return { processes: 3, *process() { return yield* s.split(); },
        invariants: { stop: atMost(1, 'stop'), right: atMost(2, 'right'),
          down: atMost(2, 'down'), none: atMost(0, 'stop') } };
    });`);
  expect(verdictsOf(result)).toEqual({ stop: 'holds', right: 'holds', down: 'holds', none: 'violated' });
});
