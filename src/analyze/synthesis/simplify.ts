/** From the solver's strategy to small trees that a person can read. */
import type { Forest, Strategy } from './problem.js';
import { edgesFrom, findViolations, initialConfigurations, keyOf, stagesOf } from './runs.js';

/** A decision, or a call with what follows each response that some run gets. */
export type Tree =
  | { readonly decision: number }
  | { readonly object: number; readonly invocation: number; readonly branches: [response: number, next: Tree][] };

/** The nodes that some run of a correct strategy visits. */
function usedNodes(forest: Forest, strategy: Strategy): Set<number> {
  const used = new Set<number>();
  const reached = new Map(initialConfigurations(forest).map((start) => [keyOf(start), start]));
  for (const from of reached.values()) {
    for (const { premises, to } of edgesFrom(forest, strategy, from)) {
      for (const [node] of premises) used.add(node);
      if (to) reached.set(keyOf(to), to);
    }
  }
  return used;
}

/** The strategies that have a decision, or one of its own subtrees, in place of the call at `node`. */
function* shortcuts(forest: Forest, strategy: Strategy, node: number): Generator<Strategy> {
  const { nodes, problem } = forest;
  for (let value = 0; value < problem.outputs; value++) yield strategy.map((old, at) => (at === node ? value : old));
  for (const child of nodes[node].children.slice(0, forest.choice(strategy[node])?.responses)) {
    const shorter = [...strategy];
    const copy = (from: number, to: number) => {
      shorter[to] = strategy[from];
      for (const [response, next] of nodes[from].children.entries()) copy(next, nodes[to].children[response]);
    };
    copy(child, node);
    yield shorter;
  }
}

function withoutOneCall(forest: Forest, strategy: Strategy, node: number): Strategy | undefined {
  if (!forest.choice(strategy[node])) return undefined;
  const stages = stagesOf(forest);
  for (const shorter of shortcuts(forest, strategy, node)) if (!findViolations(forest, shorter, stages)) return shorter;
  return undefined;
}

/** Drops the calls that a correct strategy can do without, and gives `trees[program][input]`. */
export function simplify(forest: Forest, found: Strategy): Tree[][] {
  let strategy = found;
  let used = usedNodes(forest, strategy);
  for (let changed = true; changed; ) {
    changed = false;
    for (const node of forest.nodes.keys()) {
      const shorter = used.has(node) && withoutOneCall(forest, strategy, node);
      if (!shorter) continue;
      [strategy, used, changed] = [shorter, usedNodes(forest, shorter), true];
    }
  }
  const treeAt = (node: number): Tree => {
    // The task may admit no vector that gives a process this input.
    if (!used.has(node)) return { decision: 0 };
    const choice = forest.choice(strategy[node]);
    if (!choice) return { decision: strategy[node] };
    const taken = [...forest.nodes[node].children.entries()].filter(([, child]) => used.has(child));
    const { object, invocation } = choice;
    return { object, invocation, branches: taken.map(([response, child]) => [response, treeAt(child)]) };
  };
  return Array.from({ length: forest.programs }, (_, program) =>
    Array.from({ length: forest.problem.values }, (_, input) => treeAt(forest.root(program, input))),
  );
}
