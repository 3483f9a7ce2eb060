/**
 * Obstruction-free k-set agreement from n - k + 1 registers.
 *
 * Bouzid, Raynal and Sutra, "Anonymous Obstruction-free (n, k)-Set Agreement with n - k + 1 Atomic Read/Write
 * Registers", Figure 2, Theorem 1 and Section 5. A process remembers only its input, and spreads the supremum of what
 * it sees. With one value proposed, all decide whatever the schedule. The registers are one atomic snapshot object. Our
 * copy lacks Figure 1, so `sup` follows the text of Section 3.
 */
import { cut, equals, type Handle, param, protocol, type Steps, snapshot } from 'bivalent';
import { agreementOn, INPUTS, N, onAnyValues } from '../parts/anonymous.js';

export type Quadruplet<Value = number> = readonly [
  round: number,
  level: 'down' | 'up',
  conflict: boolean,
  value: Value,
];

export const K = param.integer(1, { min: 1, max: ({ n }) => n, description: 'values that may be decided' });
export const REGS = param.integer(({ n, k }) => n - k + 1, { min: 1, description: 'registers' });
export const ROUNDS = param.integer(3, { min: 1, description: 'rounds before a process is cut' });

/** What each register holds at first. Its value is never compared, since every other quadruplet has a higher round. */
export const BOTTOM = [0, 'down', false, null] as unknown as Quadruplet<never>;

/** The lexicographic order. JavaScript already has 'down' < 'up' and false < true. */
export function compare(a: readonly unknown[], b: readonly unknown[]): number {
  const field = a.findIndex((value, k) => value !== b[k]);
  return field < 0 ? 0 : (a[field] as number) < (b[field] as number) ? -1 : 1;
}

/** Figure 1: the greatest quadruplet, in conflict if its round has inherited one or holds two values. */
export function sup(T: readonly Quadruplet[]): Quadruplet {
  const [r, level, , v] = T.reduce((a, b) => (compare(a, b) < 0 ? b : a));
  return [r, level, T.some(([round, , conflict, value]) => round === r && (conflict || value !== v)), v];
}

/** Cuts a process that would leave the last round. A supremum never raises a round, so it needs no cut. */
export function* leaveRound(r: number, rounds: number): Steps {
  if (r >= rounds) yield* cut(`more than ${rounds} rounds`);
}

export function quadruplets(regs: number) {
  return snapshot<Quadruplet>(regs, BOTTOM);
}

/** Figure 2, lines 02 to 09. Gives the value to decide, or `null` once it has written. */
export function* pass(
  REG: Handle<ReturnType<typeof quadruplets>>,
  input: number,
  rounds: number,
): Steps<number | null> {
  const view = yield* REG.scan();
  const [r, level, conflict, value] = view[0];
  let x = 0;
  let X: Quadruplet;
  if (r > 0 && view.every((cell) => equals(cell, view[0]))) {
    if (level === 'up' && !conflict) return value;
    X = [r + 1, conflict ? 'down' : 'up', false, value];
    yield* leaveRound(r, rounds);
  } else {
    X = sup([...view, [1, 'down', false, input]]);
    while (equals(view[x], X)) x++;
  }
  yield* REG.update(x, X);
  return null;
}

const params = { n: N, k: K, inputs: INPUTS, regs: REGS, rounds: ROUNDS };

export default protocol(params, ({ n, k, inputs, regs, rounds }, shared) => {
  const { REG } = shared({ REG: quadruplets(regs) });
  return {
    processes: n,
    anonymous: true,
    ...onAnyValues(n, inputs, 'order', agreementOn(k)),
    progress: new Set(inputs).size === 1 ? ['obstruction-free', 'wait-free'] : ['obstruction-free'],
    obstruction: { pastCut: 2 },
    *process({ input }) {
      for (;;) {
        const decision = yield* pass(REG, input, rounds);
        if (decision !== null) return decision;
      }
    },
  };
});
