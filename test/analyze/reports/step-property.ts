// A property of a step (a counter never falls), as refinement also needs.
// Right result: Violated: a late write lowers the counter.
import { protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { counter } = shared({ counter: register(0) });
  return {
    processes: 2,
    invariants: { 'never-falls': (before, after) => before.state(counter) <= after.state(counter) },
    *process() {
      for (let k = 0; k < 2; k++) yield* counter.write((yield* counter.read()) + 1);
    },
  };
});
