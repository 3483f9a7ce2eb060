/**
 * Consensus on any values with O(√n) writes in a solo run, obstruction-free or from the detector AΩ.
 *
 * Bouzid, Sutra and Travers, "Anonymous Agreement: The Janus Algorithm", Figure 1 and Theorem 11. A process commits its
 * estimate once the last K rounds hold that value and no conflict. As printed, a round below K commits untested. With
 * n=1 and no detector, `solo-cost` checks for K writes and K(K + 7)/2 reads.
 */
import {
  costBound,
  cut,
  type Detector,
  detectors,
  type Handle,
  type Handles,
  implementation,
  param,
  protocol,
  register,
  type Steps,
  unboundedArray,
  withLastStep,
} from 'bivalent';
import { INPUTS, N, onAnyValues, PRINTED } from '../parts/anonymous.js';
import { untilDecided } from './parts/decision-register.js';

/** AΩ, declared with `watched: true`. */
type Leader = Handle<Detector<boolean>>;

/** The paper's K. */
export function windowFor(n: number): number {
  return 2 * Math.ceil(Math.sqrt(n)) + 1;
}

export const ROUND_REGISTERS = { T: unboundedArray(register<number | null>(null)), C: unboundedArray(register(false)) };

/**
 * Lines 4 to 16. The test ends at its first failure, since the reads after that change nothing. With `printed`, a round
 * below K passes untested.
 */
export function* janusRound(
  { T, C }: Handles<typeof ROUND_REGISTERS>,
  est: number,
  rnd: number,
  K: number,
  printed = false,
): Steps<readonly [est: number, rnd: number, canDecide: boolean]> {
  rnd++;
  if ((yield* T[rnd].read()) !== null) {
    while ((yield* T[rnd + 1].read()) !== null) rnd++;
    est = (yield* T[rnd].read()) as number;
  } else yield* T[rnd].write(est);
  for (let i = 0; i < Math.min(rnd, K); i++) {
    if ((yield* T[rnd - i].read()) !== est) yield* C[rnd - i].write(true);
  }
  if (rnd < K) return [est, rnd, printed];
  for (let i = 0; i < K; i++) {
    if ((yield* C[rnd - i].read()) || (yield* T[rnd - i].read()) !== est) return [est, rnd, false];
  }
  return [est, rnd, true];
}

/**
 * Whether a process may go on from round `rnd`. Until the detector settles, it is cut after `rounds`. From then on it
 * has `grace` more and then gives up, so a leader that needed more would violate termination.
 */
export function* mayGoOn(leader: Leader | undefined, rnd: number, rounds: number, grace: number): Steps<boolean> {
  if (rnd < rounds) return true;
  if (leader && (yield* withLastStep(leader.hasStabilized()))) return rnd < rounds + grace;
  yield* cut(`more than ${rounds} rounds`);
  return true;
}

/**
 * Consensus, by `propose(v, leader)`. Without a `leader` it is the obstruction-free variant, in a cheaper form: a
 * process that could write D decides and stops, so there is no D and no second task.
 */
export function janus(K: number, rounds: number, printed = false) {
  return implementation(null, { ...ROUND_REGISTERS, D: register<number | null>(null) }, (registers) => {
    function* T1(est: number, leader?: Leader): Steps<number | null> {
      for (let rnd = 0, canDecide = false; ; ) {
        if (leader && !(yield* leader.query())) continue;
        if (!(yield* mayGoOn(leader, rnd, rounds, K))) return null;
        [est, rnd, canDecide] = yield* janusRound(registers, est, rnd, K, printed);
        if (canDecide && !leader) return est;
        if (canDecide) yield* registers.D.write(est);
      }
    }
    return {
      propose: (v: number, leader?: Leader) => (leader ? untilDecided(registers.D, () => T1(v, leader)) : T1(v)),
    };
  });
}

const params = {
  n: N,
  inputs: INPUTS,
  window: param.integer(({ n }) => windowFor(n), { min: 1, description: 'K, the rounds that a commit looks back on' }),
  rounds: param.integer(({ window }) => window, {
    min: 1,
    description: 'rounds before a process is cut, until AΩ settles',
  }),
  detector: param.oneOf(['none', 'a-omega'], { description: 'none gives the obstruction-free variant' }),
  printed: PRINTED,
};

export default protocol(params, ({ n, inputs, window, rounds, detector, printed }, shared) => {
  const { J } = shared({ J: janus(window, rounds, printed) });
  const common = { processes: n, anonymous: true, ...onAnyValues(n, inputs, 'equality') };
  if (detector === 'a-omega') {
    const { leader } = shared({ leader: detectors.aOmega({ watched: true }) });
    return { ...common, crashes: n - 1, progress: ['termination'], process: ({ input }) => J.propose(input, leader) };
  }
  const cost = costBound('propose', { writes: window, reads: (window * (window + 7)) / 2 });
  return {
    ...common,
    invariants: n === 1 ? { 'solo-cost': cost.holds } : undefined,
    progress: ['obstruction-free'],
    obstruction: { pastCut: window },
    process: ({ input }) => (n === 1 ? cost.measure(() => J.propose(input)) : J.propose(input)),
  };
});
