/**
 * Consensus with Ω, simulated without a detector on a graph of its samples.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 14.3; the code is simulateOnDag in
 * parts/sample-dag.ts, and the simulated algorithm is textbook/omega-consensus. The vertex of each step has an edge
 * from that of every step in the causal past of its process (causal-samples), which is what Theorem 14.2 needs of
 * queries. That past does not include the write that the step itself reads, which may begin after line 23.
 *
 * The adversary makes up each vertex when it is first needed: it follows all that the one before it follows, and any
 * further samples of the others. That covers every graph of Figure 14.2, and some with cycles too. Running out of
 * samples is a cut. The past first holds a step of another process at 5 samples. The variant any-vertex is not from the
 * book: it drops the test of line 27.
 */
import {
  type Action,
  array,
  automatonOf,
  callOf,
  choose,
  cut,
  expose,
  ghost,
  objectType,
  param,
  protocol,
  register,
  type Spec,
  specOf,
} from 'bivalent';
import { upTo } from '../parts/range.js';
import { type Counters, top } from '../parts/snapshot-checks.js';
import omegaConsensus from './omega-consensus.js';
import { type Edges, missingEdges, simulateOnDag } from './parts/sample-dag.js';

/** For each register of the simulated algorithm, the causal past of its last write. */
const pastsOfWrites = objectType({
  initial: {} as Readonly<Record<string, Counters>>,
  operations: {
    write: (pasts, name: string, past: Counters) => ({ state: { ...pasts, [name]: past } }),
    read: (pasts, name: string) => ({ state: pasts, response: pasts[name] ?? [] }),
  },
  readOnly: ['read'],
});

const firstSamples = (count: number) => upTo(count).map((k) => k + 1);

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    samples: param.integer(2, { min: 1, description: 'vertices of each process before the cut' }),
    variant: param.oneOf(['printed', 'any-vertex'], { description: 'the figure, or a wrong change to it' }),
  },
  ({ n, samples, variant }, shared): Spec<number> => {
    // Each round takes several samples, so the samples run out first.
    const A = automatonOf<number>(specOf(omegaConsensus, { n, rounds: samples }, shared));
    const { V, pasts } = shared({ V: array(n, register(0)), pasts: ghost(pastsOfWrites) });
    return {
      processes: n,
      inputs: [upTo(n).map((i) => i % 2)],
      invariants: { 'causal-samples': ({ processes }) => processes.every(({ exposed }) => !exposed.unordered) },
      *process({ id, input }) {
        let past = upTo(n).map(() => 0);
        return yield* simulateOnDag<Edges>(
          A,
          { id, input },
          V,
          {
            *vertex(l, previous) {
              while (l > samples) yield* cut(`more than ${samples} samples`);
              const after: number[][] = [];
              for (let j = 0; j < n; j++) {
                const counts = j === id ? [l - 1] : upTo(samples + 1).slice(previous?.after[j].length);
                after.push(firstSamples(yield* choose(counts)));
              }
              return { after };
            },
            *step(state, l, sample) {
              if (missingEdges(past, sample).length > 0) yield* expose({ unordered: true });
              past = past.with(id, l);
              const { name, operation } = callOf(A.pending(state)) ?? { name: '', operation: '' };
              // A vertex serves one step, so its value may be picked only now.
              if (operation === 'query') return yield* choose(upTo(n));
              const response = yield* A.pending(state) as Action<unknown>;
              if (operation === 'write') yield* pasts.write(name, past);
              else past = top([past, yield* pasts.read(name)]);
              return response;
            },
          },
          variant,
        );
      },
    };
  },
);
