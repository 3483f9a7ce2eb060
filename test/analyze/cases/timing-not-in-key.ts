import { choose, protocol, register, withNextStep } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 2,
    invariants: {
      'no-lost-update': ({ processes, state }) => !processes.every((p) => p.done) || state(r) === 2,
    },
    *process() {
      const atomic = yield* choose([true, false]);
      const value = yield* atomic ? withNextStep(r.read()) : r.read();
      yield* r.write(value + 1);
    },
  };
});
