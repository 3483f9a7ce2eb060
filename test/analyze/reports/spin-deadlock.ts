// Two processes each raise a flag and spin on the other's.
// Right result: Deadlock: both spin for ever and nothing can change.
import { array, label, protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { want } = shared({ want: array(2, register(false)) });
  return {
    processes: 2,
    invariants: { mutex: ({ processes }) => !processes.every((p) => p.at === 'cs') },
    *process({ id }) {
      yield* want[id].write(true);
      while (yield* want[1 - id].read());
      yield* label('cs');
      yield* want[id].write(false);
    },
  };
});
