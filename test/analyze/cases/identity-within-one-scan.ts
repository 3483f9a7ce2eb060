import { protocol, snapshot } from 'bivalent';

export default protocol({}, (_, shared) => {
  const { s } = shared({ s: snapshot<number[] | null>(2, null) });
  return {
    processes: 2,
    invariants: {
      'never-commits': ({ processes }) => processes[0].output !== 'commit',
    },
    *process({ id }) {
      yield* s.update(id, [1, 2]);
      const view = yield* s.scan();
      return view.every((entry) => entry === view[0]) ? 'commit' : 'adopt';
    },
  };
});
