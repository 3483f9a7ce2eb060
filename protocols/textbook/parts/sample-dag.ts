/** Graphs of failure detector samples: Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Section 14.3. */
import type { Action, Automaton, ProcessContext, Register, SimulatedState, Steps } from 'bivalent';
import { collect } from '../../parts/collect.js';

/** The edges into a vertex: `after[j]` has the number of each sample of process j that one comes from. */
export interface Edges {
  readonly after: readonly (readonly number[])[];
}

/** The k-th query of process p, from 1, which gave d. */
export interface Vertex extends Edges {
  readonly p: number;
  readonly k: number;
  readonly d: number;
}

export type Dag = readonly Vertex[];

export function vertexIn(dag: Dag, p: number, k: number): Vertex | undefined {
  return dag.find((vertex) => vertex.p === p && vertex.k === k);
}

/** A vertex gets all its incoming edges when it is made, so the copies of one are equal. */
export function union(dags: readonly Dag[]): Dag {
  const all = dags.flat();
  return all
    .filter(({ p, k }, at) => all.findIndex((other) => other.p === p && other.k === k) === at)
    .sort((a, b) => a.p - b.p || a.k - b.k);
}

/** Figure 14.2, for `samples` passes. */
export function* buildDag(
  G: readonly Register<Dag>[],
  i: number,
  samples: number,
  query: (k: number) => Steps<number> | Action<number>,
): Steps {
  let own: Dag = [];
  for (let k = 1; k <= samples; k++) {
    for (let j = 0; j < G.length; j++) if (j !== i) own = union([own, yield* G[j].read()]); // 16
    const d = yield* query(k); // 17
    const after = G.map((_, j) => own.filter(({ p }) => p === j).map((vertex) => vertex.k));
    own = union([own, [{ p: i, k, d, after }]]); // 19
    yield* G[i].write(own);
  }
}

/** What Figure 14.3 leaves to its surroundings. */
export interface DagAccess<Sample extends Edges> {
  /** Line 26: waits for the caller's l-th vertex. */
  vertex(l: number, previous: Sample | null): Steps<Sample>;
  /** Line 29: takes the pending step of `state`, and gives its response. */
  step(state: SimulatedState<number>, l: number, sample: Sample): Steps<unknown>;
}

/** Figure 14.3. `V[j]` is the number of the vertex that process j used last, or 0. The variant is wrong. */
export function* simulateOnDag<Sample extends Edges>(
  A: Automaton<number, SimulatedState<number>>,
  { id, input }: ProcessContext<number>,
  V: readonly Register<number>[],
  dag: DagAccess<Sample>,
  variant?: 'printed' | 'any-vertex',
): Steps<unknown> {
  let state = A.initial({ id, input }); // 20
  let l = 0; // 21
  let sample: Sample | null = null;
  while (!('output' in state)) {
    const U = yield* collect(V); // 23
    do {
      l++; // 25
      sample = yield* dag.vertex(l, sample); // 26
    } while (variant !== 'any-vertex' && missingEdges(U, sample).length > 0); // 27
    yield* V[id].write(l); // 28
    const response = yield* dag.step(state, l, sample); // 29
    state = A.next(state, response);
  }
  return state.output;
}

/** The processes j whose vertex number `latest[j]`, if it is not 0, has no edge to this one. */
export function missingEdges(latest: readonly number[], { after }: Edges): number[] {
  return latest.flatMap((k, j) => (k === 0 || after[j].includes(k) ? [] : [j]));
}
