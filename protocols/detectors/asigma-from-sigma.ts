/**
 * AΣ from Σ: broadcast each quorum, and let its members take it as a label.
 *
 * Bonnet and Raynal, "Anonymous Asynchronous Systems: The Case of Failure Detectors", Figure 2 and Theorem 2. As
 * printed, a correct process that is in no quorum never gets a live pair. With `self`, a process adds itself to each
 * quorum that it reads.
 *
 * The figure's set `sent` only saves messages. A second copy has no effect, so here the bag merges copies instead.
 */
import { axioms, detectors, emulated, messageBag, onMessage, param, protocol } from 'bivalent';
import { crashParams } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';
import { setOf } from './parts/picks.js';

export default protocol(
  { ...crashParams(2, 1), self: param.boolean(true, { description: 'whether a process joins the quorums it reads' }) },
  ({ n, t, self }, shared) => {
    const { quorums, sigma, aSigma } = shared({
      quorums: messageBag<number[]>({ distinct: true, eager: true }),
      sigma: detectors.sigma({ polled: true }),
      aSigma: emulated(axioms.aSigma<string>()),
    });
    const pairOf = (quorum: number[]) => [quorum.join(), quorum.length] as const;
    return {
      processes: n,
      crashes: t,
      invariants: { 'quorum-intersection': aSigma.perpetual },
      eventuallyAlways: { 'quorum-liveness': aSigma.eventual },
      *process({ id }) {
        let pairs = [pairOf(upTo(n))];
        yield* aSigma.set(pairs);
        yield* onMessage(quorums, function* (quorum) {
          if (quorum.includes(id)) pairs = setOf([...pairs, pairOf(quorum)]);
          yield* aSigma.set(pairs);
        });
        for (;;) {
          const quorum = setOf([...(yield* sigma.query()), ...(self ? [id] : [])]);
          if (quorum.length < n) yield* quorums.broadcast(quorum);
        }
      },
    };
  },
);
