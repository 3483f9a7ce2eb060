import { label, protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  const phases = {
    *trying() {
      yield* r.read();
    },
    *critical() {
      yield* r.read();
    },
  };
  return {
    processes: 2,
    invariants: {
      mutex: ({ processes }) => processes.filter((p) => p.at === 'critical').length <= 1,
    },
    *process() {
      for (const phase of [phases.trying, phases.critical]) {
        yield* label(phase.name);
        yield* phase();
      }
    },
  };
});
