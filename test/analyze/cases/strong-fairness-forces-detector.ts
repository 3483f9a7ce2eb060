import { atomically, failureDetector, param, protocol, register, until } from 'bivalent';

const varying = failureDetector({ outputs: () => [0, 1], allows: () => true });

export default protocol({ fairness: param.oneOf(['strong', 'weak']) }, ({ fairness }, shared) => {
  const { D, r, done } = shared({ D: varying, r: register(0), done: register(false) });
  return {
    processes: 2,
    fairness,
    progress: ['termination'],
    *process({ id }) {
      if (id === 0) {
        while (!(yield* done.read())) for (const bit of [1, 0]) yield* r.write(bit);
        return;
      }
      yield* atomically(function* () {
        const same = (yield* D.query()) === (yield* r.read());
        yield* until(() => same);
      });
      yield* done.write(true);
    },
  };
});
