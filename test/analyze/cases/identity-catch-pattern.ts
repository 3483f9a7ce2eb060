import { protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register({ value: 0 }) });
  return {
    processes: 1,
    invariants: {
      'never-clean': ({ processes }) => processes[0].output !== true,
    },
    *process() {
      try {
        return (yield* r.read()) === (yield* r.read());
      } catch ({ message }) {
        return message;
      }
    },
  };
});
