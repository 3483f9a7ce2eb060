// Assume that a timer which may defer rings again and again.
// Right result: Holds under that assumption.
import { choose, param, protocol, register } from 'bivalent';

export default protocol({ fairness: param.oneOf(['strong', 'weak']) }, ({ fairness }, shared) => {
  const { alarm } = shared({ alarm: register(false) });
  return {
    processes: 2,
    fairness,
    eventuallyAlways: { served: ({ processes }) => processes[1].done },
    *process({ id }) {
      if (id === 1) while (!(yield* alarm.read()));
      else for (;;) (yield* choose(['ring', 'later'])) === 'ring' ? yield* alarm.write(true) : yield* alarm.read();
    },
  };
});
