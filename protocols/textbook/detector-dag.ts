/**
 * Processes build a graph of failure detector samples, whose edges follow the order of the queries.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 14.2; the code is buildDag in
 * parts/sample-dag.ts. In every graph that is written, each edge goes from an earlier query to a later one, the samples
 * of one process form a chain, and the edges are transitive (dag-well-formed: properties 1b, 2 and 3).
 *
 * The detector is Ω. A process writes its graph once for each sample, and stops after a fixed number of them.
 */
import { array, detectors, ghost, objectType, param, protocol, register } from 'bivalent';
import { buildDag, type Dag, type Vertex, vertexIn } from './parts/sample-dag.js';

type Query = Pick<Vertex, 'p' | 'k' | 'd'>;

const queryLog = objectType({
  initial: [] as readonly Query[],
  operations: { append: (queries, query: Query) => ({ state: [...queries, query] }) },
});

function isWellFormed(dag: Dag, queries: readonly Query[]): boolean {
  const timeOf = ({ p, k, d }: Vertex) => queries.findIndex((one) => one.p === p && one.k === k && one.d === d);
  const edge = (u: Vertex, v: Vertex) => v.after[u.p].includes(u.k);
  const closed = (v: Vertex) => v.after.every((numbers, p) => numbers.every((k) => vertexIn(dag, p, k)));
  const inOrder = (u: Vertex, v: Vertex) => !edge(u, v) || timeOf(u) < timeOf(v);
  const chained = (u: Vertex, v: Vertex) => u.p !== v.p || u.k >= v.k || edge(u, v);
  const transitive = (u: Vertex, v: Vertex) => !edge(u, v) || dag.every((w) => !edge(v, w) || edge(u, w));
  return dag.every(
    (v) => timeOf(v) >= 0 && closed(v) && dag.every((u) => inOrder(u, v) && chained(u, v) && transitive(u, v)),
  );
}

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    samples: param.integer(2, { min: 1, description: 'queries of each process' }),
  },
  ({ n, samples }, shared) => {
    const { G, omega, queries } = shared({
      G: array(n, register<Dag>([])),
      omega: detectors.omega(),
      queries: ghost(queryLog),
    });
    return {
      processes: n,
      invariants: { 'dag-well-formed': ({ state }) => G.every((graph) => isWellFormed(state(graph), state(queries))) },
      process: ({ id }) =>
        buildDag(G, id, samples, function* (k) {
          const d = yield* omega.query();
          yield* queries.append({ p: id, k, d });
          return d;
        }),
    };
  },
);
