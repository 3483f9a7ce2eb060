import { consensus, crash, objectType, protocol, withLastStep } from 'bivalent';

/** A room that admits one group at a time. */
const room = objectType({
  initial: null as number | null,
  operations: {
    enter: (inside, group: number) => (inside === null || inside === group ? [{ state: group }] : []),
    leave: () => ({ state: null }),
  },
});

export default protocol({ crash: false }, (params, shared) => {
  const { door } = shared({ door: room });
  return {
    processes: 2,
    task: consensus([0, 1]),
    *process({ id, input }) {
      if (params.crash && id === 1) yield* crash();
      yield* withLastStep(door.enter(input));
      yield* door.leave();
      return input;
    },
  };
});
