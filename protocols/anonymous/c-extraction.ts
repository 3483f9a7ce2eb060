/**
 * A prefix of the emulation of C from any anonymity-preserving detector that solves consensus.
 *
 * Bouzid and Travers, "Anonymity-Preserving Failure Detectors", Algorithm 2, which is garbled in our copy, and Theorem
 * 5.6. Each process samples the detector X, simulates two processes in every schedule, solo runs first, and raises its
 * output at each simulated decision, to one that it has not had (`monotone-output`). Here X is C, and the simulated
 * algorithm is task T1 of anonymous/c-consensus, which decides where it would write D. Each branch gets its own copy of
 * the configuration. Task T takes a sample when the simulation first needs it. That loses nothing, since C may give any
 * rising sequence.
 */
import {
  automatonOf,
  callOf,
  cut,
  detectors,
  expose,
  param,
  protocol,
  register,
  type SimulatedState,
  type Steps,
  unboundedArray,
} from 'bivalent';
import { N } from '../parts/anonymous.js';
import { committed, roundObjects } from './c-consensus.js';

const params = {
  n: N,
  depth: param.integer(16, { min: 1, description: 'steps of one simulated schedule before a process is cut' }),
  maxd: param.integer(1, { min: 1, description: 'the highest output of X' }),
};

/** A configuration of A′, in which each process has a clock η, and each register the clock of its last writer. */
interface Simulated {
  readonly states: readonly SimulatedState<number>[];
  readonly clocks: readonly number[];
  readonly MEM: Readonly<Record<string, { data: unknown; ctr: number }>>;
}

export default protocol(params, ({ n, depth, maxd }, shared) => {
  // The objects of `round` only give the simulated registers their names.
  const { X, A, round } = shared({
    X: detectors.c({ min: 1, max: maxd }),
    A: unboundedArray(register(false)),
    round: unboundedArray(roundObjects('registers', 'registers')),
  });
  const algorithm = automatonOf<number>({ process: ({ input }) => committed(round, X, input) });

  function nextCall(c: Simulated, i: number) {
    const call = callOf(algorithm.pending(c.states[i]));
    if (!call) throw new Error('A simulated process that has not decided must have a call to make.');
    return call;
  }

  /** Lines 11 to 16. A register that was never written reads as null, which the algorithm also takes for false. */
  function afterStep(c: Simulated, i: number, x: readonly number[]): Simulated {
    const { name, operation, args } = nextCall(c, i);
    const { data, ctr } = c.MEM[name] ?? { data: null, ctr: 0 };
    const clock = operation === 'read' ? Math.max(c.clocks[i], ctr + 1) : c.clocks[i];
    const response = operation === 'query' ? x[clock - 1] : operation === 'read' ? data : null;
    return {
      states: c.states.with(i, algorithm.next(c.states[i], response)),
      clocks: c.clocks.with(i, clock + 1),
      MEM: operation === 'write' ? { ...c.MEM, [name]: { data: args[0], ctr: clock } } : c.MEM,
    };
  }

  return {
    processes: n,
    anonymous: true,
    invariants: { 'monotone-output': ({ processes }) => processes.every(({ exposed }) => !exposed.fell) },
    sometimes: { 'output-rises': ({ processes }) => processes.some(({ exposed }) => exposed.output > 1) },
    *process() {
      const x: number[] = [];
      let output = 0;

      /** Line 17. */
      function* raise(): Steps {
        let m = 1;
        while (yield* A[m].read()) m++;
        yield* A[m].write(true);
        yield* expose({ output: m, fell: m <= output });
        output = m;
      }

      function* explore(length: number, c: Simulated, P: readonly number[]): Steps {
        const U = P.filter((i) => !('output' in c.states[i]));
        for (const subset of U.length === 2 ? [[0], [1], U] : [U]) {
          for (const i of subset) {
            if (length === depth) yield* cut(`a simulated schedule of more than ${depth} steps`);
            const needed = nextCall(c, i).operation === 'query' ? c.clocks[i] : 0;
            while (x.length < needed) x.push(yield* X.query());
            const next = afterStep(c, i, x);
            if ('output' in next.states[i]) yield* raise();
            yield* explore(length + 1, next, subset);
          }
        }
      }

      const states = [0, 1].map((i) => algorithm.initial({ id: i, input: i }));
      yield* explore(0, { states, clocks: [1, 1], MEM: {} }, [0, 1]);
    },
  };
});
