/**
 * The most that any protocol in closed rounds with ψ can learn: each process outputs its whole view.
 *
 * Bonnet and Raynal, "The Price of Anonymity", Section 4. Every such protocol decides by some rule on these views.
 * Whether any rule solves consensus (Theorem 3) is a question about all runs together, and no property of one:
 * `bivalent solvable` answers it.
 */
import { consensus, detectors, messageRounds, param, protocol } from 'bivalent';
import { crashParams } from '../parts/crash-params.js';

type View = number | [own: View, received: View[]];

export default protocol(
  { ...crashParams(3, 1), rounds: param.integer(2, { min: 1, description: 'rounds before deciding' }) },
  ({ n, t, rounds }, shared) => {
    const { net, aal } = shared({
      net: messageRounds<{ views: View }>(rounds, ['views'], { eager: true }),
      aal: detectors.psi(),
    });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      task: consensus([0, 1]),
      returnsViews: true,
      progress: ['termination'],
      *process({ input }) {
        let view: View = input;
        for (let r = 1; r <= rounds; r++) {
          const { views } = yield* net.enter(r);
          yield* views.broadcast(view);
          const [received] = yield* views.receiveWith(aal.query, (got, alive) => got.length >= alive);
          view = [view, received];
        }
        return view;
      },
    };
  },
);
