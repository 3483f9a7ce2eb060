/**
 * Consensus on any values with O(√n) writes in a solo run, obstruction-free or from the detector AΩ.
 *
 * Bouzid, Sutra and Travers, "Anonymous Agreement: The Janus Algorithm", Figure 1 and Theorem 11. A process commits
 * its estimate once the last K rounds hold that value and no conflict. As printed, a round below K commits untested.
 * With n=1 and no detector, `solo-cost` checks for K writes and K(K + 7)/2 reads. The code is in parts/janus.ts.
 */
import { costBound, detectors, param, protocol } from 'bivalent';
import { INPUTS, N, onAnyValues, PRINTED } from '../parts/anonymous.js';
import { janus, windowFor } from './parts/janus.js';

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
