import { channels, param, protocol, register } from 'bivalent';

export default protocol({ delivery: param.oneOf(['lossy', 'unordered']) }, ({ delivery }, shared) => {
  const { net, sent } = shared({ net: channels<string>({ delivery }), sent: register(false) });
  return {
    processes: 2,
    invariants: { 'at-most-once': ({ processes }) => !processes[1].done },
    *process({ id }) {
      if (id === 0) {
        yield* net.broadcast('m');
        yield* net.broadcast('m');
        return yield* sent.write(true);
      }
      while (!(yield* sent.read()));
      yield* net.next();
      yield* net.next();
    },
  };
});
