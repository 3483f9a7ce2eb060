import { protocol, register } from 'bivalent';

class Flag {
  up = false;
  raise() {
    this.up = true;
  }
  isUp() {
    return this.up;
  }
}
const flag = new Flag();
const raise = flag.raise.bind(flag);
const isUp = flag.isUp.bind(flag);

export default protocol({}, (_, shared) => {
  const { r } = shared({ r: register(0) });
  return {
    processes: 2,
    invariants: {
      'never-raised': ({ processes }) => processes[0].output !== true,
    },
    *process({ id }) {
      yield* r.read();
      if (id === 0) return isUp();
      raise();
    },
  };
});
