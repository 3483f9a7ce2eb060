// Array queue that claims a slot before it fills it.
// Right result: Not linearizable: a dequeue answers empty after an enqueue has returned.
import {
  array,
  compareAndSwap,
  implementation,
  linearizable,
  observed,
  protocol,
  queue,
  register,
  runScript,
} from 'bivalent';

export default protocol({}, (_, shared) => {
  const base = { head: compareAndSwap(0), tail: compareAndSwap(0), slots: array(2, register<number | null>(null)) };
  const ring = implementation(queue([]), base, ({ head, tail, slots }) => ({
    *enqueue(v) {
      for (;;) {
        const at = yield* tail.read();
        if (yield* tail.compareAndSet(at, at + 1)) return yield* slots[at].write(v);
      }
    },
    *dequeue() {
      for (;;) {
        const at = yield* head.read();
        const v = yield* slots[at].read();
        if (v === null) return null;
        if (yield* head.compareAndSet(at, at + 1)) return v;
      }
    },
  }));
  const { q } = shared({ q: observed(ring, { linearizable }) });
  return {
    processes: 2,
    *process({ id }) {
      yield* runScript(q, id === 0 ? [['enqueue', 1]] : [['enqueue', 2], ['dequeue']]);
    },
  };
});
