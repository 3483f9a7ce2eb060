/**
 * Anonymous reliable broadcast in which equal messages from different senders are all delivered.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Figure 3 and Theorem C.2. Up to `senders`
 * processes cast the same payload once, at any time. The figure sends n `copies`. With one it is the naive protocol of
 * Section 5, which two crashes defeat.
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
  type Steps,
  withNextStep,
} from 'bivalent';
import { crashParams } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';

interface BroadcastHooks {
  /** Broadcasts RELAY(m, k). */
  relay(k: number): Steps;
  deliver(): Steps;
}

/** The two handlers of one process. A cast sends MSG(m, k) for each k from 1 to `copies`. */
export function countingBroadcast(n: number, copies: number, { relay, deliver }: BroadcastHooks) {
  const rcv = upTo(copies).map(() => 0);
  let level = 0;
  let dlv = 0;
  return {
    *onCopy(k: number): Steps {
      rcv[k - 1]++;
      // Line 3 lets i range over 1..n only. Above n its test would be vacuous.
      const reached = (i: number) => rcv.slice(0, Math.max(1, copies - i + 1)).every((count) => count >= i);
      const highest = Math.max(...upTo(n + 1).filter(reached));
      if (level >= highest) return;
      level = highest;
      yield* relay(level);
    },
    *onRelay(k: number): Steps {
      if (k > dlv) yield* relay(k);
      for (; dlv < k; dlv++) yield* deliver();
    },
  };
}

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
