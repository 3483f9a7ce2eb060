/** What is in the heaps of a protocol, as one text: the nodes, and the other objects, which may point to them. */

export interface Node {
  /** Which heap it is of. */
  readonly kind: number;
  readonly freed: boolean;
  readonly fields: readonly string[];
}

/** In its states, a pointer is the number of a node, and perhaps the path to a field, between two of `POINTER`. */
export interface Contents {
  /** By name, those that have left their initial state. */
  readonly objects: ReadonlyMap<string, string>;
  readonly nodes: readonly Node[];
}

export interface Parsed extends Contents {
  /** How many nodes the objects lead to. They come first. */
  readonly anchored: number;
  readonly text: string;
}

/** The text of a value has none of these three. */
export const POINTER = '\b';
const [LINE, COLUMN] = ['\n', '\t'];
const FREED = '!';

const KEPT_TEXTS = 20_000;
const parsed = new Map<string, Parsed>();

export function parseContents(text: string): Parsed {
  const known = parsed.get(text);
  if (known) return known;
  const [[anchored, ...named], ...lines] = text.split(LINE).map((line) => line.split(COLUMN));
  const contents = {
    text,
    anchored: Number(anchored),
    objects: new Map(named.flatMap((name, k) => (k % 2 === 0 ? [[name, named[k + 1]] as const] : []))),
    nodes: lines.map(([head, ...fields]) => ({ kind: Number.parseInt(head, 10), freed: head.endsWith(FREED), fields })),
  };
  if (parsed.size === KEPT_TEXTS) parsed.clear();
  parsed.set(text, contents);
  return contents;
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

/** Numbers the nodes as a walk from the objects and then from `held` meets them. `order` has their old numbers. */
export function writeContents(
  { objects, nodes }: Contents,
  held: readonly (readonly number[])[],
): { text: string; order: number[] } {
  const order: number[] = [];
  const numbers: number[] = [];
  const meet = (node: number) => (numbers[node] ??= order.push(node) - 1);
  const renumber = (node: number, path: string) => `${POINTER}${meet(node)}${path}${POINTER}`;
  let [text, written] = ['', 0];
  const walk = () => {
    for (; written < order.length; written++) {
      const { kind, freed, fields } = nodes[order[written]];
      text += `${LINE}${kind}${freed ? FREED : ''}`;
      for (const state of fields) text += COLUMN + mapPointers(state, renumber);
    }
  };
  for (const name of [...objects.keys()].sort())
    text += COLUMN + name + COLUMN + mapPointers(objects.get(name) as string, renumber);
  walk();
  const anchored = order.length;
  for (const list of held) for (const node of list) meet(node);
  walk();
  return { text: anchored + text, order };
}
