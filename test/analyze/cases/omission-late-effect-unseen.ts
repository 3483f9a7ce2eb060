import { label, protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r, other } = shared({ r: register(0), other: register(0) });
  return {
    processes: 1,
    faults: [{ mode: 'omission', objects: r, budget: 1 }],
    leadsTo: {
      'stays-lost': [
        ({ processes: [p], state }) => p.at === 'mid' && state(r) === 0,
        ({ processes: [p], state }) => p.done && state(r) === 0,
      ],
    },
    *process() {
      yield* r.write(1);
      yield* label('mid');
      yield* other.read();
    },
  };
});
