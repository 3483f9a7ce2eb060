import { describe, expect, onTestFailed, test } from 'vitest';
import { checkInstance } from '../src/analyze/check/check.js';
import { compile } from '../src/load/compile.js';
import { expectAgreement } from './reference/compare.js';
import { seeds } from './reference/random.js';
import { randomProtocol } from './reference/random-protocol.js';
import { demonstrates } from './reference/replay.js';
import { countOrbits, judge } from './reference/verdicts.js';

async function prepare(seed) {
  const { generator, automaton, source, graph } = randomProtocol(seed);
  onTestFailed(() => console.error(source));
  const checker = async (file) => {
    const program = await compile(file);
    return (options) => checkInstance({ program }, { workers: 1, por: false, ...options });
  };
  return { graph, expected: judge(graph), check: await checker(generator), checkAutomaton: await checker(automaton) };
}

describe('a random protocol', () => {
  test.each(seeds(50))('gets the verdicts, lengths and counts of the reference (seed %i)', async (seed) => {
    const { graph, expected, check, checkAutomaton } = await prepare(seed);
    for (const symmetry of [false, true]) {
      const result = await check({ symmetry });
      const explicit = await checkAutomaton({ symmetry, eager: true });
      expectAgreement(result, graph, expected);
      expectAgreement(explicit, graph, expected);
      expect(result.warnings.filter(({ code }) => code === 'unmerged-states')).toEqual([]);
      expect(result.states).toBe(explicit.states);
      // The two keep different records of parked calls.
      if (graph.spec.faults) continue;
      expect(result.states).toBe(symmetry ? countOrbits(graph) : graph.nodes.length);
      expect(result.depth).toBe(graph.nodes.at(-1).depth);
    }
    const stress = { symmetry: seed % 2 === 0, eager: seed % 4 < 2, constantHash: true };
    expect(await check(stress)).toEqual(await check({ symmetry: stress.symmetry }));
  });

  test.each(seeds(10))('gets the same verdict for a property that is checked alone (seed %i)', async (seed) => {
    const { graph, expected, check } = await prepare(seed + 100_000);
    for (const [name, judgement] of Object.entries(expected)) {
      expectAgreement(await check({ properties: [name] }), graph, { [name]: judgement });
    }
  });

  test.each(seeds(20))('gets the same verdicts with every reduction on (seed %i)', async (seed) => {
    const { graph, expected, check } = await prepare(seed + 200_000);
    const { coverage } = await check({});
    // A reduction may be used for one property and not for all, so each is also checked alone.
    for (const properties of [undefined, ...Object.keys(expected).map((name) => [name])]) {
      const result = await check({ por: true, symmetry: seed % 2 === 0, properties });
      expect(result.properties.map(({ name }) => name).sort()).toEqual(properties ?? Object.keys(expected).sort());
      if (result.complete) expect(result.coverage.bounds).toEqual(coverage.bounds);
      for (const { name, verdict, counterexample, witness, worstCaseSteps } of result.properties) {
        const run = counterexample ?? witness;
        expect([name, verdict, worstCaseSteps]).toEqual([name, expected[name].verdict, expected[name].worstCaseSteps]);
        if (run) expect(demonstrates(graph, name, run), name).toBe(true);
      }
    }
  });

  test.each(seeds(12))('gets no false verdict from a search that stops early (seed %i)', async (seed) => {
    const { graph, expected, check } = await prepare(seed + 300_000);
    const { states } = await check({});
    for (const maxStates of new Set([1, Math.ceil(states / 3), Math.max(1, states - 1), states])) {
      const result = await check({ maxStates });
      expect(result.complete).toBe(maxStates === states);
      expect(result.states).toBeLessThanOrEqual(maxStates);
      for (const { name, verdict, counterexample, witness } of result.properties) {
        const run = counterexample ?? witness;
        expect(verdict, name).toBe(run || result.complete ? expected[name].verdict : 'incomplete');
        if (run) expect(demonstrates(graph, name, run), name).toBe(true);
      }
    }
  });

  test.each(seeds(4))('gets one and the same result from 1, 2 and 3 workers (seed %i)', async (seed) => {
    const { graph, expected, check } = await prepare(seed + 400_000);
    const options = { symmetry: seed % 2 === 0, constantHash: seed % 4 < 2, eager: true };
    const alone = await check(options);
    expectAgreement(alone, graph, expected);
    for (const workers of [2, 3]) expect(await check({ ...options, workers })).toEqual(alone);
    const limited = { ...options, maxStates: Math.ceil(alone.states / 2) };
    expect(await check({ ...limited, workers: 2 + (seed % 2) })).toEqual(await check(limited));
  });
});
