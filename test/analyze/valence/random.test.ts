import { expect, test } from 'vitest';
import { valenceInstance } from '../../../src/analyze/valence/valence.js';
import { compile } from '../../../src/load/compile.js';
import { isRunning } from '../../reference/graph.js';
import { seeds } from '../../reference/random.js';
import { randomProtocol } from '../../reference/random-protocol.js';
import { endsOf, follow, repeatsForEver } from '../../reference/replay.js';
import { protocolFile } from '../../support/protocols.js';
import { oracle, plain } from './oracle.js';
import { randomConsensus } from './random-consensus.js';

function tally(entries) {
  const totals = {};
  for (const [valence, count] of entries)
    totals[JSON.stringify(valence)] = (totals[JSON.stringify(valence)] ?? 0) + count;
  return totals;
}

function expectCounts(result, nodes, truth) {
  expect(tally(result.valences.map((valence) => [plain(valence), valence.configurations]))).toEqual(
    tally(nodes.map((node) => [truth.of(node), 1])),
  );
  const critical = nodes.filter(truth.isCritical);
  const objectsOf = ({ locals }) => new Set(locals.filter(isRunning).map(({ request }) => request.object));
  expect(result.bivalent).toBe(nodes.filter((node) => truth.of(node).kind === 'bivalent').length);
  expect(result.criticalCount).toBe(critical.length);
  expect(result.criticalOnOneObject).toBe(critical.filter((node) => objectsOf(node).size === 1).length);
  expect(result.critical.map(({ steps }) => steps.length)).toEqual(
    critical.map(({ depth }) => depth).sort((a, b) => a - b),
  );
}

function expectRuns(result, graph, truth) {
  for (const critical of result.critical) {
    const ends = endsOf(graph, critical).filter(truth.isCritical);
    expect(ends).not.toEqual([]);
    for (const { step, decision } of critical.pending.flatMap(({ outcomes }) => outcomes)) {
      expect(follow(graph, ends, [step]).map((node) => truth.of(node).decisions)).toContainEqual([
        JSON.stringify(decision),
      ]);
    }
  }
  const { adversary, disagreement } = result;
  if (disagreement) expect(endsOf(graph, disagreement).length).toBeGreaterThan(0);
  if (!adversary) return;
  const ends = endsOf(graph, adversary).filter(truth.isContested);
  expect(ends.length).toBeGreaterThan(0);
  if (adversary.kind !== 'longest-run') expect(repeatsForEver(graph, ends, adversary.cycle)).toBe(true);
  const steppers = new Set(adversary.cycle.map(({ process }) => process));
  expect(steppers.size === graph.spec.processes).toBe(adversary.kind === 'fair-cycle');
}

/** Whatever a search that stopped early claims is true of the whole protocol. */
function expectSoundPart(result, graph, truth) {
  for (const entry of result.initial) {
    const whole = truth.ofInputs(entry.inputs);
    if (entry.exact) expect(plain(entry)).toEqual(whole);
    else expect(whole.decisions).toEqual(expect.arrayContaining(plain(entry).decisions));
  }
  for (const kind of ['bivalent', 'univalent', 'nullvalent']) {
    expect(result[kind]).toBeLessThanOrEqual(graph.nodes.filter((node) => truth.of(node).kind === kind).length);
  }
  expectRuns(result, graph, truth);
}

async function expectDefinition({ generator, graph }) {
  const truth = oracle(graph);
  const instance = { program: await compile(generator) };
  for (const symmetry of [false, true]) {
    const options = { symmetry, workers: 1, maxCritical: 1000, graph: true, maxNodes: 12 };
    const result = await valenceInstance(instance, options);
    expect(result.initial.map(plain)).toEqual(result.initial.map(({ inputs }) => truth.ofInputs(inputs)));
    expect(result.disagreement?.steps.length).toBe(truth.nearestDisagreement);
    // The two keep different records of parked calls, so only what runs can do is comparable.
    if (graph.spec.faults?.some(({ mode }) => mode === 'omission')) continue;
    expectCounts(result, symmetry ? truth.classes() : graph.nodes, truth);
    expectRuns(result, graph, truth);
    expect(result.adversary?.kind).toBe(truth.adversary?.kind);
    if (truth.adversary?.kind === 'longest-run') expect(result.adversary.steps).toHaveLength(truth.adversary.length);

    const part = await valenceInstance(instance, { ...options, maxStates: Math.ceil(result.configurations * 0.8) });
    expectSoundPart(part, graph, truth);
    for (const { graph: drawn, configurations } of [result, part]) {
      expect(drawn.nodes.reduce((sum, { collapsed = 1 }) => sum + collapsed, 0)).toBe(configurations);
      expect(drawn.edges.every(({ from, to }) => drawn.nodes[from] && drawn.nodes[to])).toBe(true);
    }
  }
}

test.each(seeds(8))('random protocol %i has the valences of the definition', (seed) => {
  const { generator, graph } = randomProtocol(seed, 400);
  return expectDefinition({ generator: protocolFile(generator), graph });
});

test.each(seeds(14))('random consensus protocol %i has the valences of the definition', (seed) =>
  expectDefinition(randomConsensus(seed, 300)),
);
