import { protocol, register } from 'bivalent';

class Tally {
  count = 0;
  constructor() {
    this.add = this.add.bind(this);
  }
  add() {
    this.count++;
  }
}

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 1,
    invariants: {
      counts: ({ processes: [p] }) => !p.done || p.output === 1,
    },
    *process() {
      const tally = new Tally();
      [yield* r.read()].forEach(tally.add);
      return tally.count;
    },
  };
});
