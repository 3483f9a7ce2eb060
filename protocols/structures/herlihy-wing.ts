/**
 * A queue from fetch&add and swap.
 *
 * Herlihy and Wing, "Linearizability: A Correctness Condition for Concurrent Objects", Section 4. It is linearizable. The
 * order of two enqueues depends on what a dequeue finds later, so it is not strongly linearizable.
 *
 * With `reread`, a dequeue reads `back` again during its scan, and can take a later item ahead of an earlier one.
 */
import {
  fetchAndAdd,
  implementation,
  linearizable,
  observed,
  param,
  parseScripts,
  protocol,
  queue,
  runScript,
  stronglyLinearizable,
  swap,
  unboundedArray,
} from 'bivalent';

export default protocol(
  { script: param.text('e|e|d', { description: 'a word for each process: e enqueues, d dequeues' }), reread: false },
  ({ script, reread }, shared) => {
    const base = { back: fetchAndAdd(0), items: unboundedArray(swap<string | null>(null)) };
    const scanned = implementation(queue<string>(), base, ({ back, items }) => ({
      *enqueue(x: string) {
        const i = yield* back.fetchAndAdd(1);
        yield* items[i].write(x);
      },
      *dequeue() {
        for (;;) {
          const range = yield* back.read();
          for (let i = 0; i < (reread ? yield* back.read() : range); i++) {
            const x = yield* items[i].swap(null);
            if (x !== null) return x;
          }
        }
      },
    }));
    const { Q } = shared({ Q: observed(scanned, { linearizable, 'strongly-linearizable': stronglyLinearizable }) });
    const scripts = parseScripts(script, {
      e: ({ process, position }) => ['enqueue', `${process}.${position}`],
      d: ['dequeue'],
    });
    return {
      processes: scripts.length,
      *process({ id }) {
        yield* runScript(Q, scripts[id]);
      },
    };
  },
);
