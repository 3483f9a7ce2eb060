import { channels, choose, protocol, register, withNextStep } from 'bivalent';

export default protocol({ joined: true }, ({ joined }, shared) => {
  const { net, r } = shared({ net: channels<string>(), r: register(0) });
  return {
    processes: 1,
    progress: ['termination'],
    *process() {
      yield* net.broadcast('m');
      for (;;) {
        const listens = yield* joined ? withNextStep(choose([true, false])) : choose([true, false]);
        if (listens) return yield* net.next();
        yield* r.read();
      }
    },
  };
});
