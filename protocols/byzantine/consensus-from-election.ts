/**
 * Two-process weak consensus from three election objects.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Theorem 4.4(2).
 *
 * Between two correct processes an election object is a test-and-set that the first caller wins. Shared with a
 * Byzantine process it may answer anything, so that process may set and reset it.
 */
import { array, type Handle, param, protocol, type Steps, testAndSet } from 'bivalent';
import { byzantineConsensus, byzantineFaults, byzantineParams } from './parts/byzantine.js';

/** Returns 1 to the leader. */
function* elect(election: Handle<ReturnType<typeof testAndSet>>): Steps<number> {
  return 1 - (yield* election.testAndSet());
}

export default protocol(
  { ...byzantineParams, n: param.integer(2, { min: 2, max: 2, description: 'processes' }) },
  (params, shared) => {
    const { leader, val } = shared({ leader: testAndSet(), val: array(2, testAndSet()) });
    return {
      processes: 2,
      task: byzantineConsensus,
      progress: ['wait-free'],
      byzantine: byzantineFaults(params, () => [leader, ...val].flatMap((one) => [one.testAndSet(), one.reset()])),
      *process({ id, input }) {
        if (input === 0) yield* elect(val[id]);
        if (yield* elect(leader)) return input;
        return yield* elect(val[1 - id]);
      },
    };
  },
);
