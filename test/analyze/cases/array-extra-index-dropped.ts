import { protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register<number[]>([]) });
  return {
    processes: 1,
    invariants: {
      'never-one': ({ processes }) => processes[0].output !== 1,
    },
    *process() {
      const byRound: number[] = [];
      byRound[-1] = 1;
      yield* r.write(byRound);
      return (yield* r.read())[-1];
    },
  };
});
