/**
 * One round of the iterated model under an adversary: write, and wait to see one of its sets.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Section 15.3.1, which has no figure. It terminates
 * where the correct processes are a set of the adversary. Each process writes its id.
 */
import { param, protocol, snapshot } from 'bivalent';
import { ADVERSARY_FORMAT, parseAdversary } from './adversary-consensus.js';

export default protocol(
  {
    n: param.integer(3, { min: 1, max: 9, description: 'processes' }),
    adversary: param.text('12,13,23,123', { description: `what a process waits for: ${ADVERSARY_FORMAT}` }),
    actual: param.text(({ adversary }) => adversary, { description: 'the correct sets for termination' }),
  },
  ({ n, adversary, actual }, shared) => {
    const sets = parseAdversary(adversary, n);
    const { M } = shared({ M: snapshot<number | null>(n, null) });
    return {
      processes: n,
      correctSets: parseAdversary(actual, n),
      progress: ['termination'],
      *process({ id }) {
        yield* M.update(id, id);
        for (;;) {
          const view = yield* M.scan();
          if (sets.some((set) => set.every((j) => view[j] !== null))) return view;
        }
      },
    };
  },
);
