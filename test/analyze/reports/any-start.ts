// A register with several initial values, written as register(choose(...)).
// Right result: Violated from the start x=2.
import { choose, protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { x } = shared({ x: register(choose([0, 1, 2])) });
  return {
    processes: 1,
    invariants: { 'never-three': ({ state }) => state(x) !== 3 },
    *process() {
      yield* x.write((yield* x.read()) + 1);
    },
  };
});
