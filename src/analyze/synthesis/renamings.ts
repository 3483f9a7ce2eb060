/** Renamings of objects, processes and values. Each turns a correct protocol into a correct one with as many calls. */
import type { Forest } from './problem.js';

/** In the renamed protocol, `node` does `action(a)` if `source[node]` did `a`. Both maps are their own inverses. */
export interface Renaming {
  readonly source: readonly number[];
  action(action: number): number;
}

function exchange(item: number, a: number, b: number): number {
  return item === a ? b : item === b ? a : item;
}

/** Extends a map of the roots to whole trees. */
function moveTrees(forest: Forest, rootOf: (program: number, input: number) => number): number[] {
  const { values } = forest.problem;
  const source = Array.from({ length: forest.programs * values }, (_, root) =>
    rootOf(Math.floor(root / values), root % values),
  );
  for (const [node, { children }] of forest.nodes.entries()) {
    for (const [response, child] of children.entries()) source[child] = forest.nodes[source[node]].children[response];
  }
  return source;
}

export function* renamings(forest: Forest): Generator<Renaming> {
  const { values, outputs, objects, tables, task } = forest.problem;
  const { choices } = forest;
  for (const [a, table] of objects.entries()) {
    const b = objects.indexOf(table, a + 1);
    if (b < 0) continue;
    const renamed = choices.map(({ object, invocation }) =>
      choices.findIndex((other) => other.object === exchange(object, a, b) && other.invocation === invocation),
    );
    yield {
      source: forest.nodes.map((_, node) => node),
      action: (action) => (action < outputs ? action : outputs + renamed[action - outputs]),
    };
  }
  // A task from a file may tell processes and values apart.
  if (task) return;
  // An object that sees its caller might treat two processes differently.
  for (let b = 1; b < forest.programs && !tables.some(({ seesCaller }) => seesCaller); b++) {
    const source = moveTrees(forest, (program, input) => forest.root(exchange(program, b - 1, b), input));
    yield { source, action: (action) => action };
  }
  // Only inputs and decisions are renamed. The arguments of calls stay, since a tree may use any of them for any input.
  for (let b = 1; b < values; b++) {
    const source = moveTrees(forest, (program, input) => forest.root(program, exchange(input, b - 1, b)));
    yield { source, action: (action) => exchange(action, b - 1, b) };
  }
}
