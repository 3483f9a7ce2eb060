import { choose, protocol, register } from 'bivalent';
import { Range, Set } from 'immutable';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 1,
    invariants: {
      'never-zero': ({ processes }) => processes[0].output !== 0,
    },
    *process() {
      const set = (yield* choose([false, true])) ? Set(Range(1, 12)).subtract(Range(3, 12)) : Set([1, 2]);
      yield* r.read();
      return set.add(0).first();
    },
  };
});
