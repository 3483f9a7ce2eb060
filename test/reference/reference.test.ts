import { expect, test } from 'vitest';
import { checkFile, example } from '../support/protocols.js';
import { FAILED, protocol, register } from './api/index.js';
import { expectAgreement } from './compare.js';
import { buildGraph } from './graph.js';
import { loadPlain } from './load.js';
import { demonstrates } from './replay.js';
import { countOrbits, judge, outputsOf } from './verdicts.js';

test('three processes that each read once have 8 configurations in 4 orbits', () => {
  const graph = buildGraph(
    protocol({}, (_, shared) => {
      const { r } = shared({ r: register(0) });
      return { processes: 3, anonymous: true, process: () => r.read()[Symbol.iterator]() };
    }),
  );
  expect([graph.nodes.length, countOrbits(graph)]).toEqual([8, 4]);
});

function readsAfterFailedWrite(mode) {
  const writer = protocol({}, (_, shared) => {
    const { r } = shared({ r: register(0) });
    return {
      processes: 1,
      faults: [{ mode, objects: [r], budget: 1 }],
      *process() {
        if ((yield* r.write(1)) !== FAILED) return 'written';
        return [yield* r.read(), yield* r.read()].map((value) => (value === FAILED ? '-' : value)).join('');
      },
    };
  });
  return outputsOf(buildGraph(writer)).sort();
}

test('an omitted write may take effect late, and only once; a crash is for good', () => {
  expect(readsAfterFailedWrite('omission')).toEqual(['--', '-0', '-1', '0-', '00', '01', '1-', '11', 'written']);
  expect(readsAfterFailedWrite('crash')).toEqual(['--', 'written']);
});

test.each([
  ['test-and-set', { n: 2 }, 'holds'],
  ['test-and-set', { n: 3 }, 'violated'],
  ['consensus-chain', { n: 2, f: 1 }, 'holds'],
  ['consensus-chain', { n: 2, f: 2 }, 'violated'],
])('%s at %o: agreement %s, and the checker says the same', async (name, params, verdict) => {
  const graph = buildGraph(loadPlain(example(name)), { params });
  expect(judge(graph).agreement.verdict).toBe(verdict);
  expectAgreement(await checkFile(example(name), { params, workers: 1 }), graph);
});

test('a counterexample with a wrong process or a missing step does not replay', async () => {
  const params = { n: 3 };
  const graph = buildGraph(loadPlain(example('test-and-set')), { params });
  const run = (await checkFile(example('test-and-set'), { params, workers: 1 })).properties[0].counterexample;
  const renamed = run.steps.map((step) => ({ ...step, process: (step.process + 1) % 3 }));
  expect(demonstrates(graph, 'agreement', run)).toBe(true);
  expect(demonstrates(graph, 'agreement', { ...run, steps: renamed })).toBe(false);
  expect(demonstrates(graph, 'agreement', { ...run, steps: run.steps.slice(0, -1) })).toBe(false);
});
