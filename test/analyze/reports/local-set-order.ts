// Lamport's mutex with acknowledgements in a local Set.
// Right result: 724,274 states, or 10,209 with maxClock=3 (with `--no-por --property mutex`).
import { array, atomically, choose, protocol, queue, register, until } from 'bivalent';

export default protocol({ n: 3, maxClock: 6 }, ({ n, maxClock }, shared) => {
  const ids = Array.from({ length: n }, (_, p) => p);
  const { link, crit } = shared({ link: array(n, array(n, queue([]))), crit: array(n, register(false)) });
  return {
    processes: n,
    invariants: {
      mutex: ({ state }) => crit.filter((c) => state(c)).length <= 1,
      'short-links': ({ state }) => link.every((row) => row.every((l) => state(l).length <= 3)),
    },
    *process({ id }) {
      const others = ids.filter((q) => q !== id);
      let clock = 1;
      const req = ids.map(() => 0);
      let ack = new Set<number>();
      const beats = (q) => req[q] === 0 || req[id] < req[q] || (req[id] === req[q] && id < q);
      for (;;) {
        yield* atomically(function* () {
          const action = yield* choose(['request', 'receive', 'enter', 'exit']);
          if (action === 'request') {
            yield* until(() => req[id] === 0);
            req[id] = clock;
            ack = new Set([id]);
            for (const q of others) yield* link[id][q].enqueue({ type: 'req', clock });
          } else if (action === 'enter') {
            yield* until(() => ack.size === n && others.every(beats));
            yield* crit[id].write(true);
          } else if (action === 'exit') {
            const inside = yield* crit[id].read();
            yield* until(() => inside);
            yield* crit[id].write(false);
            for (const q of others) yield* link[id][q].enqueue({ type: 'rel' });
            req[id] = 0;
            ack = new Set();
          } else {
            const q = yield* choose(others);
            const m = yield* link[q][id].dequeue();
            yield* until(() => m !== null);
            if (m.type === 'ack') ack.add(q);
            else if (m.type === 'rel') req[q] = 0;
            else {
              req[q] = m.clock;
              clock = Math.max(clock, m.clock) + 1;
              yield* until(() => clock <= maxClock);
              yield* link[id][q].enqueue({ type: 'ack' });
            }
          }
        });
      }
    },
  };
});
