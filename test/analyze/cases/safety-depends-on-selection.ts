import { objectType, protocol } from 'bivalent';

const oracle = objectType({
  initial: false,
  operations: { ask: (stable) => ({ state: stable, response: stable }) },
  stabilize: (stable) => (stable ? [] : [{ state: true }]),
  isStable: (stable) => stable,
});

export default protocol({}, (_, shared) => {
  const { D } = shared({ D: oracle });
  return {
    processes: 2,
    invariants: { same: ({ processes: [p, q] }) => !p.done || !q.done || p.output === q.output },
    *process() {
      return yield* D.ask();
    },
  };
});
