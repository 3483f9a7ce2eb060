/**
 * Anonymous reliable broadcast over fair lossy channels: deliver on first reception, and resend for ever.
 *
 * Tang, Larrea, Arévalo and Jiménez, "Reliable broadcast in anonymous distributed systems with fair lossy channels",
 * Figure 1 and Theorem 1. It promises neither `uniform-agreement` nor `quiescence`, and has neither.
 */
import { onMessage, param, protocol, until } from 'bivalent';
import { broadcastParams, deliver, lossySystem } from './parts/reliable-broadcast.js';

export default protocol(
  { ...broadcastParams, resend: param.boolean(true, { description: 'With false, a process sends each message once' }) },
  (params, shared) => {
    const { net, random, spec } = lossySystem<{ m: string; tag: number }>(params, shared);
    return {
      ...spec,
      anonymous: true,
      *process({ input }) {
        const MSG = new Map<number, string>();
        const DELIVERED = new Set<number>();
        const log: string[] = [];
        if (input) MSG.set(yield* random.draw(), input); // lines 4-6

        yield* onMessage(net, function* ({ m, tag }) {
          MSG.set(tag, m); // lines 7-14
          if (!DELIVERED.has(tag)) {
            DELIVERED.add(tag);
            yield* deliver(log, m);
          }
        });

        yield* until(() => MSG.size > 0);
        do
          for (const [tag, m] of [...MSG]) yield* net.broadcast({ m, tag }); // lines 15-19
        while (params.resend);
      },
    };
  },
);
