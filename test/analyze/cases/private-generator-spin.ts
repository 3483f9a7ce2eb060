import { protocol, type Register, register } from 'bivalent';

class Gate {
  constructor(private readonly open: Register<boolean>) {}
  *#spin() {
    while (!(yield* this.open.read()));
  }
  *pass() {
    yield* this.#spin();
  }
}

export default protocol({}, (_, shared) => {
  const { open } = shared({ open: register(false) });
  const gate = new Gate(open);
  return {
    processes: 2,
    progress: ['termination'],
    *process({ id }) {
      if (id === 0) yield* open.write(true);
      else yield* gate.pass();
    },
  };
});
