/** structures/michael-scott on a preallocated array, whose cells a counter hands out. */
import {
  array,
  atomic,
  implementation,
  linearizable,
  observed,
  protocol,
  queue,
  register,
  runAny,
  withNextStep,
} from 'bivalent';

export default protocol({ n: 3, ops: 2 }, ({ n, ops }, shared) => {
  const nodes = array(1 + n * ops, { value: register(0), next: atomic<number | null>(null) });
  const base = { Head: atomic(0), Tail: atomic(0), used: atomic(1), nodes };
  const indexed = implementation(queue<number>(), base, ({ Head, Tail, used, nodes }) => ({
    *enqueue(value: number) {
      const node = yield* withNextStep(used.fetchAndAdd(1));
      yield* withNextStep(nodes[node].value.write(value));
      for (;;) {
        const tail = yield* Tail.read();
        const next = yield* nodes[tail].next.read();
        if (tail !== (yield* Tail.read())) continue;
        if (next !== null) yield* Tail.compareAndSet(tail, next);
        else if (yield* nodes[tail].next.compareAndSet(null, node)) {
          yield* Tail.compareAndSet(tail, node);
          return;
        }
      }
    },
    *dequeue() {
      for (;;) {
        const head = yield* Head.read();
        const tail = yield* Tail.read();
        const next = yield* nodes[head].next.read();
        if (head !== (yield* Head.read())) continue;
        if (head === tail) {
          if (next === null) return null;
          yield* Tail.compareAndSet(tail, next);
          continue;
        }
        const value = yield* nodes[next as number].value.read();
        if (yield* Head.compareAndSet(head, next as number)) return value;
      }
    },
  }));
  const { Q } = shared({ Q: observed(indexed, { linearizable }) });
  return {
    processes: n,
    *process({ id }) {
      yield* runAny(Q, [['enqueue', id], ['dequeue']], { times: ops });
    },
  };
});
