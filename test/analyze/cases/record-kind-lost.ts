import { protocol, register } from 'bivalent';
import { Record } from 'immutable';

const Commit = Record({ value: 0 }, 'Commit');

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(Commit({ value: 1 })) });
  return {
    processes: 1,
    invariants: {
      'never-commits': ({ processes }) => processes[0].output !== true,
    },
    *process() {
      return (yield* r.read()) instanceof Commit;
    },
  };
});
