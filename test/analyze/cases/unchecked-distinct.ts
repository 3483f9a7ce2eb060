import { messageBag, protocol } from 'bivalent';

export default protocol({ distinct: true }, ({ distinct }, shared) => {
  const { bag } = shared({ bag: messageBag<string>({ distinct }) });
  return {
    processes: 2,
    anonymous: true,
    invariants: { alone: ({ processes }) => processes.every((p) => !p.done || p.output === 1) },
    *process() {
      yield* bag.broadcast('here');
      return (yield* bag.receive((got) => got.length > 0)).length;
    },
  };
});
