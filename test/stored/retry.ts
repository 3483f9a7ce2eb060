// The protocol of the stored files. It must not change.
import { consensus, protocol, register } from 'bivalent';

export default protocol({ n: 3 }, ({ n }, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: n,
    anonymous: true,
    task: consensus([0, 1]),
    progress: ['wait-free'],
    *process({ input }) {
      do yield* r.write(input);
      while ((yield* r.read()) !== input);
      return input;
    },
  };
});
