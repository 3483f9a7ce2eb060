/**
 * An anonymous process can rebuild the minimal precedence graph of its past from its full-information state.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Figure 5 and Theorem E.1. `graph-exact` compares
 * what Lemmas E.5 to E.7 build from a state with Definition D.4 on the true past, up to a renaming of the processes.
 */
import { protocol } from 'bivalent';
import {
  fullInformation,
  graphParams,
  minimalEdges,
  type State,
  same,
  type Vertex,
  within,
} from './parts/precedence-graph.js';

type Rebuilt = Pick<Vertex, 'id' | 'state'>;

function prefixes(state: State): State[] {
  return state.map((_, last) => state.slice(0, last + 1));
}

/** Definition E.3. */
function bagOf(state: State): State[] {
  return [...prefixes(state), ...state.filter((delivered) => delivered !== null)];
}

/** The lexicographic order, with nothing below every state. */
function compare(a: State | null, b: State | null): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  const orders = a.slice(0, b.length).map((entry, k) => compare(entry, b[k]));
  return orders.find((order) => order !== 0) ?? a.length - b.length;
}

/** Lemmas E.5 and E.6: the greatest state that is left, with its prefixes, is the next process. */
function verticesFrom(bag: readonly State[], id = 0): Rebuilt[] {
  if (bag.length === 0) return [];
  const own = prefixes(bag.toSorted(compare)[bag.length - 1]);
  const isFirstCopy = (state: State, k: number) => bag.findIndex((other) => same(other, state)) === k;
  const rest = bag.filter((state, k) => !(isFirstCopy(state, k) && own.some((mine) => same(mine, state))));
  return [...own.map((state) => ({ id, state })), ...verticesFrom(rest, id + 1)];
}

/** Lemma E.7. */
function hasEdge(u: Rebuilt, v: Rebuilt, whole: State): boolean {
  const copiesIn = (state: State) => bagOf(state).filter((other) => same(other, u.state)).length;
  return u.id === v.id ? u.state.length < v.state.length : copiesIn(v.state) === copiesIn(whole);
}

function orders(ids: readonly number[]): number[][] {
  if (ids.length === 0) return [[]];
  return ids.flatMap((id) => orders(ids.filter((other) => other !== id)).map((rest) => [id, ...rest]));
}

function isExact(state: State, past: readonly Vertex[]): boolean {
  const rebuilt = verticesFrom(bagOf(state));
  const edge = minimalEdges(past);
  return orders([...new Set(past.map(({ id }) => id))]).some((ids) => {
    const real = rebuilt.flatMap((u) => past.filter((w) => w.id === ids[u.id] && same(w.state, u.state)));
    if (real.length !== rebuilt.length || real.length !== past.length) return false;
    return rebuilt.every((u, i) => rebuilt.every((v, j) => hasEdge(u, v, state) === edge(real[i], real[j])));
  });
}

export default protocol(graphParams(3), ({ n, t, steps }, shared) => {
  const { process, graphOf } = fullInformation(shared, n, steps);
  return {
    processes: n,
    crashes: t,
    invariants: {
      'graph-exact': (view) => {
        const graph = graphOf(view);
        return view.processes.every(({ exposed: { state } }, id) => {
          const last = graph.findLast((vertex) => vertex.id === id);
          return !last || isExact(state, within(graph, last.clock));
        });
      },
    },
    process,
  };
});
