// A server that waits for ever once its client is done.
// Right result: No error: there should be a way to mark the wait as a valid end.
import { objectType, protocol } from 'bivalent';

const inbox = objectType({
  initial: 0,
  operations: { post: (k) => ({ state: k + 1 }), take: (k) => (k > 0 ? [{ state: k - 1 }] : []) },
});

export default protocol({}, (_, shared) => {
  const { jobs } = shared({ jobs: inbox });
  return {
    processes: 2,
    invariants: { small: ({ state }) => state(jobs) <= 1 },
    *process({ id }) {
      if (id === 0) return yield* jobs.post();
      for (;;) yield* jobs.take();
    },
  };
});
