/** The runs of a candidate protocol, and for each step the actions that it depends on. */
import type { Forest, Premise, Strategy } from './problem.js';

const DONE = -1;

/** It does not say who decided what, or how, so that runs of many different candidates meet in it. */
export interface Configuration {
  /** Each process's node, or `DONE` if it takes no more steps. */
  readonly nodes: readonly number[];
  readonly states: readonly number[];
  /** Bit masks of values: those decided so far, and those that may still be. For a `TaskTable`: its outputs and vector. */
  readonly decided: number;
  readonly allowed: number;
}

/** A step that every protocol can take in which the premises hold. Without `to`, it breaks the task. */
export interface Edge {
  readonly premises: readonly Premise[];
  readonly to: Configuration | undefined;
}

export function keyOf({ nodes, states, decided, allowed }: Configuration): string {
  return `${nodes} ${states} ${decided} ${allowed}`;
}

function countBits(mask: number): number {
  return mask === 0 ? 0 : 1 + countBits(mask & (mask - 1));
}

function replaced(items: readonly number[], index: number, item: number): number[] {
  const copy = items.slice();
  copy[index] = item;
  return copy;
}

/** One for each input vector. */
export function initialConfigurations(forest: Forest): Configuration[] {
  const { processes, values, objects, task } = forest.problem;
  if (task) {
    const roots = task.vectors.map((vector) => vector.map((input, process) => forest.root(process, input)));
    return roots.map((nodes, allowed) => ({ nodes, states: objects.map(() => 0), decided: 0, allowed }));
  }
  let partial: Configuration[] = [{ nodes: [], states: objects.map(() => 0), decided: 0, allowed: 0 }];
  for (let process = 0; process < processes; process++) {
    partial = partial.flatMap((start) =>
      Array.from({ length: values }, (_, input) => ({
        ...start,
        nodes: [...start.nodes, forest.root(process, input)],
        allowed: start.allowed | (1 << input),
      })),
    );
  }
  return partial;
}

/** The start of the runs in which only some processes step, and the others have the input of one of those. */
function restricted(forest: Forest, start: Configuration, steps: (process: number) => boolean): Configuration {
  const nodes = start.nodes.map((node, process) => (steps(process) ? node : DONE));
  const allowed = nodes.reduce((mask, node) => (node === DONE ? mask : mask | (1 << forest.inputOf(node))), 0);
  return { ...start, nodes, allowed };
}

/**
 * The starts to try a candidate from, in groups: solo runs, runs without one process, and then each input vector, the
 * most varied first. A refutation seldom needs more than one vector, and the others would only distract the solver.
 */
export function stagesOf(forest: Forest): Configuration[][] {
  if (forest.problem.task) {
    const starts = initialConfigurations(forest);
    const alone = (start: Configuration) =>
      start.nodes.map((_, mover) => ({
        ...start,
        nodes: start.nodes.map((node, one) => (one === mover ? node : DONE)),
      }));
    return [starts.flatMap(alone), ...starts.map((start) => [start])];
  }
  const vectors = initialConfigurations(forest).sort((a, b) => countBits(b.allowed) - countBits(a.allowed));
  const unanimous = vectors.filter(({ allowed }) => countBits(allowed) === 1);
  const processes = [...vectors[0].nodes.keys()];
  return [
    unanimous.flatMap((start) => processes.map((alone) => restricted(forest, start, (process) => process === alone))),
    processes.map((absent) => restricted(forest, vectors[0], (process) => process !== absent)),
    ...vectors.map((start) => [start]),
  ];
}

function decide(forest: Forest, from: Configuration, process: number, value: number): Configuration | undefined {
  const { task, outputs, processes } = forest.problem;
  if (task) {
    const decided = from.decided + (value + 1) * (outputs + 1) ** process;
    const isBroken = task.broken[from.allowed * (outputs + 1) ** processes + decided];
    return isBroken ? undefined : { ...from, nodes: replaced(from.nodes, process, DONE), decided };
  }
  if (!(from.allowed & (1 << value))) return undefined;
  const decided = from.decided | (1 << value);
  const allowed = countBits(decided) === forest.problem.k ? decided : from.allowed;
  return { nodes: replaced(from.nodes, process, DONE), states: from.states, decided, allowed };
}

/** The steps from a configuration under a strategy. A decision belongs to the step before it, if there is one. */
export function edgesFrom(forest: Forest, strategy: Strategy, from: Configuration): Edge[] {
  const edges: Edge[] = [];
  for (const [process, node] of from.nodes.entries()) {
    if (node === DONE) continue;
    const premise: Premise = [node, strategy[node]];
    const choice = forest.choice(strategy[node]);
    if (!choice) {
      edges.push({ premises: [premise], to: decide(forest, from, process, strategy[node]) });
      continue;
    }
    const { object, invocation } = choice;
    for (const [state, response] of forest.table(object).moves[process][from.states[object]][invocation]) {
      const child = forest.nodes[node].children[response];
      const to = { ...from, nodes: replaced(from.nodes, process, child), states: replaced(from.states, object, state) };
      const next = strategy[child];
      if (forest.choice(next)) edges.push({ premises: [premise], to });
      else edges.push({ premises: [premise, [child, next]], to: decide(forest, to, process, next) });
    }
  }
  return edges;
}

/** Whether some run breaks the task. Calls `report` with every step of such runs, in the first stage that has any. */
export function findViolations(
  forest: Forest,
  strategy: Strategy,
  stages: readonly (readonly Configuration[])[],
  report: (from: Configuration, edge: Edge) => void = () => {},
): boolean {
  const doomed = new Map<string, boolean>();
  // Every step goes down a tree, so there are no cycles and the recursion is shallow.
  const visit = (from: Configuration): boolean => {
    const key = keyOf(from);
    let found = doomed.get(key);
    if (found !== undefined) return found;
    found = false;
    for (const edge of edgesFrom(forest, strategy, from)) {
      if (edge.to && !visit(edge.to)) continue;
      report(from, edge);
      found = true;
    }
    doomed.set(key, found);
    return found;
  };
  return stages.some((starts) => starts.filter(visit).length > 0);
}
