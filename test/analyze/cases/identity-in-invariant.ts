import { expose, protocol, register } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 2,
    invariants: {
      'distinct-tickets': ({ processes: [p, q] }) => !p.exposed.ticket || p.exposed.ticket !== q.exposed.ticket,
    },
    *process({ id }) {
      yield* r.read();
      yield* expose({ id, ticket: [1, 2] });
      yield* r.read();
    },
  };
});
