/**
 * Anonymous consensus and k-set agreement by flooding, with a detector that counts the live processes.
 *
 * Bonnet and Raynal, "The Price of Anonymity", Figure 2. With ψ it solves consensus in 2t + 1 rounds (Theorem 2), and
 * 2t are too few if t < n - 1 (Theorem 3). With ψ_l it solves k-set agreement in 2⌊t / (k - l + 1)⌋ + 1 rounds, for
 * l <= k and t <= n - k (Theorems 6 and 7). Our copy lacks the figure, so the code follows Sections 2.3 and 3.1.
 */
import {
  consensus,
  type Detector,
  detectors,
  messageRounds,
  param,
  protocol,
  type Shared,
  type Steps,
  setAgreement,
} from 'bivalent';
import { crashParams } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';

/** Bonnet and Raynal's flooding: in each round, keep the least of as many estimates as the detector says. */
export function floodMinimum(shared: Shared, rounds: number, detector: Detector<number>) {
  const { flood, aal } = shared({
    flood: messageRounds<{ est: number }>(rounds, ['est'], { eager: true }),
    aal: detector,
  });
  return function* propose(value: number): Steps<number> {
    for (let r = 1; r <= rounds; r++) {
      const { est } = yield* flood.enter(r);
      yield* est.broadcast(value);
      const [values] = yield* est.receiveWith(aal.query, (got, alive) => got.length >= alive);
      value = Math.min(...values);
    }
    return value;
  };
}

export default protocol(
  {
    ...crashParams(3, 1),
    k: param.integer(1, { min: 1, description: 'how many values may be decided' }),
    l: param.integer(1, { min: 1, description: 'the detector may count l - 1 too few' }),
    rounds: param.integer(({ t, k, l }) => 2 * Math.floor(t / Math.max(1, k - l + 1)) + 1, {
      min: 1,
      description: 'rounds before deciding',
    }),
  },
  ({ n, t, k, l, rounds }, shared) => {
    const propose = floodMinimum(shared, rounds, detectors.psi({ l, polled: true }));
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      task: k === 1 ? consensus([0, 1]) : setAgreement(k, upTo(k + 1)),
      progress: ['termination'],
      process: ({ input }) => propose(input),
    };
  },
);
