import { protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register<number[]>([]) });
  return {
    processes: 1,
    invariants: {
      'one-entry': ({ processes: [p] }) => !p.done || p.output === 1,
    },
    *process() {
      const votes: number[] = [];
      votes[2] = 7;
      yield* r.write(votes);
      return Object.keys(yield* r.read()).length;
    },
  };
});
