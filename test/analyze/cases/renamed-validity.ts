import { consensus, consensusObject, protocol } from 'bivalent';

const { agreement, validity } = consensus([0, 1]).properties;

export default protocol({ forget: true }, ({ forget }, shared) => {
  const { box } = shared({ box: consensusObject() });
  return {
    processes: 2,
    task: { values: [0, 1], properties: { agree: agreement, valid: validity } },
    *process({ input }) {
      const decision = yield* box.propose(input);
      if (!forget) return decision;
    },
  };
});
