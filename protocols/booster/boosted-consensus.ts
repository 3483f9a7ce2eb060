/**
 * Consensus from a one-shot object T and a booster B, which gives up its decision only to those who can answer for T.
 *
 * Herlihy and Ruppert, "On the Existence of Booster Types", Proposition 6.1, with B from Appendix A.4. For both types
 * here every set of challenges is legal, so B's states for illegal ones and the test by registers are left out. An
 * upset B answers 0 or 1, where the paper allows any number. With `useT=false` a process hands in a solo response
 * without asking T, and agreement is violated.
 */
import {
  type Action,
  consensus,
  namedType,
  type ObjectType,
  type Outcome,
  objectType,
  oneShot,
  param,
  protocol,
} from 'bivalent';
import { adjacent, type Invocations, linearizations, soloVertex, type Vertex } from './parts/response-complex.js';

/** The first value, the challenges so far, and the responses so far, both by port. */
type State = null | 'upset' | { readonly v: number; readonly I: Invocations; readonly R: readonly (Vertex | null)[] };

function booster(T: ObjectType, k: number) {
  const none = Array<null>(k).fill(null);
  return objectType({
    initial: null as State,
    operations: {
      propose(state, value: number, port: number) {
        const known = state ?? { v: value, I: none as Invocations, R: none };
        return (T.invocations ?? []).map((challenge) => ({
          state: known === 'upset' || known.I[port] !== null ? 'upset' : { ...known, I: known.I.with(port, challenge) },
          response: challenge,
        })) satisfies Outcome<State>[];
      },
      extract(state, r: Vertex): { state: State; response: number }[] {
        if (state !== null && state !== 'upset' && state.R[r.port] === null) {
          const R = state.R.with(r.port, r);
          const given = R.filter((vertex) => vertex !== null);
          if (adjacent(linearizations(T, state.I), given)) return [{ state: { ...state, R }, response: state.v }];
        }
        return [0, 1].map((response) => ({ state: 'upset', response }));
      },
    },
  });
}

export default protocol(
  {
    type: param.oneOf(['equality-negation', 'consensus'], { description: 'the type T' }),
    n: param.integer(({ type }) => (type === 'consensus' ? 3 : 2), {
      min: 2,
      max: ({ type }) => (type === 'consensus' ? 6 : 2),
      description: 'processes, and ports',
    }),
    useT: param.boolean(true, { description: 'whether a process asks T, or makes up a solo response' }),
  },
  ({ type, n, useT }, shared) => {
    const typeT = namedType(type);
    const { T, B } = shared({ T: oneShot(typeT, n), B: booster(typeT, n) });
    return {
      processes: n,
      task: consensus([0, 1]),
      progress: ['wait-free'],
      *process({ id, input }) {
        const challenge = yield* B.propose(input, id);
        const [operation, ...args] = challenge;
        const response = useT
          ? yield* T[operation](...args) as Action<unknown>
          : soloVertex(typeT, [challenge], 0).response;
        return yield* B.extract({ port: id, response });
      },
    };
  },
);
