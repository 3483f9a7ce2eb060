import { objectType, protocol } from 'bivalent';

const versioned = objectType({
  initial: { node: { key: 0 }, version: 0 },
  operations: {
    read: (state) => ({ state, response: state.node }),
    cas: (state, old: { key: number }, node: { key: number }) =>
      state.node === old ? { state: { node, version: state.version + 1 }, response: true } : { state, response: false },
  },
});

export default protocol({}, (_, shared) => {
  const { head } = shared({ head: versioned });
  return {
    processes: 1,
    invariants: {
      'never-succeeds': ({ processes }) => processes[0].output !== true,
    },
    *process() {
      return yield* head.cas(yield* head.read(), { key: 1 });
    },
  };
});
