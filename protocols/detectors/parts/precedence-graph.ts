/** The full-information runs of Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Appendix D. */
import { type ConfigurationView, cut, expose, objectType, param, type Shared, type Steps } from 'bivalent';
import { crashParams } from '../../parts/crash-params.js';
import { upTo } from '../../parts/range.js';

/** What each step so far has delivered: the state of another process, or nothing. The detector is constant. */
export type State = readonly (State | null)[];

/** A step. `clock` says how many steps of each process are in its past, itself included. */
export interface Vertex {
  readonly id: number;
  readonly state: State;
  readonly clock: readonly number[];
}

export function same(a: State, b: State): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** The vertices of `graph` that lie within `clock`. */
export function within(graph: readonly Vertex[], clock: readonly number[]): Vertex[] {
  return graph.filter(({ id, state }) => state.length <= clock[id]);
}

export function withStateOf(vertex: Vertex, graph: readonly Vertex[]): Vertex[] {
  return graph.filter(({ state }) => same(state, vertex.state));
}

function precedes(u: Vertex, w: Vertex): boolean {
  return u.id === w.id ? u.state.length < w.state.length : u.state.length <= w.clock[u.id];
}

/** Definition D.4: the edges of the minimal graph. */
export function minimalEdges(graph: readonly Vertex[]): (u: Vertex, w: Vertex) => boolean {
  const twins = graph.map((u) => withStateOf(u, graph));
  return (u, w) => (u.id === w.id ? precedes(u, w) : twins[graph.indexOf(u)].every((x) => precedes(x, w)));
}

/** Appendix F: the vertices that lie between `first` and `last` in the minimal graph of the past of `last`. */
export function between(first: Vertex, last: Vertex, graph: readonly Vertex[]): Vertex[] {
  const past = within(graph, last.clock);
  const edge = minimalEdges(past);
  return past.includes(first) ? past.filter((u) => edge(first, u) && edge(u, last)) : [];
}

/** Causal broadcast of states, which keeps the true precedence graph. No id reaches a process through it. */
function causalNetwork(n: number) {
  return objectType({
    initial: upTo(n).map((): Vertex[] => []),
    operations: {
      step(steps, id: number) {
        const { state = [], clock = upTo(n).map(() => 0) } = steps[id].at(-1) ?? {};
        const isNext = (one: Vertex) =>
          one.state.length === clock[one.id] + 1 && one.clock.every((count, j) => j === one.id || count <= clock[j]);
        return [null, ...steps.flat().filter(isNext)].map((delivered) => {
          const response = delivered?.state ?? null;
          const later = clock.map((count, j) => (j === id || j === delivered?.id ? count + 1 : count));
          return { state: steps.with(id, [...steps[id], { id, state: [...state, response], clock: later }]), response };
        });
      },
    },
  });
}

export function graphParams(steps: number) {
  return { ...crashParams(2, 0), steps: param.integer(steps, { min: 1, description: 'the steps of each process' }) };
}

/** Figure 5. Each process exposes its `state`, and properties get the true graph from `graphOf`. */
export function fullInformation(shared: Shared, n: number, steps: number) {
  const { causal } = shared({ causal: causalNetwork(n) });
  return {
    graphOf: (view: ConfigurationView): Vertex[] => view.state(causal).flat(),
    *process({ id }: { id: number }): Steps {
      const state: (State | null)[] = [];
      while (state.length < steps) {
        state.push(yield* causal.step(id));
        yield* expose({ state });
      }
      yield* cut(`a process takes more than ${steps} steps`);
    },
  };
}
