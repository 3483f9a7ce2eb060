/**
 * The lemma behind the extraction of AL: a process knows every step that has the state of a stable one.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Lemma F.3. Figure 6 itself cannot be run: it
 * calls a leader extraction that the paper does not give, and line 3 uses a permutation that no process knows. Here a
 * span is any steps of `quorum` different processes, by default a majority.
 */
import { param, protocol } from 'bivalent';
import { between, fullInformation, graphParams, type Vertex, within, withStateOf } from './parts/precedence-graph.js';

export default protocol(
  {
    ...graphParams(4),
    quorum: param.integer(({ n }) => Math.floor(n / 2) + 1, { min: 1, description: 'the processes in a span' }),
  },
  ({ n, t, steps, quorum }, shared) => {
    const { process, graphOf } = fullInformation(shared, n, steps);

    function stableIn(past: readonly Vertex[]): Vertex[] {
      const validates = (v2: Vertex, v1: Vertex) =>
        v1.id === v2.id && new Set(between(v1, v2, past).map(({ id }) => id)).size >= quorum;
      const twins = (vertex: Vertex) => withStateOf(vertex, past).length;
      return past.filter((v2) => past.some((v1) => validates(v2, v1) && twins(v1) === twins(v2)));
    }

    return {
      processes: n,
      crashes: t,
      invariants: {
        'stable-complete': (view) => {
          const graph = graphOf(view);
          return graph
            .map(({ clock }) => within(graph, clock))
            .every((past) => stableIn(past).every((v) => withStateOf(v, past).length === withStateOf(v, graph).length));
        },
      },
      sometimes: { 'some-stable': (view) => stableIn(graphOf(view)).length > 0 },
      process,
    };
  },
);
