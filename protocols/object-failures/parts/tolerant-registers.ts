/**
 * Safe bits for one writer and one reader, from safe bits that may fail: Jayanti, Chandra and Toueg, "Fault-tolerant
 * Wait-free Shared Objects".
 */
import {
  array,
  type Derived,
  FAILED,
  implementation,
  JUNK,
  type OpenCalls,
  objectType,
  quorum,
  type RegisterOperations,
  register,
  safeRegister,
  withLastStep,
} from 'bivalent';
import { BITS } from './failing-objects.js';

export type Bit = RegisterOperations<number>;

export const BIT = register(0, BITS);
export const SAFE_BIT = safeRegister(0, BITS);

/** The state during a write. */
const BUSY = -1;

const cell = objectType({
  initial: 0,
  operations: {
    read: (state) => (state === BUSY ? BITS.values : [state]).map((response) => ({ state, response })),
    beginWrite: () => ({ state: BUSY }),
    endWrite: (_, v: number) => ({ state: v }),
  },
  readOnly: ['read'],
  states: [...BITS.values, BUSY],
  invocations: [['read'], ['beginWrite'], ['endWrite', 0], ['endWrite', 1]],
});

/**
 * A safe bit whose write begins within the step that invokes it, for use in split calls only. A later beginning would
 * only let reads return fewer values, so no history is lost, and each open write has one state less.
 */
export const PROMPT_SAFE_BIT: Derived<Bit> = implementation(BIT, { cell }, ({ cell }) => ({
  read: cell.read,
  *write(v: number) {
    yield* withLastStep(cell.beginWrite());
    yield* cell.endWrite(v);
  },
}));

/** The answers that a read can get, in the order in which they win a tie. */
const ANSWERS = [0, 1, FAILED, JUNK];

/** Every other answer is as wrong as junk. */
function known(answer: number): number {
  return ANSWERS.includes(answer) ? answer : JUNK;
}

/** A multiset of answers, in a form that forgets their order. */
export function withAnswer(answers: readonly number[], answer: number): number[] {
  return [...answers, known(answer)].sort((a, b) => ANSWERS.indexOf(a) - ANSWERS.indexOf(b));
}

/** The paper's mode(S). */
export function commonest(answers: readonly number[]): number {
  const counts = ANSWERS.map((candidate) => answers.filter((answer) => answer === candidate).length);
  return ANSWERS[counts.indexOf(Math.max(...counts))];
}

/** Figure 13: with 2t + 1 registers, it tolerates t arbitrary faults. */
export function votingRegister(m: number, base = SAFE_BIT): Derived<Bit> {
  return implementation(BIT, { R: array(m, base) }, ({ R }) => ({
    *read() {
      let S: number[] = [];
      for (const copy of R) S = withAnswer(S, yield* copy.read());
      return commonest(S);
    },
    *write(v: number) {
      for (const copy of R) yield* copy.write(v);
      return null;
    },
  }));
}

function* readOf(copy: Bit) {
  return known(yield* copy.read());
}

/** Figure 15: with 5t + 1 registers and q = 4t + 1, it tolerates t non-responsive arbitrary faults. */
export function quorumRegister(R: readonly Bit[], q: number): Derived<Bit> {
  return implementation(BIT, {}, (_, self) => ({
    *read() {
      const { pending } = yield* self.locals({ pending: [] as OpenCalls });
      return commonest(yield* quorum(R, q, readOf, pending));
    },
    *write(v: number) {
      const { pending } = yield* self.locals({ pending: [] as OpenCalls });
      yield* quorum(
        R,
        q,
        function* (copy) {
          yield* copy.write(v);
        },
        pending,
      );
      return null;
    },
  }));
}
