/**
 * All that a process can learn in some rounds of immediate snapshot, for `bivalent solvable`.
 *
 * Borowsky and Gafni, "A Simple Algorithmically Reasoned Characterization of Wait-Free Computation": a task is wait-free
 * solvable with registers exactly if some number of these rounds solves it. None does for consensus or (n - 1)-set agreement
 * (Herlihy and Shavit, "The Topological Structure of Asynchronous Computability"). For renaming a process has no id, and
 * writes at the position of its old name, which is part of its view.
 */
import {
  approximateAgreement,
  array,
  consensus,
  immediateSnapshot,
  param,
  protocol,
  renaming,
  type Spec,
  setAgreement,
} from 'bivalent';

const upTo = (length: number) => Array.from({ length }, (_, k) => k);

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    rounds: param.integer(1, { min: 0 }),
    task: param.oneOf(['consensus', 'set-agreement', 'approximate-agreement', 'renaming']),
    k: param.integer(2, { min: 1, description: 'decisions that may differ, the greater input, or new names' }),
    names: param.integer(({ n }) => 2 * n, { min: ({ n }) => n, description: 'for renaming: old names' }),
  },
  ({ n, rounds, task, k, names }, shared): Spec<number> => {
    const anonymous = task === 'renaming';
    const { memory } = shared({ memory: array(rounds, immediateSnapshot(anonymous ? names : n)) });
    return {
      processes: n,
      anonymous,
      task: {
        consensus: consensus([0, 1]),
        'set-agreement': setAgreement(k, upTo(k + 1)),
        'approximate-agreement': approximateAgreement(1, [0, k]),
        renaming: renaming(k, upTo(names)),
      }[task],
      returnsViews: true,
      progress: ['wait-free'],
      *process(context) {
        let view: unknown = context.input;
        for (const round of memory) view = yield* round.updateSnapshot(anonymous ? context.input : context.id, view);
        return anonymous ? [context.input, view] : view;
      },
    };
  },
);
