/**
 * The kinds of random protocol. Each trial draws one from a seed, and throws if the checker differs from the
 * reference. It gets `write(text)`, which gives a file, and `tell(outcome, reason)`, which keeps count.
 */
import assert from 'node:assert/strict';
import { checkInstance } from '../../src/analyze/check/check.js';
import { compile } from '../../src/load/compile.js';
import { expectAgreement, expectCounts, expectOutputs, expectSoundKeys } from './compare.js';
import { drawSystem } from './draw.js';
import { expectEndings } from './endings.js';
import { Mistake, Skipped } from './errors.js';
import { withImports } from './load.js';
import { expectPlainTraitors } from './plain-traitors.js';
import { randomSource } from './random.js';
import { randomLoops } from './random-fair.js';
import { NETWORKS } from './random-networks.js';
import { programText, randomProgram } from './random-program.js';
import { randomProtocol } from './random-protocol.js';
import { ROLES } from './random-roles.js';
import { SERVERS } from './random-servers.js';
import { SYSTEMS } from './random-system.js';
import { randomValues } from './random-values.js';
import { countOrbits, judge, outputsOf } from './verdicts.js';

/** What the manual lets the checker refuse. Any other error is a difference. */
const REFUSALS = {
  'corruption that must be explicit': /Set explicit: true/,
  'late effects in an unbounded array': /which an unbounded array cannot take/,
  'a prelude that blocks': /before its first step/,
  'a fault on an object that takes steps': /cannot be given faults/,
};

async function checkerOf(file) {
  const program = await compile(file);
  return async (options) => {
    try {
      const result = await checkInstance({ program }, { workers: 1, maxStates: 100_000, timeout: 20, ...options });
      if (result.stopped?.reason === 'timeout') throw new Skipped('a check took over 20 s');
      return result;
    } catch (error) {
      if (error instanceof Skipped) throw error;
      error.message = `With ${JSON.stringify(options)}: ${error.message}`;
      throw error;
    }
  };
}

/** Where the members of a role are told apart, symmetry may be refused. */
const orWithoutSymmetry = (check, tell) => (options) =>
  check(options).catch((error) => {
    const isRefusal =
      error.code === 'protocol' &&
      /is interchangeable, but|is not symmetric|symmetry cannot rename/.test(error.message);
    if (!isRefusal || options.symmetry === false) throw error;
    tell('refused symmetry');
    return check({ ...options, symmetry: false });
  });

/** Checks with each set of options, and compares. */
async function compareAll(check, graph, optionSets) {
  const expected = judge(graph);
  const results = [];
  for (const options of optionSets(Object.keys(expected))) {
    results.push(await check(options));
    try {
      expectAgreement(results.at(-1), graph, { expected, names: options.properties, shortest: options.por === false });
    } catch (error) {
      throw new Error(`With ${JSON.stringify(options)}: ${error.message}`);
    }
  }
  return results;
}

/** Every property with and without the reductions, and then a few by themselves. `eager` reduces a small search too. */
function variedOptions(seed) {
  const { pick, chance, some } = randomSource(seed);
  const selection = (names) => ({
    symmetry: chance(70),
    por: chance(80),
    unhurried: chance(50),
    eager: chance(70),
    properties: [...new Set(some(1, 2, () => pick(names)))],
    firstLook: 1 + (seed % 20),
    cramped: chance(50),
    largePass: [0, 8, 64, 256][seed % 4],
  });
  return (names) => [
    { symmetry: false, por: false },
    { eager: chance(50) },
    { properties: ['known'], eager: chance(50), largePass: [64, 0, 16][seed % 3] },
    { properties: [pick(names.filter((name) => /deadlock|valid|agreement/.test(name)))], eager: true },
    selection(names),
  ];
}

const systemsOf =
  (family) =>
  async (seed, { write, tell, ...options }) => {
    const { source, features, graph, mistake } = drawSystem(family, seed, {
      ...options,
      onSkip: (why) => tell('skipped', why),
    });
    const has = (name) => features.has(name);
    const strict = await checkerOf(write(withImports(source)));
    const check = has('unequal') ? orWithoutSymmetry(strict, tell) : strict;
    if (mistake) {
      await assert.rejects(
        check({ properties: ['known'] }),
        { code: 'protocol' },
        `It is not refused that ${mistake}.`,
      );
      return tell('refused', mistake);
    }
    const results = await compareAll(check, graph, variedOptions(seed));
    if (family === SYSTEMS) await expectEndings(check, graph, features, seed % 2 === 0);
    if (family.counts?.(has)) expectCounts(graph, results[0], await check({ por: false }), !has('stepwise'));
    if (family === ROLES && has('byzantine')) tell('plain traitors', expectPlainTraitors(source, graph));
    for (const reduction of new Set(results.flatMap(({ coverage }) => coverage.reductions))) tell('with', reduction);
    tell('compared', undefined, features);
  };

async function loops(seed, { write, tell }) {
  const { source, graph } = randomLoops(seed);
  const symmetries = graph.spec.anonymous ? [true, false] : [false];
  await compareAll(await checkerOf(write(withImports(source))), graph, () => [
    ...symmetries.map((symmetry) => ({ symmetry })),
    { firstLook: 1 + (seed % 7) },
  ]);
  tell('compared');
}

/** The same code as a generator and as an automaton, which have just the configurations of the reference. */
async function twins(seed, { write, tell }) {
  const { generator, automaton, graph } = randomProtocol(seed);
  const counts = [];
  for (const [text, eager] of [
    [automaton, true],
    [generator, false],
  ]) {
    const options = [false, true].map((symmetry) => ({ symmetry, eager, por: false }));
    const results = await compareAll(await checkerOf(write(withImports(text))), graph, () => options);
    counts.push(results.map(({ states }) => states));
    assert(!results[0].warnings.some(({ code }) => code === 'unmerged-states'), 'Local states are not merged.');
    if (!graph.spec.faults) assert.equal(results[0].depth, graph.nodes.at(-1).depth);
  }
  assert.deepEqual(counts[1], counts[0]);
  // The two keep different records of faults.
  if (!graph.spec.faults) assert.deepEqual(counts[0], [graph.nodes.length, countOrbits(graph)]);
  tell('compared');
}

const programs =
  (withTasks) =>
  async (seed, { write, tell }) => {
    const { body, graph } = randomProgram(seed, withTasks, (why) => tell('skipped', why));
    const program = await compile(write(withImports(programText(body, outputsOf(graph)))));
    await expectOutputs(program, graph);
    if (!withTasks) await expectSoundKeys(program, graph);
    tell('compared');
  };

const VALUE_REFUSALS = {
  comparison: 'copies are compared by identity',
  survival: 'a copy would lose part of a value',
  outside: 'data outside the processes is changed',
};

async function values(seed, { write, tell }) {
  const { source, verdict, form, mustAnswer } = randomValues(seed);
  try {
    const check = await checkerOf(write(withImports(source)));
    const found = (await check({})).properties[0].verdict;
    assert(found === verdict, `The verdict is ${found}, and plain JavaScript has ${verdict}.`);
    tell('compared');
  } catch (error) {
    if (error.code !== 'protocol' || mustAnswer) throw error;
    tell('refused', VALUE_REFUSALS[form]);
  }
}

export const FAMILIES = { systems: SYSTEMS, networks: NETWORKS, roles: ROLES, servers: SERVERS };

export const TRIALS = {
  systems: systemsOf(SYSTEMS),
  networks: systemsOf(NETWORKS),
  roles: systemsOf(ROLES),
  servers: systemsOf(SERVERS),
  loops,
  twins,
  grammar: programs(false),
  tasks: programs(true),
  values,
};

export async function runTrial(kind, seed, context) {
  try {
    await TRIALS[kind](seed, context);
  } catch (error) {
    if (error instanceof Mistake || error instanceof Skipped) return context.tell('skipped', error.message);
    const refusal =
      error.name === 'BivalentError' && Object.keys(REFUSALS).find((why) => REFUSALS[why].test(error.message));
    if (!refusal) throw error;
    context.tell('refused', refusal);
  }
}
