/**
 * Anonymous reliable broadcast over FIFO channels delivers in causal order.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Figure 3 and the end of Section 5, which
 * gives no proof. One process casts two payloads, and every process must deliver them in that order.
 */
import { channels, expose, onMessage, param, protocol } from 'bivalent';
import { crashParams } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';
import { countingBroadcast } from './reliable-broadcast.js';

const PAYLOADS = [0, 1];

export default protocol(
  { ...crashParams(2, 0), fifo: param.boolean(true, { description: 'whether channels keep the order of sending' }) },
  ({ n, t, fifo }, shared) => {
    const { net } = shared({
      net: channels<[kind: 'msg' | 'relay', m: number, k: number]>({ delivery: fifo ? 'fifo' : 'unordered' }),
    });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      inputs: [upTo(n).map((process) => process === 0)],
      invariants: {
        'causal-order': ({ processes }) =>
          processes.every(({ exposed }) => (exposed.delivered ?? []).every((m: number, k: number) => m === k)),
      },
      sometimes: { 'all-delivered': ({ processes }) => processes.every((p) => p.exposed.delivered?.length === 2) },
      *process({ input: sends }) {
        const delivered: number[] = [];
        const handlers = PAYLOADS.map((m) =>
          countingBroadcast(n, n, {
            relay: (k) => net.broadcast(['relay', m, k]),
            *deliver() {
              delivered.push(m);
              yield* expose({ delivered });
            },
          }),
        );
        yield* onMessage(net, ([kind, m, k]) => (kind === 'msg' ? handlers[m].onCopy(k) : handlers[m].onRelay(k)));
        if (!sends) return;
        for (const m of PAYLOADS) for (let k = 1; k <= n; k++) yield* net.broadcast(['msg', m, k]);
      },
    };
  },
);
