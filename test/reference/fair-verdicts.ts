/**
 * Liveness from the definitions. An endless run is judged by its tail: the nodes and edges that it visits again and
 * again. A run that stays in one node has a tail with no edge. Every set of stopped processes is tried.
 */
import { isCut, viewOf } from './graph.js';
import { subsets } from './values.js';

export function closure(seeds, neighbours) {
  const reached = new Set(seeds);
  for (const node of reached) for (const next of neighbours(node)) reached.add(next);
  return reached;
}

/** The strongly connected parts, each as a tail, by Kosaraju's algorithm. */
function* partsOf(nodes, keepsEdge) {
  const sources = new Map([...nodes].map((node) => [node, []]));
  const finished = [];
  const left = new Set();
  const visit = (node) => {
    if (left.has(node)) return;
    left.add(node);
    for (const edge of node.edges) {
      if (!sources.has(edge.to) || !keepsEdge(edge)) continue;
      sources.get(edge.to).push(node);
      visit(edge.to);
    }
    finished.push(node);
  };
  for (const node of nodes) visit(node);
  for (const root of finished.reverse()) {
    if (!left.has(root)) continue;
    const part = closure([root], (node) => sources.get(node).filter((source) => left.has(source)));
    for (const node of part) left.delete(node);
    yield {
      nodes: [...part],
      edges: [...part].flatMap(({ edges }) => edges.filter((edge) => part.has(edge.to) && keepsEdge(edge))),
    };
  }
}

/** The nodes and edges of a tail at which something is owed that it never pays. */
function debts({ nodes, edges }, { stopped, strong }) {
  const met = new Set(edges.flatMap(({ meets }) => meets));
  const isUnpaid = (claim) =>
    !met.has(claim) &&
    !stopped.includes(Number.parseInt(claim, 10)) &&
    (strong || claim.includes(' duty ') || nodes.every(({ claims }) => claims.includes(claim)));
  const isUnknown = (local, process) => isCut(local) && !stopped.includes(process);
  return new Set([
    ...nodes.filter(({ claims, locals }) => claims.some(isUnpaid) || locals.some(isUnknown)),
    ...edges.filter(({ offers }) => offers.some(isUnpaid)),
  ]);
}

/** The kinds of tail that break a property: `{ stopped, strong, keepsNode, keepsEdge, recurs?, approach? }`. */
function badTails(graph, name) {
  const { spec, objects, crashesAreSteps } = graph;
  const { eventuallyAlways = {}, leadsTo = {}, correctSets, crashes = 0 } = spec;
  const test = (predicate, wanted) => (node) => predicate(viewOf(graph, node)) === wanted;
  const isAboutAllRuns = ['wait-free', 'lock-free', 'obstruction-free'].includes(name);
  const strong = spec.fairness === 'strong' && !isAboutAllRuns;
  const anything = { stopped: [], strong, keepsNode: () => true, keepsEdge: () => true };
  if (name in eventuallyAlways) return [{ ...anything, recurs: test(eventuallyAlways[name], false) }];
  if (name in leadsTo) {
    return [{ ...anything, approach: test(leadsTo[name][0], true), keepsNode: test(leadsTo[name][1], false) }];
  }
  const everyone = [...Array(spec.processes).keys()];
  const mayStop = (stopped) => {
    if (name === 'obstruction-free') return everyone.length - stopped.length <= (spec.obstruction?.x ?? 1);
    if (isAboutAllRuns && !objects.having('stabilize').some(([, { onCrash }]) => onCrash)) return true;
    if (correctSets) return correctSets.some((set) => everyone.every((p) => set.includes(p) !== stopped.includes(p)));
    return stopped.length <= (crashesAreSteps ? 0 : crashes);
  };
  return subsets(everyone)
    .filter(mayStop)
    .flatMap((stopped) =>
      everyone
        .filter((victim) => !stopped.includes(victim))
        .map((victim) => ({
          stopped,
          strong,
          keepsNode: ({ locals }) => !locals[victim].faulty && !locals[victim].done && !locals[victim].idle,
          keepsEdge: ({ process, completes }) =>
            !stopped.includes(process) && !(completes && (process === victim || /^(dead)?lock-free/.test(name))),
        })),
    );
}

function hasFairTail(nodes, kind, counts) {
  for (const tail of partsOf(nodes, kind.keepsEdge)) {
    const owing = debts(tail, kind);
    if (owing.size === 0 && counts(tail) && tail.nodes.some(kind.recurs ?? Boolean)) return true;
    const rest = tail.nodes.filter((node) => !owing.has(node));
    const keepsEdge = (edge) => !owing.has(edge) && kind.keepsEdge(edge);
    if (owing.size > 0 && hasFairTail(rest, { ...kind, keepsEdge }, counts)) return true;
  }
  return false;
}

/** Whether a fair run through `nodes`, with a tail that `counts`, breaks the property. */
export function hasFairViolation(graph, name, nodes = graph.nodes, counts = (_tail) => true) {
  return badTails(graph, name).some((kind) => {
    const kept = new Set(nodes.filter(kind.keepsNode));
    const onward = ({ edges }) => edges.map(({ to }) => to).filter((node) => kept.has(node));
    const reached = kind.approach ? closure([...kept].filter(kind.approach), onward) : kept;
    return hasFairTail(
      [...reached].filter(({ memory }) => graph.objects.isStable(memory)),
      kind,
      counts,
    );
  });
}
