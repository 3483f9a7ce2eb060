import { objectType, param, protocol } from 'bivalent';

const coin = objectType({
  initial: 0,
  operations: {
    flip: (state) => [
      { state, response: 'tails' },
      { state, response: 'heads', duty: 'heads' },
    ],
  },
});

export default protocol({ mode: param.oneOf(['omission', 'crash']) }, ({ mode }, shared) => {
  const { c } = shared({ c: coin });
  return {
    processes: 1,
    faults: [{ mode, objects: c, budget: 1 }],
    progress: ['termination'],
    *process() {
      while ((yield* c.flip()) === 'tails');
    },
  };
});
