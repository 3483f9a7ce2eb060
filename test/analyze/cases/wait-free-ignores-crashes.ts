import { objectType, protocol, register } from 'bivalent';

const oracle = objectType({
  initial: false,
  operations: { ask: (stable) => ({ state: stable, response: stable }) },
  stabilize: (stable) => (stable ? [] : [{ state: true }]),
  isStable: (stable) => stable,
});

export default protocol({}, (_, shared) => {
  const { flag } = shared({ flag: register(false), oracle });
  return {
    processes: 2,
    crashes: 1,
    progress: ['wait-free', 'lock-free', 'termination'],
    *process({ id }) {
      if (id === 0) yield* flag.write(true);
      else while (!(yield* flag.read()));
    },
  };
});
