/**
 * Wait-free consensus for two from a consensus object that may fail but never pauses.
 *
 * Attiya, Guerraoui and Kouznetsov, "Computing with Reads and Writes in the Absence of Step Contention",
 * Figure 2 and Theorem 1. It works with the "ideal" object, so registers cannot implement one. The candidate "fig4",
 * which is Figure 4 with each pause called a failure, breaks agreement.
 */
import {
  type Caller,
  FAILED,
  implementation,
  objectType,
  PAUSED,
  param,
  protocol,
  register,
  type Steps,
} from 'bivalent';
import { INPUTS, onValuesBelow } from '../parts/anonymous.js';
import { pausingConsensus } from './parts/solo-fast-consensus.js';

const params = {
  n: param.integer(2, { min: 2, max: 2, description: 'processes' }),
  inputs: INPUTS,
  object: param.oneOf(['ideal', 'fig4'], { description: 'the consensus object that only fails' }),
};

/** A call has two steps. It may fail, with no effect, if the other process has taken a step between them. */
const twoSteps = objectType({
  initial: { decision: null as number | null, alone: null as Caller | null },
  seesCaller: true,
  operations: {
    begin(state) {
      return { state: { ...state, alone: this.caller } };
    },
    end(state, value: number) {
      const decision = state.decision ?? value;
      const success = { state: { decision, alone: null }, response: decision };
      return state.alone === this.caller
        ? [success]
        : [success, { state: { ...state, alone: null }, response: FAILED }];
    },
  },
});

const ideal = implementation(null, { cell: twoSteps }, ({ cell }) => ({
  *propose(value: number): Steps<number> {
    yield* cell.begin();
    return yield* cell.end(value);
  },
}));

const fig4 = implementation(null, { pausing: pausingConsensus(2) }, ({ pausing }) => ({
  *propose(value: number): Steps<number> {
    const answer = yield* pausing.propose(value);
    return answer === PAUSED ? FAILED : answer;
  },
}));

export default protocol(params, ({ n, inputs, object }, shared) => {
  const { R, C } = shared({ R: register<number | null>(null), C: object === 'ideal' ? ideal : fig4 });
  return {
    processes: n,
    ...onValuesBelow(2, inputs),
    progress: ['wait-free'],
    *process({ id, input }) {
      if (id === 0) {
        const d = yield* C.propose(input);
        return d === FAILED ? yield* R.read() : d;
      }
      yield* R.write(input);
      for (;;) {
        const d = yield* C.propose(input);
        if (d !== FAILED) return d;
      }
    },
  };
});
