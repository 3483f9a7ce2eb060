import { failureDetector, protocol, register } from 'bivalent';

/** A slip in `limits`: with two processes there is never a candidate. */
const leader = failureDetector<number, number>({
  outputs: () => [0, 1],
  limits: ({ correct, idOf }) => (correct.length > 2 ? correct.map(idOf) : []),
  allows: (output, limit) => output === limit,
});

export default protocol({}, (_, shared) => {
  const { flag, D } = shared({ flag: register(false), D: leader });
  return {
    processes: 2,
    progress: ['wait-free', 'termination'],
    eventuallyAlways: { impossible: () => false },
    *process() {
      while (!(yield* flag.read())) yield* D.query();
    },
  };
});
