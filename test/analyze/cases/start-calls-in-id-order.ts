import { fetchAndAdd, protocol, withLastStep } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { tickets } = shared({ tickets: fetchAndAdd(0) });
  return {
    processes: 2,
    invariants: { 'p1-never-first': ({ processes }) => processes[1].output !== 0 },
    *process() {
      const ticket = yield* withLastStep(tickets.fetchAndAdd(1));
      yield* tickets.read();
      return ticket;
    },
  };
});
