/**
 * The state of the heaps of a protocol: the nodes, the other objects that may point to them, and those that each process
 * holds. It is one text, in which nodes are numbered as a walk from the objects and then the processes meets them.
 */

export interface Node {
  /** Which heap it is of. */
  readonly kind: number;
  freed: boolean;
  fields: string[];
}

/** In its states, a pointer is the number of a node, and perhaps the path to a field, between two of `POINTER`. */
export interface Graph {
  readonly held: number[][];
  /** By name, those that have left their initial state. */
  readonly objects: Map<string, string>;
  readonly nodes: Node[];
}

/** The text of a value has none of these three. */
export const POINTER = '\b';
const [LINE, COLUMN] = ['\n', '\t'];
const FREED = '!';

export function parseGraph(text: string): Graph {
  const [held, objects, ...nodes] = text.split(LINE);
  const graph: Graph = {
    held: held.split(';').map((list) => (list === '' ? [] : list.split(',').map(Number))),
    objects: new Map(),
    nodes: nodes.map((line) => {
      const fields = line.split(COLUMN);
      const head = fields.shift() as string;
      return { kind: Number.parseInt(head, 10), freed: head.endsWith(FREED), fields };
    }),
  };
  const columns = objects.split(COLUMN);
  for (let k = 1; k < columns.length; k += 2) graph.objects.set(columns[k], columns[k + 1]);
  return graph;
}

/** Replaces each pointer in a state. */
export function mapPointers(state: string, replace: (node: number, path: string) => string): string {
  if (!state.includes(POINTER)) return state;
  const parts = state.split(POINTER);
  let text = parts[0];
  for (let k = 1; k < parts.length; k += 2) {
    const node = Number.parseInt(parts[k], 10);
    text += replace(node, parts[k].slice(`${node}`.length)) + parts[k + 1];
  }
  return text;
}

/** The text of a graph, less the nodes that nobody can reach. `order` gives the old number of each that is left. */
export function writeGraph({ held, objects, nodes }: Graph): { text: string; order: number[] } {
  const order: number[] = [];
  const numbers: number[] = [];
  const meet = (node: number) => (numbers[node] ??= order.push(node) - 1);
  const renumber = (node: number, path: string) => `${POINTER}${meet(node)}${path}${POINTER}`;
  let [named, lines, written] = ['', '', 0];
  const walk = () => {
    for (; written < order.length; written++) {
      const { kind, freed, fields } = nodes[order[written]];
      lines += `${LINE}${kind}${freed ? FREED : ''}`;
      for (const state of fields) lines += COLUMN + mapPointers(state, renumber);
    }
  };
  for (const name of [...objects.keys()].sort())
    named += COLUMN + name + COLUMN + mapPointers(objects.get(name) as string, renumber);
  walk();
  const roots = held.map((list) => list.map(meet).join()).join(';');
  walk();
  return { text: roots + LINE + named + lines, order };
}
