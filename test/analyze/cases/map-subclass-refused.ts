import { protocol, register } from 'bivalent';

class Votes extends Map<number, number> {
  total() {
    return this.size;
  }
}

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 1,
    invariants: {
      'one-vote': ({ processes: [p] }) => !p.done || p.output === 1,
    },
    *process() {
      const votes = new Votes();
      votes.set(0, yield* r.read());
      return votes.total();
    },
  };
});
