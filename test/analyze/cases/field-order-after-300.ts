import { objectType, protocol } from 'bivalent';

const waiting = objectType({
  initial: { ticks: 0, names: {} as Record<string, boolean> },
  operations: {
    tick: (state) => ({ state: { ...state, ticks: state.ticks + 1 } }),
    join: (state, name: string) => ({ state: { ...state, names: { ...state.names, [name]: true } } }),
    first: (state) => ({ state, response: Object.keys(state.names)[0] }),
  },
});

export default protocol({}, (_, shared) => {
  const { line } = shared({ line: waiting });
  return {
    processes: 1,
    invariants: {
      'never-b': ({ processes }) => processes[0].output !== 'b',
    },
    *process() {
      for (let i = 0; i < 300; i++) yield* line.tick();
      yield* line.join('b');
      yield* line.join('a');
      return yield* line.first();
    },
  };
});
