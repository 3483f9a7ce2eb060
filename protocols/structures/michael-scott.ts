/**
 * A lock-free queue.
 *
 * Michael and Scott, "Simple, Fast, and Practical Non-Blocking and Blocking Concurrent Queue Algorithms", Figure 1. It is
 * linearizable and lock-free.
 *
 * No node is freed here, so pointers have no counts. The variant reuse frees the old dummy all the same, and is not
 * linearizable; it alone needs the test before D12. In no-help nobody swings another's Tail (E13, D10), and a slow process holds up the others.
 */
import {
  type Atomic,
  atomic,
  heap,
  implementation,
  linearizable,
  observed,
  param,
  protocol,
  queue,
  type Register,
  register,
  runAny,
} from 'bivalent';

type Node = { value: Register<number>; next: Atomic<Node | null> };

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    ops: param.integer(2, { min: 1, description: 'calls by each' }),
    variant: param.oneOf(['printed', 'reuse', 'no-help']),
  },
  ({ n, ops, variant }, shared) => {
    const pointer = atomic<Node>(null as never);
    const base = { Head: pointer, Tail: pointer, nodes: heap({ value: register(0), next: atomic<Node | null>(null) }) };
    const linked = implementation(queue<number>(), base, ({ Head, Tail, nodes }) => {
      nodes.initially(function* () {
        const node = yield* nodes.allocate();
        yield* Head.write(node);
        yield* Tail.write(node);
      });
      return {
        *enqueue(value: number) {
          const node = yield* nodes.allocate({ value }); // E1-E3
          for (;;) {
            const tail = yield* Tail.read(); // E5
            const next = yield* tail.next.read(); // E6
            if (tail !== (yield* Tail.read())) continue; // E7
            if (next !== null) {
              if (variant !== 'no-help') yield* Tail.compareAndSet(tail, next); // E13
            } else if (yield* tail.next.compareAndSet(null, node)) {
              yield* Tail.compareAndSet(tail, node); // E17
              return;
            }
          }
        },
        *dequeue() {
          for (;;) {
            const head = yield* Head.read(); // D2
            const tail = yield* Tail.read(); // D3
            const next = yield* head.next.read(); // D4
            if (head !== (yield* Head.read())) continue; // D5
            if (head === tail) {
              if (next === null) return null; // D7-D8
              if (variant !== 'no-help') yield* Tail.compareAndSet(tail, next); // D10
              continue;
            }
            if (next === null) continue;
            const value = yield* next.value.read(); // D12
            if (!(yield* Head.compareAndSet(head, next))) continue; // D13
            if (variant === 'reuse') yield* nodes.free(head); // D19
            return value;
          }
        },
      };
    });
    const { Q } = shared({ Q: observed(linked, { linearizable }) });
    return {
      processes: n,
      progress: ['lock-free'],
      *process({ id }) {
        yield* runAny(Q, [['enqueue', id], ['dequeue']], { times: ops });
      },
    };
  },
);
