import { protocol, register } from 'bivalent';

const OPEN = { door: 'open' };

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(OPEN) });
  return {
    processes: 1,
    invariants: {
      'never-open': ({ processes }) => processes[0].output !== true,
    },
    *process() {
      switch (yield* r.read()) {
        case OPEN:
          return true;
        default:
          return false;
      }
    },
  };
});
