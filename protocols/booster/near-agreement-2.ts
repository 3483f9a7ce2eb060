/**
 * Near agreement between two processes: outputs that are equal or joined by an edge, in a graph that may grow.
 *
 * Herlihy and Ruppert, "On the Existence of Booster Types", Figure 4, whose code is in parts/live-agreement.ts. It is
 * wait-free if the inputs lie in one component. The canonical path must be the same from both ends: with
 * `pathRule=own` the processes chase each other round the hexagon.
 */
import { objectType, param, protocol, snapshot } from 'bivalent';
import { upTo } from '../parts/range.js';
import { nearAgree } from './parts/live-agreement.js';
import { adjacent } from './parts/response-complex.js';

const edgesAlong = (...walk: number[]) => walk.slice(1).map((vertex, i) => [walk[i], vertex]);

const PATH = edgesAlong(0, 1, 2, 3, 4);
const GAP = [...edgesAlong(0, 1, 2), ...edgesAlong(3, 4)];
const GRAPHS = { path: PATH, gap: GAP, grow: GAP, hexagon: edgesAlong(0, 1, 4, 3, 2, 5, 0) };

type Edges = number[][];
type Cells = readonly (number | Edges | null)[];

/** Where the graph is kept, after the two preferences. */
const K = 2;

export default protocol(
  {
    n: param.integer(2, { min: 2, max: 2, description: 'processes' }),
    graph: param.oneOf(['path', 'gap', 'grow', 'hexagon'], {
      description: 'the path 0..4; without its edge 2-3; with that edge added at some time; or the cycle 0,1,4,3,2,5',
    }),
    pathRule: param.oneOf(['shared', 'own'], { description: 'one path for both, or the first from each end' }),
  },
  ({ n, graph, pathRule }, shared) => {
    const addEdge = (cells: Cells) =>
      (cells[K] as Edges).length < PATH.length ? [{ state: cells.with(K, PATH) }] : [];
    const { memory } = shared({
      memory: objectType({
        ...snapshot<Cells[number]>(3, null),
        initial: [null, null, GRAPHS[graph]] as Cells,
        events: graph === 'grow' ? { addEdge } : undefined,
      }),
    });
    const near = {
      memory,
      complex: ([edges]: Edges[]) => edges,
      compare: (a: number, b: number) => a - b,
      ownPath: pathRule === 'own',
    };
    return {
      processes: n,
      task: { values: upTo(graph === 'hexagon' ? 6 : 5), properties: {} },
      invariants: {
        adjacent: ({ processes: [p, q], state }) =>
          !p.done || !q.done || adjacent(state(memory)[K] as Edges, [p.output, q.output]),
      },
      progress: ['wait-free'],
      process: ({ id, input }) => nearAgree<number, Edges>(near, id, input),
    };
  },
);
