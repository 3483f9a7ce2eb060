/**
 * Consensus among processes that share c ids, from one Janus for each id and round.
 *
 * Bouzid, Sutra and Travers, "Anonymous Agreement: The Janus Algorithm", Figure 2 and Lemma 14. The holders of an id
 * agree on a value, and then all try to commit one id. With no detector, a process that could write DD decides and
 * stops.
 */
import { array, consensusObject, detectors, param, protocol, register, type Steps, unboundedArray } from 'bivalent';
import { adoptCommitObject, anonymousAdoptCommit } from '../parts/adopt-commit.js';
import { ADOPT_COMMIT, INPUTS, N, onValuesBelow } from '../parts/anonymous.js';
import { upTo } from '../parts/range.js';
import { janus, mayGoOn, windowFor } from './janus.js';
import { untilDecided } from './parts/decision-register.js';

const params = {
  n: N,
  inputs: INPUTS,
  ids: param.integers(({ n }) => upTo(n).map((p) => Math.max(1, p)), {
    description: 'an id for each process, from 1 to c',
  }),
  rounds: param.integer(2, { min: 1, description: 'rounds before a process is cut, until AΩ settles' }),
  inner: param.oneOf(['atomic', 'janus'], { description: 'the consensus among the holders of an id' }),
  window: param.integer(({ n, ids }) => windowFor(n - new Set(ids).size + 1), {
    min: 1,
    description: 'K of each Janus',
  }),
  innerRounds: param.integer(({ window }) => window, { min: 1, description: 'the bound on the rounds of each Janus' }),
  detector: param.oneOf(['none', 'a-omega'], { description: 'the detector that every Janus shares' }),
  adoptCommit: ADOPT_COMMIT,
};

export default protocol(params, (given, shared) => {
  const { n, inputs, ids, rounds, inner, window, innerRounds, detector, adoptCommit } = given;
  const c = new Set(ids).size;
  if (ids.some((id) => id < 1 || id > c)) throw new Error('The ids must be 1 to c, with each of them in use.');
  if (detector !== 'none' && inner !== 'janus') throw new Error('A detector needs inner=janus.');
  const { J, AC, V, DD } = shared({
    J: unboundedArray(array(c, inner === 'janus' ? janus(window, innerRounds) : consensusObject())),
    AC: unboundedArray(adoptCommit === 'atomic' ? adoptCommitObject() : anonymousAdoptCommit(upTo(c))),
    V: unboundedArray(array(c, register<number | null>(null))),
    DD: register<number | null>(null),
  });
  const leader = detector === 'none' ? undefined : shared({ leader: detectors.aOmega({ watched: true }) }).leader;

  function* T1(id: number, est: number): Steps<number | null> {
    for (let rnd = 1; yield* mayGoOn(leader, rnd - 1, rounds, 1); rnd++) {
      est = (yield* leader ? J[rnd][id].propose(est, leader) : J[rnd][id].propose(est)) as number;
      yield* V[rnd][id].write(est);
      const [b, chosen] = yield* AC[rnd].propose(id);
      est = (yield* V[rnd][chosen].read()) as number;
      if (b === 'commit' && !leader) return est;
      if (b === 'commit') yield* DD.write(est);
    }
    return null;
  }

  return {
    processes: n,
    ids,
    ...onValuesBelow(Math.max(n, 2), inputs),
    ...(leader && { crashes: n - 1, progress: ['termination'] as const }),
    process: ({ id, input }) => (leader ? untilDecided(DD, () => T1(id - 1, input)) : T1(id - 1, input)),
  };
});
