// Sequence-number ring; an inline assert that a push after a pop finds room.
// Right result: The assertion is violated: exit 1 with a counterexample that can be saved and replayed.
import assert from 'node:assert';
import { array, compareAndSwap, protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { put, take, turn } = shared({
    put: compareAndSwap(2),
    take: compareAndSwap(0),
    turn: array(2, (i) => register(i + 1)),
  });
  function* claim(cursor, lead, stride) {
    for (;;) {
      const at = yield* cursor.read();
      const gap = (yield* turn[at % 2].read()) - (at + lead);
      if (gap < 0) return false;
      if (gap === 0 && (yield* cursor.compareAndSet(at, at + 1))) {
        yield* turn[at % 2].write(at + stride);
        return true;
      }
    }
  }
  return {
    processes: 2,
    progress: ['lock-free'],
    *process() {
      if (yield* claim(take, 1, 2)) assert(yield* claim(put, 0, 1), 'a push after a pop finds room');
    },
  };
});
