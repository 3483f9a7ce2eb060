import { protocol, register } from 'bivalent';

const marked = new WeakSet<object>();

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 2,
    invariants: {
      'never-marked': ({ processes }) => processes[0].output !== true,
    },
    *process({ id }) {
      yield* r.read();
      if (id === 0) return marked.has(r);
      marked.add(r);
    },
  };
});
