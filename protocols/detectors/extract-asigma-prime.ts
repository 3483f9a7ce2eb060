/**
 * The quorums that can be extracted from any anonymous consensus algorithm intersect.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Appendix G. A label is a process's own state. A
 * quorum is the states that validate the last steps of a path along which the algorithm decides. The property is
 * Theorem G.6, on the true graph: `detectors/minimal-graph` shows that processes can compute their part of it.
 *
 * The algorithm is "await `values` values and decide the least", and a step of it receives one message if there is one.
 * It is consensus only with n values and no crash. With few `steps` there is no quorum: see `some-quorum`.
 */
import { param, protocol } from 'bivalent';
import { upTo } from '../parts/range.js';
import { setOf } from './parts/picks.js';
import {
  between,
  fullInformation,
  graphParams,
  minimalEdges,
  type State,
  same,
  type Vertex,
  within,
} from './parts/precedence-graph.js';

/** Whether the last step of `path` decides. On equal inputs, that does not depend on which they are. */
function decides(path: readonly Vertex[], values: number): boolean {
  const known = new Map<number, number>();
  for (const { id } of path) known.set(id, Math.min((known.get(id) ?? 1) + 1, known.size + Number(!known.has(id))));
  return (known.get(path[path.length - 1].id) as number) >= values;
}

/** Definition G.3: for each shortest deciding path of the minimal graph, the last vertex of each process on it. */
function endings(graph: readonly Vertex[], values: number): Vertex[][] {
  const edge = minimalEdges(graph);
  const extend = (path: Vertex[]): Vertex[][] =>
    decides(path, values)
      ? [path.filter((u, k) => !path.slice(k + 1).some(({ id }) => id === u.id))]
      : graph.filter((w) => edge(path[path.length - 1], w)).flatMap((w) => extend([...path, w]));
  const found = graph.flatMap((first) => extend([first]));
  return setOf(found.map((lasts) => setOf(lasts.map((u) => graph.indexOf(u))))).map((ks) => ks.map((k) => graph[k]));
}

/** The quorum of each certified path: the first states that validate its last vertices. */
function quorumsOf(graph: readonly Vertex[], values: number): State[][] {
  return endings(graph, values).flatMap((lasts) => {
    const spans = (some: Vertex[]) =>
      lasts.every((last) => some.some((u) => u.id === last.id && u.state.length >= last.state.length));
    const validating = lasts.flatMap(
      (v1) => graph.find((v2) => v2.id === v1.id && spans(between(v1, v2, graph))) ?? [],
    );
    return validating.length === lasts.length ? [validating.map(({ state }) => state)] : [];
  });
}

/** The subgraphs that hold the past of each of their vertices. */
function closedParts(graph: readonly Vertex[], n: number): Vertex[][] {
  const counts = upTo(n).map((id) => upTo(1 + graph.filter((u) => u.id === id).length));
  const clocks = counts.reduce<number[][]>((all, own) => all.flatMap((some) => own.map((k) => [...some, k])), [[]]);
  const isClosed = (clock: number[]) => within(graph, clock).every((u) => u.clock.every((k, id) => k <= clock[id]));
  return clocks.filter(isClosed).map((clock) => within(graph, clock));
}

/** The sets of distinct processes that have been in the states of `quorum`. */
function instances([first, ...rest]: readonly State[], graph: readonly Vertex[]): number[][] {
  if (!first) return [[]];
  const holders = graph.filter(({ state }) => same(state, first)).map(({ id }) => id);
  return instances(rest, graph).flatMap((ids) => holders.filter((id) => !ids.includes(id)).map((id) => [id, ...ids]));
}

export default protocol(
  {
    ...graphParams(4),
    values: param.integer(({ n }) => n, { min: 1, description: 'the values that a process awaits' }),
  },
  ({ n, t, steps, values }, shared) => {
    const { process, graphOf } = fullInformation(shared, n, steps);
    return {
      processes: n,
      crashes: t,
      invariants: {
        'quorum-intersection': (view) => {
          const graph = graphOf(view);
          const quorums = closedParts(graph, n).flatMap((part) => quorumsOf(part, values));
          const all = quorums.flatMap((quorum) => instances(quorum, graph));
          return all.every((a) => all.every((b) => a.some((id) => b.includes(id))));
        },
      },
      sometimes: { 'some-quorum': (view) => quorumsOf(graphOf(view), values).length > 0 },
      process,
    };
  },
);
