import { expect, onTestFailed, test } from 'vitest';
import { checkInstance } from '../src/analyze/check/check.js';
import { compile } from '../src/load/compile.js';
import { buildFairGraph } from './reference/fair-graph.js';
import { isFairViolation, judgeLiveness } from './reference/fair-verdicts.js';
import { seeds } from './reference/random.js';
import { randomSystem, sourceOf } from './reference/random-fair.js';
import { protocolFile } from './support/protocols.js';

const PROGRESS = ['wait-free', 'lock-free', 'obstruction-free', 'termination'];

/** Most systems meet every condition or none, so two seeds in three look for one that tells definitions apart. */
function systemFor(seed) {
  const tells = [
    () => true,
    (graph) => new Set(PROGRESS.map((name) => judgeLiveness(graph, name))).size > 1,
    (graph) => {
      const under = (fairness) => judgeLiveness({ ...graph, system: { ...graph.system, fairness } }, 'termination');
      return under('weak') !== under('strong');
    },
  ][seed % 3];
  for (let attempt = 1000 * seed; ; attempt++) {
    const graph = buildFairGraph(randomSystem(attempt));
    if (graph.nodes.length <= 300 && tells(graph)) return graph;
  }
}

test.each(seeds(60))('a random looping system gets the liveness verdicts of the reference (seed %i)', async (seed) => {
  const graph = systemFor(seed);
  const { system } = graph;
  const source = sourceOf(system);
  onTestFailed(() => console.error(source));
  const names = system.temporal ? [...PROGRESS, 'settles', 'answers'] : PROGRESS;
  const expected = names.map((name) => `${name} ${judgeLiveness(graph, name)}`);
  const program = await compile(protocolFile(source));
  for (const symmetry of system.anonymous ? [true, false] : [false]) {
    const { properties } = await checkInstance({ program }, { workers: 1, symmetry, properties: names });
    expect(properties.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual(expected);
    for (const { name, counterexample } of properties.filter(({ verdict }) => verdict === 'violated')) {
      expect(isFairViolation(graph, name, counterexample), `${name}: ${JSON.stringify(counterexample)}`).toBe(true);
    }
  }
});
