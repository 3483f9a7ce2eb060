import { protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 2,
    invariants: {
      'one-other': ({ processes }) => processes.every((p) => processes.filter((q) => q !== p).length === 1),
    },
    *process() {
      yield* r.read();
    },
  };
});
