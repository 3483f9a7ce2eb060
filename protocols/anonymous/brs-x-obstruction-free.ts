/**
 * k-set agreement from n - k + x registers, in which any x processes that run alone decide.
 *
 * Bouzid, Raynal and Sutra, "Anonymous Obstruction-free (n, k)-Set Agreement with n - k + 1 Atomic Read/Write
 * Registers", Figures 4 and 5, which are garbled in our copy, and Section 7. A quadruplet holds a set of up to x
 * values. Line 09 looks for a register that differs from Q, and there may be none. The repair then skips the write. As
 * printed, the process stops there, which violates `index-exists`.
 */
import { choose, cut, equals, label, param, protocol, snapshot } from 'bivalent';
import { agreementOn, INPUTS, N, onAnyValues, PRINTED } from '../parts/anonymous.js';
import { BOTTOM, compare, K, leaveRound, type Quadruplet, ROUNDS } from './brs-set-agreement.js';

const params = {
  n: N,
  k: K,
  x: param.integer(1, { min: 1, max: ({ k }) => k, description: 'processes that may run together and still decide' }),
  inputs: INPUTS,
  regs: param.integer(({ n, k, x }) => n - k + x, { min: 1, description: 'registers' }),
  rounds: ROUNDS,
  printed: PRINTED,
};

/** Its set of values is sorted from the greatest down. */
type Entry = Quadruplet<readonly number[]>;

function rank([r, level, conflict, valset]: Entry): unknown[] {
  return [r, level, conflict, valset.length, ...valset];
}

/** Figure 4. */
function sup(T: readonly Entry[], x: number): Entry {
  const r = Math.max(...T.map(([round]) => round));
  const latest = T.filter(([round]) => round === r);
  const [, level, , valset] = latest.reduce((a, b) => (compare(rank(a), rank(b)) < 0 ? b : a));
  const vals = [...new Set(latest.flatMap((entry) => entry[3]))].sort((a, b) => b - a);
  const conflict = latest.some((entry) => entry[2]) || vals.length > x;
  return [r, level, conflict, conflict ? valset : vals];
}

function firstUnlike(view: readonly Entry[], Q: Entry): number {
  return view.findIndex((cell) => !equals(cell, Q));
}

export default protocol(params, ({ n, k, x, inputs, regs, rounds, printed }, shared) => {
  const { REG } = shared({ REG: snapshot<Entry>(regs, BOTTOM) });
  return {
    processes: n,
    anonymous: true,
    ...onAnyValues(n, inputs, 'order', agreementOn(k)),
    invariants: printed
      ? { 'index-exists': ({ processes }) => processes.every(({ at }) => at !== 'no index') }
      : undefined,
    progress: x === n ? ['obstruction-free', 'wait-free'] : ['obstruction-free'],
    obstruction: { x, pastCut: 3 * x },
    *process({ input }) {
      let Q: Entry = [1, 'down', false, [input]];
      for (;;) {
        const view = yield* REG.scan();
        if (firstUnlike(view, Q) < 0) {
          const [r, level, conflict, valset]: Entry = Q;
          if (level === 'up' && !conflict) return yield* choose(valset);
          yield* leaveRound(r, rounds);
          Q = conflict ? [r + 1, 'down', false, [yield* choose(valset)]] : [r + 1, 'up', false, valset];
          yield* REG.update(0, Q);
        } else {
          Q = sup([...view, Q], x);
          const index = firstUnlike(view, Q);
          if (index >= 0) yield* REG.update(index, Q);
          else if (printed) {
            yield* label('no index');
            yield* cut('line 09 finds no index');
          }
        }
      }
    },
  };
});
