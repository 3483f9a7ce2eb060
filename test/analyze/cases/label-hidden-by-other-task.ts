import { label, parallel, protocol, register } from 'bivalent';

export default protocol({ beat: 'heartbeat' }, ({ beat }, shared) => {
  const { r } = shared({ r: register(0) });
  function* heartbeat() {
    for (;;) {
      yield* label('beating');
      yield* r.read();
    }
  }
  function* main() {
    yield* label('critical');
    yield* r.write(1);
  }
  return {
    processes: 2,
    invariants: { mutex: ({ processes }) => processes.filter((p) => p.at === 'critical').length <= 1 },
    *process({ id }) {
      yield* id === 0 ? main() : parallel({ [beat]: heartbeat, main });
    },
  };
});
