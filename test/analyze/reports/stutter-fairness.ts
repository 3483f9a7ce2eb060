// A fair action that may also leave the state unchanged.
// Right result: Holds in TLA+, where fairness counts only steps that change something.
import { atomically, choose, protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { level } = shared({ level: register(0) });
  return {
    processes: 1,
    eventuallyAlways: { full: ({ state }) => state(level) === 2 },
    *process() {
      for (;;) {
        yield* atomically(function* () {
          const now = yield* level.read();
          yield* level.write(Math.min(2, now + (yield* choose([0, 1]))));
        });
      }
    },
  };
});
