/**
 * ◇HP under partial synchrony, by polling.
 *
 * Arévalo, Fernández Anta, Imbs, Jiménez and Raynal, "Failure detectors in homonymous distributed systems", Figure 6
 * and Theorem 5. The figure needs lines 13 to 18 to be one step (`gap`), and equal replies to count twice (`bag`).
 */
import { atomically, axioms, emulated, onMessage, protocol, type Shared, type Steps } from 'bivalent';
import { homonymParams, homonyms, type Ids } from '../parts/homonyms.js';
import { current, type Reply, type Timing, timedPolls, timingParams } from '../parts/timed-polls.js';

/** Gives the code of a process, which hands each new h_trusted to `output`. `numbers` holds r and latest_r. */
export function pollingDetector(timing: Timing, ids: Ids, shared: Shared, output: (trusted: Ids) => Steps) {
  const { net, numbers, start, advance, keep, lengthen } = timedPolls(timing, new Set(ids).size, shared);
  return function* process({ id }: { id: number }): Steps {
    let timeout = 1;
    let replies: readonly Reply[] = [];
    yield* output([]);

    yield* onMessage(net, function* (message) {
      if (message.kind === 'poll') {
        const latest = yield* numbers.answer(message.id, message.last); // lines 22-31
        if (latest < message.last) yield* net.broadcast({ ...message, kind: 'reply', first: latest + 1, from: id });
      } else if (message.id === id) {
        const r = yield* numbers.own();
        replies = keep(replies, message, r);
        if (message.first < r) timeout = yield* lengthen(timeout); // lines 33-34
      }
    });

    yield* start(id, 1);
    for (;;) {
      yield* atomically(function* () {
        yield* net.broadcast({ kind: 'poll', id, last: yield* numbers.own() }); // line 10
      });
      yield* net.sleep(timeout);
      yield* output(current(replies).map(({ from }) => from)); // lines 12-17
      if (timing.gap > 0) yield* net.sleep(timing.gap);
      replies = yield* advance(replies); // line 18
    }
  };
}

export default protocol({ ...homonymParams(2), ...timingParams }, (params, shared) => {
  const system = homonyms(params);
  const { out } = shared({ out: emulated(axioms.diamondHP(), { ids: system.ids }) });
  return {
    ...system,
    eventuallyAlways: { 'eventual-output': out.eventual },
    process: pollingDetector(params, system.ids, shared, out.set),
  };
});
