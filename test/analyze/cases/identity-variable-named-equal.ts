import { protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register({ value: 0, stamp: 0 }) });
  return {
    processes: 1,
    invariants: {
      'never-clean': ({ processes }) => processes[0].output !== true,
    },
    *process() {
      const first = yield* r.read();
      const second = yield* r.read();
      let equal = true;
      equal = equal && first === second;
      return equal;
    },
  };
});
