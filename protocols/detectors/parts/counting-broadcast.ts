/** Figure 3 of Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", for one payload. */
import type { Steps } from 'bivalent';
import { upTo } from '../../parts/range.js';

export interface BroadcastHooks {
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
