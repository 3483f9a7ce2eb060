/**
 * Obstruction-free consensus from registers, whose calls may pause or fail under step contention.
 *
 * Attiya, Guerraoui and Kouznetsov, "Computing with Reads and Writes in the Absence of Step Contention",
 * Figure 4 and Theorem 8. As printed, a call can fail and still have its value decided, so the repair pauses in line
 * 16. A process that runs out of tries outputs its last answer. The code is in parts/solo-fast-consensus.ts.
 */
import {
  consensus,
  contended,
  FAILED,
  linearizable,
  mayPauseOrFail,
  observed,
  onlyUnderStepContention,
  PAUSED,
  type Predicate,
  param,
  protocol,
  type Task,
} from 'bivalent';
import { INPUTS, N, onValuesBelow, PRINTED } from '../parts/anonymous.js';
import { pausingConsensus } from './parts/solo-fast-consensus.js';

const params = {
  n: N,
  inputs: INPUTS,
  tries: param.integer(2, { min: 1, description: 'calls by each process, until one returns a value' }),
  printed: PRINTED,
};

function isValue(answer: unknown): boolean {
  return answer !== PAUSED && answer !== FAILED;
}

/** Consensus among the processes that have got a value. */
function task(values: readonly number[]): Task<number> {
  const { agreement, validity } = consensus(values).properties;
  const amongValues =
    (holds: Predicate<number>): Predicate<number> =>
    ({ processes, ...rest }) =>
      holds({ ...rest, processes: processes.map((p) => (isValue(p.output) ? p : ({ input: p.input } as typeof p))) });
  return { values, properties: { agreement: amongValues(agreement), validity: amongValues(validity) } };
}

export default protocol(params, ({ n, inputs, tries, printed }, shared) => {
  const object = contended(pausingConsensus(n, { printed }), {
    'solo-success': onlyUnderStepContention({ responses: [PAUSED, FAILED] }),
  });
  const { X } = shared({ X: observed(object, { linearizable: mayPauseOrFail(linearizable) }) });
  return {
    processes: n,
    ...onValuesBelow(Math.max(n, 2), inputs, task),
    progress: ['wait-free'],
    *process({ input }) {
      for (let left = tries; ; left--) {
        const answer = yield* X.propose(input);
        if (isValue(answer) || left === 1) return answer;
      }
    },
  };
});
