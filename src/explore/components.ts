/** Strongly connected components, by Pearce's form of Tarjan's algorithm: iterative, with one integer for each node. */
import { grow } from './buffers.js';
import { type Pass, YIELD_MASK } from './limits.js';

export interface Digraph {
  readonly size: number;
  /** Puts the successors of `node` into `targets`, and gives their number. Negative ones are skipped. */
  expand(node: number): number;
  readonly targets: Int32Array;
}

/** `members` lasts only for the call. `cyclic` says whether they lie on a cycle. */
export type ComponentVisitor = (members: Int32Array, cyclic: boolean) => void;

const [NODE, EDGES_START, FLAGS, FRAME] = [0, 1, 2, 3];
const [ROOT, SELF_LOOP] = [1, 2];

/**
 * Visits each component after all those that it leads to. Gives a label for each node, which is equal exactly within
 * a component.
 */
export function* findComponents(graph: Digraph, visit: ComponentVisitor): Pass<Int32Array> {
  // 0 before a node is met, the least number that it reaches while it is open, and a label above all those after.
  const low = new Int32Array(graph.size);
  let frames = new Int32Array(4 * FRAME);
  let edges = new Int32Array(8);
  let open = new Int32Array(8);
  let [top, edgeCount, openCount, number, label, entered] = [-FRAME, 0, 0, 1, graph.size + 1, 0];

  for (let start = 0; start < graph.size; start++) {
    for (let next = low[start] === 0 ? start : -1; next >= 0 || top >= 0; ) {
      if (next >= 0) {
        if ((++entered & YIELD_MASK) === 0) yield;
        const count = graph.expand(next);
        top += FRAME;
        frames = grow(frames, top + FRAME);
        edges = grow(edges, edgeCount + count);
        frames[top + NODE] = next;
        frames[top + EDGES_START] = edgeCount;
        frames[top + FLAGS] = ROOT;
        for (let edge = 0; edge < count; edge++) if (graph.targets[edge] >= 0) edges[edgeCount++] = graph.targets[edge];
        low[next] = number++;
        next = -1;
      }
      const node = frames[top + NODE];
      for (; edgeCount > frames[top + EDGES_START]; edgeCount--) {
        const target = edges[edgeCount - 1];
        if (low[target] === 0) {
          next = target;
          break;
        }
        if (target === node) frames[top + FLAGS] |= SELF_LOOP;
        if (low[target] < low[node]) {
          low[node] = low[target];
          frames[top + FLAGS] &= ~ROOT;
        }
      }
      if (next >= 0) continue;

      const flags = frames[top + FLAGS];
      top -= FRAME;
      open = grow(open, openCount + 1);
      open[openCount++] = node;
      if ((flags & ROOT) === 0) continue;
      let first = openCount - 1;
      while (first > 0 && low[open[first - 1]] >= low[node]) first--;
      for (let at = first; at < openCount; at++) low[open[at]] = label;
      label--;
      number -= openCount - first;
      visit(open.subarray(first, openCount), openCount - first > 1 || (flags & SELF_LOOP) !== 0);
      openCount = first;
    }
  }
  return low;
}

export interface Components {
  /** A label for each node, which is equal exactly within a component. */
  readonly components: Int32Array;
  /** The least node of each component that has a cycle, in rising order. */
  readonly entries: Int32Array;
  /** Every node, each after those that it leads to outside its own component. A component's nodes are together. */
  readonly order: Int32Array;
}

/** Does `work` for each node, in runs. V8 optimises a loop poorly inside a generator. */
function* inRuns(size: number, work: (start: number, end: number) => void): Pass {
  for (let start = 0; start < size; start += YIELD_MASK + 1) yield work(start, Math.min(size, start + YIELD_MASK + 1));
}

/**
 * Kahn's order, if the graph has no cycle. It sweeps through the nodes in sequence, as a depth-first search cannot, and
 * goes back only for one that had to wait for a later one.
 */
function* orderIfAcyclic(graph: Digraph): Pass<Components | undefined> {
  const { size } = graph;
  const waiting = new Int32Array(size);
  const order = new Int32Array(size);
  yield* inRuns(size, (start, end) => {
    for (let node = start; node < end; node++) {
      const count = graph.expand(node);
      const { targets } = graph;
      for (let edge = 0; edge < count; edge++) if (targets[edge] >= 0) waiting[targets[edge]]++;
    }
  });
  // The order is filled from its end. The nodes from `listed` up to `released` still hold others up.
  let [swept, listed, released] = [0, size, size];
  const release = () => {
    for (let left = YIELD_MASK; left > 0 && (released > listed || swept < size); left--) {
      if (released === listed && waiting[swept++] === 0) order[--listed] = swept - 1;
      if (released === listed) continue;
      const count = graph.expand(order[--released]);
      const { targets } = graph;
      for (let edge = 0; edge < count; edge++) {
        const target = targets[edge];
        if (target >= 0 && --waiting[target] === 0 && target < swept) order[--listed] = target;
      }
    }
  };
  while (released > listed || swept < size) yield release();
  if (listed > 0) return undefined;
  yield* inRuns(size, (start, end) => {
    for (let node = start; node < end; node++) waiting[node] = node;
  });
  return { components: waiting, entries: new Int32Array(0), order };
}

/** `cheapEdges` says that reading the edges twice more is worth the chance of finding no cycle. */
export function* sortComponents(graph: Digraph, cheapEdges: boolean): Pass<Components> {
  const acyclic = cheapEdges ? yield* orderIfAcyclic(graph) : undefined;
  if (acyclic) return acyclic;
  const entries: number[] = [];
  const order = new Int32Array(graph.size);
  let ordered = 0;
  const components = yield* findComponents(graph, (members, cyclic) => {
    for (let k = 0; k < members.length; k++) order[ordered++] = members[k];
    if (cyclic) entries.push(members.reduce((a, b) => Math.min(a, b)));
  });
  return { components, entries: Int32Array.from(entries).sort(), order };
}
