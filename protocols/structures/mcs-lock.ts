/**
 * A queue lock, in which each process spins on a node of its own.
 *
 * Mellor-Crummey and Scott, "Algorithms for Scalable Synchronization on Shared-Memory Multiprocessors". It gives mutual
 * exclusion, and nobody starves.
 *
 * Each entry takes a new node. Without `waits`, a release does not wait for a successor that has yet to link itself in.
 */
import { atomic, completed, heap, label, param, protocol, type Register, register } from 'bivalent';

type Node = { locked: Register<boolean>; next: Register<Node | null> };

export default protocol(
  { n: param.integer(2, { min: 1, description: 'processes' }), waits: true },
  ({ n, waits }, shared) => {
    const { L, nodes } = shared({
      L: atomic<Node | null>(null),
      nodes: heap({ locked: register(false), next: register<Node | null>(null) }),
    });
    return {
      processes: n,
      invariants: { exclusion: ({ processes }) => processes.filter(({ at }) => at === 'critical').length <= 1 },
      progress: ['starvation-free'],
      *process() {
        for (;;) {
          const I = yield* nodes.allocate();
          const predecessor = yield* L.swap(I);
          if (predecessor !== null) {
            yield* I.locked.write(true);
            yield* predecessor.next.write(I);
            while (yield* I.locked.read());
          }
          yield* label('critical');
          yield* completed();
          let next = yield* I.next.read();
          if (next === null && (yield* L.compareAndSet(I, null))) continue;
          while (next === null && waits) next = yield* I.next.read();
          if (next !== null) yield* next.locked.write(false);
        }
      },
    };
  },
);
