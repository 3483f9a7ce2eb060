import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFailed, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { compile } from '../../src/load/compile.js';
import { protocolFile, scratch } from '../support/protocols.js';
import { expectAgreement } from './compare.js';
import { seeds } from './random.js';
import { randomProtocol } from './random-protocol.js';
import { demonstrates } from './replay.js';
import { runTrial } from './trials.js';
import { judge } from './verdicts.js';

const QUICK = {
  systems: 14,
  networks: 8,
  roles: 5,
  servers: 2,
  loops: 16,
  twins: 10,
  grammar: 30,
  tasks: 6,
  values: 24,
};

describe.each(Object.entries(QUICK))('the reference agrees on random %s', (kind, count) => {
  test.each(seeds(count))('seed %i', async (seed) => {
    const file = join(scratch, `${kind}-${seed}.ts`);
    const write = (text) => {
      writeFileSync(file, text);
      return file;
    };
    const outcomes = [];
    onTestFailed(() => console.error(`To get the file: npm run fuzz -- --kind ${kind} --seed ${seed} --minutes 0`));
    await runTrial(kind, seed, { write, tell: (outcome) => outcomes.push(outcome) });
    expect(['compared', 'refused']).toContain(outcomes.at(-1));
  });
});

async function prepare(seed) {
  const { generator, graph } = randomProtocol(seed);
  onTestFailed(() => console.error(generator));
  const program = await compile(protocolFile(generator));
  const check = (options) => checkInstance({ program }, { workers: 1, por: false, ...options });
  return { graph, expected: judge(graph), check };
}

describe('a random protocol', () => {
  test.each(seeds(8))('gets the same result with a constant hash (seed %i)', async (seed) => {
    const { check } = await prepare(seed);
    const stress = { symmetry: seed % 2 === 0, eager: seed % 4 < 2, constantHash: true };
    expect(await check(stress)).toEqual(await check({ symmetry: stress.symmetry }));
  });

  test.each(seeds(4))('gets the same result from the archive (seed %i)', async (seed) => {
    const { check } = await prepare(seed + 500_000);
    const options = { symmetry: seed % 2 === 0, por: seed % 4 === 3, eager: seed % 4 > 1 };
    expect(await check({ ...options, cramped: true, constantHash: seed % 8 < 3 })).toEqual(await check(options));
  });

  test.each(seeds(10))('gets the same verdicts with every reduction on (seed %i)', async (seed) => {
    const { graph, expected, check } = await prepare(seed + 200_000);
    const { coverage } = await check({});
    // A reduction may be used for one property and not for all, so each is also checked alone.
    for (const properties of [undefined, ...Object.keys(expected).map((name) => [name])]) {
      const result = await check({ por: true, symmetry: seed % 2 === 0, properties });
      expectAgreement(result, graph, { expected, names: properties, shortest: false });
      if (result.complete) expect(result.coverage.bounds).toEqual(coverage.bounds);
    }
  });

  test.each(seeds(8))('gets no false verdict from a search that stops early (seed %i)', async (seed) => {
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

  test.each(seeds(3))('gets no false verdict from looks at its first levels (seed %i)', async (seed) => {
    const { graph, expected, check } = await prepare(seed + 600_000);
    for (const name of Object.keys(expected)) {
      const result = await check({ properties: [name], firstLook: 1 + (seed % 7), por: seed % 2 === 0 });
      const { verdict, counterexample } = result.properties.find((one) => one.name === name);
      expect(verdict, name).toBe(expected[name].verdict);
      if (counterexample) expect(demonstrates(graph, name, counterexample), name).toBe(true);
    }
  });

  test.each(seeds(4))('gets one and the same result from 1, 2 and 3 workers (seed %i)', async (seed) => {
    const { graph, expected, check } = await prepare(seed + 400_000);
    const options = { symmetry: seed % 2 === 0, constantHash: seed % 4 < 2, eager: true, cramped: seed % 3 > 0 };
    const alone = await check(options);
    expectAgreement(alone, graph, { expected });
    for (const workers of [2, 3]) expect(await check({ ...options, workers })).toEqual(alone);
    const limited = { ...options, maxStates: Math.ceil(alone.states / 2) };
    expect(await check({ ...limited, workers: 2 + (seed % 2) })).toEqual(await check(limited));
  });
});
