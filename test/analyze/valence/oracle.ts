/** Valence straight from its definition, on the reference explorer's graph. It shares nothing with src/analyze. */
import { encode, toJson } from '../../../src/model/value.js';
import { configurationKey, isCut, isDone } from '../../reference/graph.js';
import { symmetriesOf } from '../../reference/verdicts.js';

export const textOf = (value) => JSON.stringify(toJson(encode(value)));

function reachable(from, keep = (_) => true) {
  const seen = new Set([from]);
  for (const node of seen) for (const { to } of node.edges) if (keep(to)) seen.add(to);
  return [...seen];
}

const outputsOf = (node) => node.locals.filter(isDone).map(({ output }) => textOf(output));

function summary(decisions, exact) {
  const sorted = [...new Set(decisions)].sort();
  const few = !exact ? 'undetermined' : sorted.length === 1 ? 'univalent' : 'nullvalent';
  return { kind: sorted.length > 1 ? 'bivalent' : few, decisions: sorted, exact };
}

/** A valence of a result, in the oracle's form. */
export function plain({ kind, decisions, exact }) {
  return { kind, decisions: decisions.map((decision) => JSON.stringify(decision)).sort(), exact };
}

export function oracle(graph) {
  const { nodes, starts } = graph;
  const outputs = nodes.map(outputsOf);
  const valences = nodes.map((node) => {
    const future = reachable(node);
    return summary(
      future.flatMap(({ id }) => outputs[id]),
      !future.some(({ locals }) => locals.some(isCut)),
    );
  });
  const of = (node) => valences[node.id];
  const isCritical = (node) =>
    of(node).kind === 'bivalent' &&
    of(node).exact &&
    node.edges.length > 0 &&
    node.edges.every(({ to }) => of(to).kind === 'univalent');
  const isContested = (node) => of(node).kind === 'bivalent' && outputs[node.id].length === 0;

  const contested = nodes.filter(isContested);
  const futures = new Map(contested.map((node) => [node, new Set(reachable(node, isContested))]));
  const cycleSteppers = contested.map((node) => {
    const around = new Set([...futures.get(node)].filter((other) => futures.get(other).has(node)));
    return new Set([...around].flatMap(({ edges }) => edges.filter(({ to }) => around.has(to)).map((e) => e.process)));
  });
  const lengths = new Map();
  const longestFrom = (node) => {
    if (!lengths.has(node)) {
      lengths.set(node, Math.max(0, ...node.edges.map(({ to }) => (isContested(to) ? 1 + longestFrom(to) : 0))));
    }
    return lengths.get(node);
  };
  const adversary = () => {
    if (cycleSteppers.some(({ size }) => size === graph.spec.processes)) return { kind: 'fair-cycle' };
    if (cycleSteppers.some(({ size }) => size > 0)) return { kind: 'unfair-cycle' };
    return contested.length > 0 ? { kind: 'longest-run', length: Math.max(...contested.map(longestFrom)) } : undefined;
  };

  return {
    of,
    isCritical,
    isContested,
    adversary: adversary(),
    nearestDisagreement: nodes.find(({ id }) => new Set(outputs[id]).size > 1)?.depth,
    ofInputs(inputs) {
      const own = starts.filter(
        (start) => start.inputs.map(textOf).join() === inputs.map((i) => JSON.stringify(i)).join(),
      );
      return summary(
        own.flatMap((start) => of(start).decisions),
        own.every((start) => of(start).exact),
      );
    },
    /** One node of each class under symmetry, the nearest. */
    classes() {
      const permutations = symmetriesOf(graph.spec);
      const keyOf = (node) => permutations.map((one) => configurationKey(graph.objects, node, one)).sort()[0];
      return [...new Map(nodes.toReversed().map((node) => [keyOf(node), node])).values()];
    },
  };
}
