/**
 * Repeated obstruction-free k-set agreement, with the same n - k + 1 registers for all instances.
 *
 * Bouzid, Raynal and Sutra, "Anonymous Obstruction-free (n, k)-Set Agreement with n - k + 1 Atomic Read/Write
 * Registers", Figure 3. Each register also holds an instance number and its writer's decisions, from which a process
 * that is behind takes its own. The paper does not restate `sup`: here it is taken within the latest instance, and
 * keeps the decisions of the first greatest entry. To instance sn, a process proposes its input plus 10·sn.
 */
import { completed, expose, type Predicate, param, protocol, type Steps, snapshot } from 'bivalent';
import { INPUTS, N, onAnyValues } from '../parts/anonymous.js';
import { upTo } from '../parts/range.js';
import { BOTTOM, compare, K, leaveRound, type Quadruplet, REGS, ROUNDS, sup } from './brs-set-agreement.js';

const params = {
  n: N,
  k: K,
  inputs: INPUTS,
  instances: param.integer(2, { min: 1, description: 'instances that each process goes through' }),
  regs: REGS,
  rounds: ROUNDS,
};

interface Sixuplet {
  readonly sn: number;
  readonly X: Quadruplet;
  readonly dcd: readonly number[];
}

function order(a: Sixuplet, b: Sixuplet): number {
  return a.sn - b.sn || compare(a.X, b.X);
}

function supremum(T: readonly Sixuplet[]): Sixuplet {
  const { sn, dcd } = T.reduce((a, b) => (order(a, b) < 0 ? b : a));
  return { sn, X: sup(T.filter((one) => one.sn === sn).map(({ X }) => X)), dcd };
}

function firstMinimum(view: readonly Sixuplet[]): number {
  return view.findIndex((cell) => view.every((other) => order(cell, other) <= 0));
}

function proposal(input: number, sn: number): number {
  return input + 10 * sn;
}

/** Agreement and validity in each instance, of the decisions that the processes expose. */
function repeatedAgreement(k: number, instances: number): Record<string, Predicate<number>> {
  const inEach =
    (holds: (decided: number[], proposed: number[]) => boolean): Predicate<number> =>
    ({ processes }) =>
      upTo(instances).every((j) =>
        holds(
          processes.flatMap(({ exposed }) => exposed.dcd?.[j] ?? []),
          processes.map(({ input }) => proposal(input, j + 1)),
        ),
      );
  return {
    [k === 1 ? 'agreement' : 'k-agreement']: inEach((decided) => new Set(decided).size <= k),
    validity: inEach((decided, proposed) => decided.every((v) => proposed.includes(v))),
  };
}

export default protocol(params, ({ n, k, inputs, instances, regs, rounds }, shared) => {
  const { REG } = shared({ REG: snapshot<Sixuplet>(regs, { sn: 0, X: BOTTOM, dcd: [] }) });

  function* propose(sn: number, v: number, dcd: readonly number[]): Steps<number> {
    for (;;) {
      const view = yield* REG.scan();
      const [r, level, conflict, value] = view[0].X;
      if (view[0].sn === sn && view.every((cell) => order(cell, view[0]) === 0)) {
        if (level === 'up' && !conflict) return value;
        yield* leaveRound(r, rounds);
        yield* REG.update(0, { sn, X: [r + 1, conflict ? 'down' : 'up', false, value], dcd });
      } else {
        const top = supremum([...view, { sn, X: [1, 'down', false, v], dcd }]);
        if (top.sn > sn) return top.dcd[sn - 1];
        yield* REG.update(firstMinimum(view), top);
      }
    }
  }

  return {
    processes: n,
    anonymous: true,
    inputs: onAnyValues(n, inputs, 'order').inputs,
    invariants: repeatedAgreement(k, instances),
    progress: ['obstruction-free'],
    obstruction: { pastCut: 2 * instances },
    *process({ input }) {
      let dcd: readonly number[] = [];
      for (let sn = 1; sn <= instances; sn++) {
        const decision = yield* propose(sn, proposal(input, sn), dcd);
        dcd = [...dcd, decision];
        yield* expose({ dcd });
        yield* completed();
      }
    },
  };
});
