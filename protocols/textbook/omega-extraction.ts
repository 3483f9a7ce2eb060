/**
 * The replay behind the extraction of Ω: all processes derive the same simulated run from one schedule.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figures 14.5 and 14.6. Each process builds the graph of
 * Figure 14.2, and beside that replays two BG simulators that run Figure 14.3 on textbook/omega-consensus. Thanks to
 * the consensus objects of Figure 14.5, their runs are prefixes of one another (same-simulation, Section 14.3.5), and
 * so they name the same leader for each prefix. The variant no-consensus trusts a process's own graph, and loses that.
 *
 * That the leaders converge is a statement about the limit, and is not checked. In place of the recursion of Figure
 * 14.6, each pair of inputs J and schedule σ of `depth` letters is one common input, and its end is a cut. A letter is
 * a whole turn of a simulator, which takes one simulated step and rests inside its safe agreement, so that the other
 * simulator must skip that process. The reads of line 23 belong to the step after them.
 *
 * The two components of a process share only its graph, so process n + i stands for the one that builds the graph of i.
 * Its queries get any id, as Ω allows in a finite run.
 */
import {
  type Action,
  array,
  automatonOf,
  callOf,
  choose,
  consensusObject,
  cut,
  equals,
  expose,
  objectType,
  type Predicate,
  param,
  protocol,
  register,
  type SimulatedState,
  type Spec,
  type Steps,
  specOf,
  unboundedArray,
} from 'bivalent';
import { collect } from '../parts/collect.js';
import { upTo } from '../parts/range.js';
import omegaConsensus from './omega-consensus.js';
import { buildDag, type Dag, simulateOnDag, union, type Vertex, vertexIn } from './parts/sample-dag.js';

type Call = NonNullable<ReturnType<typeof callOf>>;

interface Replay {
  readonly J: readonly number[];
  readonly sigma: readonly number[];
}

/** Stands for one pass of Figure 14.5 in the simulated code. The replaying process makes up each response. */
const vertexCheck = objectType({
  initial: null,
  operations: { check: (state, _l: number, _r: number) => ({ state, response: null as Vertex | null }) },
});

const words = (length: number) => upTo(2 ** length).map((bits) => upTo(length).map((at) => (bits >> at) & 1));

const sameSimulation: Predicate = ({ processes }) => {
  const runs = processes.map(({ exposed }) => (exposed.run ?? []) as unknown[]);
  return runs.every((a) => runs.every((b) => a.length > b.length || equals(a, b.slice(0, a.length))));
};

export default protocol(
  {
    n: param.integer(2, { min: 2, description: 'processes' }),
    samples: param.integer(1, { min: 1, description: 'queries of each process' }),
    depth: param.integer(2, { min: 1, max: 16, description: 'turns of the simulators before the cut' }),
    variant: param.oneOf(['printed', 'no-consensus'], { description: 'the figure, or a wrong change to it' }),
  },
  ({ n, samples, depth, variant }, shared): Spec<Replay> => {
    const A = automatonOf<number>(specOf(omegaConsensus, { n, rounds: samples }, shared));
    const { G, cons, V, graph } = shared({
      G: array(n, register<Dag>([])),
      cons: array(n, unboundedArray(unboundedArray(consensusObject<boolean>()))),
      V: array(n, register(0)),
      graph: vertexCheck,
    });

    /** The algorithm A' of the book. Each replay keeps its own copy of the registers. */
    const asynchronous = automatonOf<number>({
      process: (context) =>
        simulateOnDag<Vertex>(A, context, V, {
          *vertex(l) {
            for (let r = 1; ; r++) {
              const vertex = yield* graph.check(l, r);
              if (vertex) return vertex;
            }
          },
          *step(state, _, { d }) {
            return callOf(A.pending(state))?.operation === 'query' ? d : yield* A.pending(state) as Action<unknown>;
          },
        }),
    });
    const nextCall = (state: SimulatedState<number>) => callOf(asynchronous.pending(state));
    const readsV = (call: Call | null) => call?.operation === 'read' && call.name.startsWith('V[');

    /** One pass of Figure 14.5 at process i, for the l-th vertex of process j. */
    function* check(i: number, j: number, l: number, r: number): Steps<Vertex | null> {
      const u = vertexIn(yield* G[i].read(), j, l) !== undefined;
      const v = variant === 'no-consensus' ? u : yield* cons[j][l][r].propose(u);
      return v ? (vertexIn(union(yield* collect(G)), j, l) as Vertex) : null;
    }

    return {
      processes: 2 * n,
      inputs: words(2).flatMap((J) => words(depth).map((sigma) => upTo(2 * n).map(() => ({ J, sigma })))),
      invariants: { 'same-simulation': sameSimulation },
      *process({ id, input: { J, sigma } }) {
        if (id >= n) return yield* buildDag(G, id - n, samples, () => choose(upTo(n)));
        const states: (SimulatedState<number> | null)[] = upTo(n).map(() => null);
        const memory: Record<string, unknown> = Object.fromEntries(upTo(n).map((j) => [`V[${j}]`, 0]));
        const held = [-1, -1];
        const run: { j: number; call: string; response: unknown }[] = [];
        for (const q of sigma) {
          do held[q] = (held[q] + 1) % n;
          while (held[q] === held[1 - q]);
          const j = held[q];
          let state = states[j] ?? asynchronous.initial({ id: j, input: J[q] });
          while (readsV(nextCall(state))) state = asynchronous.next(state, memory[nextCall(state)?.name as string]);
          if ('output' in state) return state.output; // 40
          const { name, operation, args } = nextCall(state) as Call;
          let response: unknown = null;
          if (operation === 'check') response = yield* check(id, j, args[0], args[1]);
          else if (operation === 'read') response = memory[name] ?? null;
          else memory[name] = args[0];
          states[j] = asynchronous.next(state, response);
          run.push({ j, call: `${name}.${operation}`, response });
          const counts = upTo(n).map((p) => run.filter((step) => step.j === p).length);
          yield* expose({ run, leader: counts.indexOf(Math.min(...counts)) }); // 38, 39
        }
        yield* cut(`more than ${depth} turns`);
      },
    };
  },
);
