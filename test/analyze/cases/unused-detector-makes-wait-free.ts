import { detectors, protocol, register } from 'bivalent';

export default protocol({ detector: true }, ({ detector }, shared) => {
  const { flag } = shared({ flag: register(false) });
  if (detector) shared({ unused: detectors.omega() });
  return {
    processes: 2,
    progress: ['wait-free', 'lock-free'],
    *process({ id }) {
      if (id === 0) yield* flag.write(true);
      else while (!(yield* flag.read()));
    },
  };
});
