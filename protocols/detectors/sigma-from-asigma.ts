/**
 * Σ from AΣ where processes have ids: output the holders of a label that were heard from last.
 *
 * Bonnet and Raynal, "Anonymous Asynchronous Systems: The Case of Failure Detectors", Figure 3 and Theorem 3.
 *
 * A pass of T3 ends each pass of T1 and T2. It then gives every output that it could give by itself.
 */
import { atomically, axioms, choose, detectors, emulated, param, protocol, type QuorumSizes, spawn } from 'bivalent';
import { crashParams } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';
import { repeatedBroadcast } from '../parts/repeated-broadcast.js';
import { setOf } from './parts/picks.js';

function toFront(queue: readonly number[], j: number): number[] {
  return [j, ...queue.filter((other) => other !== j)];
}

export default protocol(
  { ...crashParams(2, 1), labels: param.integer(1, { min: 1, description: 'the labels of AΣ' }) },
  ({ n, t, labels }, shared) => {
    const { net, aSigma, sigma } = shared({
      net: repeatedBroadcast<{ from: number; held: number[] }>(),
      aSigma: detectors.aSigma({ labels }),
      sigma: emulated(axioms.sigma()),
    });

    function* output(pairs: QuorumSizes, alive: readonly number[], queues: readonly number[][]) {
      const candidates = pairs.filter(([x, y]) => queues[x].length >= y).map(([x, y]) => queues[x].slice(0, y));
      const rank = (quorum: number[]) => alive.indexOf(quorum[quorum.length - 1]);
      const best = candidates.filter((quorum) => rank(quorum) === Math.min(...candidates.map(rank)));
      yield* sigma.set(best.length === 0 ? upTo(n) : yield* choose(setOf(best.map(setOf))));
    }

    return {
      processes: n,
      crashes: t,
      invariants: { 'quorum-intersection': sigma.perpetual },
      eventuallyAlways: { 'quorum-liveness': sigma.eventual },
      *process({ id }) {
        // A process is ranked only once it is in a queue, so the order that this starts in does not matter.
        let alive = upTo(n);
        const queues = upTo(labels).map((): number[] => []);
        function* announce() {
          const pairs = yield* aSigma.query();
          const held = pairs.map(([x]) => x);
          yield* net.broadcast({ from: id, held });
          yield* output(pairs, alive, queues);
        }
        function* listen() {
          const { from, held: theirs } = yield* net.next();
          const pairs = yield* aSigma.query();
          alive = toFront(alive, from);
          for (const [x] of pairs) if (theirs.includes(x)) queues[x] = toFront(queues[x], from);
          yield* output(pairs, alive, queues);
        }
        yield* spawn('listen', function* () {
          for (;;) yield* atomically(listen);
        });
        for (;;) yield* atomically(announce);
      },
    };
  },
);
