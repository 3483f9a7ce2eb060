import { protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r, busy } = shared({ r: register(0), busy: register(false) });
  return {
    processes: 2,
    invariants: {
      'never-one': ({ processes }) => processes[0].output !== 1,
    },
    *process({ id }) {
      if (id === 1) return yield* r.write(1);
      let seen: number;
      while (true) {
        try {
          seen = yield* r.read();
          if (seen >= 0) break;
        } finally {
          yield* busy.write(false);
        }
      }
      return seen;
    },
  };
});
