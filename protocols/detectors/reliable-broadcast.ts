/**
 * Anonymous reliable broadcast in which equal messages from different senders are all delivered.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Figure 3 and Theorem C.2. The handlers are in
 * ../parts/counting-broadcast.ts. Up to `senders` processes cast the same payload once, at any time. The figure sends n
 * `copies`. With one it is the naive protocol of Section 5, which two crashes defeat.
 */
import {
  expose,
  fetchAndAdd,
  ghost,
  messageBag,
  onMessage,
  type ProcessView,
  param,
  protocol,
  withNextStep,
} from 'bivalent';
import { crashParams } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';
import { countingBroadcast } from './parts/counting-broadcast.js';

/** For each delivery, how many casts had begun by then. */
function deliveries({ exposed }: ProcessView): number[] {
  return exposed.deliveries ?? [];
}

export default protocol(
  {
    ...crashParams(2, 1),
    senders: param.integer(({ n }) => Math.min(2, n), { min: 1, max: ({ n }) => n, description: 'the most that cast' }),
    copies: param.integer(({ n }) => n, { min: 1, description: 'the numbered copies that a cast sends' }),
  },
  ({ n, t, senders, copies }, shared) => {
    const { msg, relays, casts } = shared({
      msg: messageBag<number>(),
      relays: messageBag<number>({ distinct: true }),
      casts: ghost(fetchAndAdd(0)),
    });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      inputs: upTo(senders).map((last) => upTo(n).map((process) => process <= last)),
      invariants: {
        'no-duplicates': ({ processes }) => processes.every((p) => deliveries(p).every((begun, k) => begun > k)),
      },
      eventuallyAlways: {
        'faulty-liveness': ({ processes }) =>
          processes.every((p) => p.crashed || processes.every((q) => deliveries(p).length >= deliveries(q).length)),
        // The correct casts from any one on need as many deliveries after it began.
        'nonfaulty-liveness': ({ processes }) => {
          const correct = processes.filter(({ crashed }) => !crashed);
          const numbers: number[] = correct.flatMap(({ exposed }) => exposed.cast ?? []);
          const from = (first: number, all: number[]) => all.filter((number) => number >= first).length;
          return correct.every((p) => numbers.every((first) => from(first, deliveries(p)) >= from(first, numbers)));
        },
      },
      *process({ input: sends }) {
        const delivered: number[] = [];
        const { onCopy, onRelay } = countingBroadcast(n, copies, {
          relay: relays.broadcast,
          *deliver() {
            delivered.push(yield* casts.read());
            yield* expose({ deliveries: delivered });
          },
        });
        yield* onMessage(msg, onCopy, 'msg');
        yield* onMessage(relays, onRelay, 'relay');
        if (!sends) return;
        yield* expose({ cast: 1 + (yield* withNextStep(casts.fetchAndAdd(1))) });
        for (let k = 1; k <= copies; k++) yield* msg.broadcast(k);
      },
    };
  },
);
