import { label, protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 2,
    invariants: {
      mutex: ({ processes }) =>
        !processes.some((p) => processes.some((q) => p !== q && p.at === 'cs' && q.at === 'cs')),
    },
    *process() {
      yield* r.read();
      yield* label('cs');
      yield* r.read();
    },
  };
});
