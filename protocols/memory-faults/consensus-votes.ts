/**
 * Consensus from 2m + 1 read-modify-write registers that suffer m faults in all.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Figure 8 and Lemma 6.2.3.
 * One register that is hit m + 1 times breaks it, and so do m faults on 2m registers (Lemma 6.2.2).
 *
 * Inputs 0 and 1 stand for the figure's -1 and +1. Each access to a field is a step. Line 5 of `valid` stops reading
 * once the outcome of line 9 is settled.
 */
import { array, consensusObject, implementation, objectType, param, protocol, type Steps } from 'bivalent';
import { proposeOnce } from './parts/faulty-consensus.js';
import { faultyParam, perObject, totalParam } from './parts/memory-faults.js';

const INF = Number.POSITIVE_INFINITY;

const fieldOf = (sign: number) => (sign > 0 ? 'plus' : 'minus');

/** `mark` and `offer` are the calls of the figure's RMW whose result it drops. */
const ballot = objectType({
  initial: { minus: 0, plus: 0, vote: 0 },
  states: [0, 1].flatMap((minus) => [0, 1].flatMap((plus) => [-1, 0, 1].map((vote) => ({ minus, plus, vote })))),
  operations: {
    mark: (state, sign: number) => ({ state: { ...state, [fieldOf(sign)]: 1 } }),
    isMarked: (state, sign: number) => ({ state, response: state[fieldOf(sign)] }),
    offer: (state, d: number) => ({ state: { ...state, vote: state.vote || d } }),
    vote: (state, d: number) => ({ state: { ...state, vote: state.vote || d }, response: state.vote || d }),
  },
  readOnly: ['isMarked'],
});

function votingConsensus(m: number, regs: number) {
  return implementation(consensusObject(), { r: array(regs, ballot) }, ({ r }) => {
    function* markValid(sign: number): Steps {
      for (const one of r) yield* one.mark(sign);
    }

    /** The figure's `valid`, for a sum whose sign is not that of the input. */
    function* isValid(sign: number): Steps<boolean> {
      for (let j = 0, sm = 0; sm <= m; j++) {
        if (sm + regs - j <= m) return false;
        sm += yield* r[j].isMarked(sign);
      }
      yield* markValid(sign);
      return true;
    }

    return {
      *propose(value: number) {
        const input = 2 * value - 1;
        yield* markValid(input);
        let d = input;
        for (let i = 0; i < regs; i++) {
          yield* r[i].offer(d);
          let sum = 0;
          for (let j = 0; j <= i; j++) sum += yield* r[j].vote(d);
          d = Math.sign(sum) === -input && (yield* isValid(-input)) ? -input : input;
        }
        return (d + 1) / 2;
      },
    };
  });
}

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    m: param.integer(1, { min: 0, description: 'faults that the design tolerates' }),
    regs: param.integer(({ m }) => 2 * m + 1, { min: 1, description: 'registers' }),
    faulty: faultyParam(() => INF),
    total: totalParam(({ faulty, m }) => (faulty < INF ? INF : m)),
    perObject,
  },
  (params, shared) => ({ ...proposeOnce(votingConsensus(params.m, params.regs), params, shared), anonymous: true }),
);
