import { objectType, protocol } from 'bivalent';

const seat = objectType({
  initial: null,
  seesCaller: true,
  operations: {
    isFirst(state) {
      return { state, response: this.processes[0] === this.caller };
    },
  },
});

export default protocol({}, (_, shared) => {
  const { s } = shared({ s: seat });
  return {
    processes: 2,
    anonymous: true,
    task: {
      values: [0, 1],
      properties: {
        'second-is-greatest': ({ processes }) =>
          processes.every((p) => p.output !== false || processes.every((q) => q.input <= p.input)),
      },
    },
    *process() {
      return yield* s.isFirst();
    },
  };
});
