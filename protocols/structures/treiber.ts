/**
 * A lock-free stack.
 *
 * Treiber, "Systems Programming: Coping with Parallelism". It is linearizable and lock-free, and each call takes effect at
 * a step of its own, so it is strongly linearizable.
 *
 * With `reuse`, a popped node is freed at once. It can then come back while another process still has it, whose
 * compare&swap succeeds on a stack that has changed: the ABA problem.
 */
import {
  compareAndSwap,
  heap,
  implementation,
  linearizable,
  observed,
  param,
  protocol,
  type Register,
  register,
  runAny,
  stack,
  stronglyLinearizable,
} from 'bivalent';

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    ops: param.integer(2, { min: 1, description: 'calls by each' }),
    reuse: false,
  },
  ({ n, ops, reuse }, shared) => {
    const base = {
      top: compareAndSwap<Pointer>(null),
      nodes: heap({ value: register(0), next: register<Pointer>(null) }),
    };
    const treiber = implementation(stack<number>(), base, ({ top, nodes }) => ({
      *push(value: number) {
        const node = yield* nodes.allocate({ value });
        for (;;) {
          const old = yield* top.read();
          yield* node.next.write(old);
          if (yield* top.compareAndSet(old, node)) return;
        }
      },
      *pop() {
        for (;;) {
          const old = yield* top.read();
          if (old === null) return null;
          const next = yield* old.next.read();
          if (!(yield* top.compareAndSet(old, next))) continue;
          const value = yield* old.value.read();
          if (reuse) yield* nodes.free(old);
          return value;
        }
      },
    }));
    const { S } = shared({ S: observed(treiber, { linearizable, 'strongly-linearizable': stronglyLinearizable }) });
    return {
      processes: n,
      progress: ['lock-free'],
      *process({ id }) {
        yield* runAny(S, [['push', id], ['pop']], { times: ops });
      },
    };
  },
);

type Pointer = { value: Register<number>; next: Register<Pointer> } | null;
