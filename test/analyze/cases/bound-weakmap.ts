import { choose, protocol, register } from 'bivalent';

const notes = new WeakMap<object, number>();
const note = notes.set.bind(notes);
const noteOf = notes.get.bind(notes);

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 1,
    invariants: {
      'never-one': ({ processes }) => processes[0].output !== 1,
    },
    *process() {
      const node = {};
      note(node, yield* choose([0, 1]));
      yield* r.read();
      return noteOf(node);
    },
  };
});
