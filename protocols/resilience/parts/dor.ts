/**
 * The type dor of Lo and Hadzilacos, "On the power of shared object types to implement one-resilient Consensus".
 * Our copy lacks the diagram of Figure 2, so this follows the prose of Section 3.1.
 */
import { objectType } from 'bivalent';

/** A normal state lists the numbers that have been enrolled, in order. */
type State = 'fresh' | 'upset' | readonly number[];

function enrolled(state: State, v: number): State {
  if (state === 'upset') return state;
  if (state === 'fresh') return v === 0 ? [0] : v === 1 ? 'upset' : state;
  const has = (number: number) => state.includes(number);
  if (has(v)) return 'upset';
  if (v === 5 && !(has(2) && (has(3) || has(4)))) return state;
  const implicit = v === 4 || (v === 3 && !has(2)) ? [1] : [];
  return [...new Set([...state, v, ...implicit])].sort();
}

/** `reveal` gives 0 if 0 was enrolled before 1, two of 3, 4 and 5 have been, and the object is not upset. */
export const dor = objectType({
  initial: 'fresh' as State,
  operations: {
    enroll: (state, v: number) => ({ state: enrolled(state, v), response: null }),
    reveal: (state) => ({
      state,
      response: typeof state !== 'string' && state.filter((v) => v >= 3).length >= 2 ? 0 : 1,
    }),
  },
  invocations: [...[0, 1, 2, 3, 4, 5].map((v) => ['enroll', v] as const), ['reveal']],
  readOnly: ['reveal'],
  isFinal: (state) => state === 'upset',
});
