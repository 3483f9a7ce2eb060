import { consensus, protocol, register, testAndSet } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { lock, first } = shared({ lock: testAndSet(), first: register<number | null>(null) });
  return {
    processes: 2,
    task: consensus([0, 1]),
    *process({ input }) {
      let value: number | null;
      for (;;) {
        while (yield* lock.testAndSet());
        try {
          value = yield* first.read();
          if (value !== null) break;
          yield* first.write(input);
        } finally {
          yield* lock.reset();
        }
      }
      return value;
    },
  };
});
