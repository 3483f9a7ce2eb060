/**
 * BG simulation for the bimodal adversary: all simulated processes run, or one runs alone.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Section 15.4.1, which has no figure. It is
 * textbook/bg-simulation for two simulators, with another schedule: while an instance of safe agreement is blocked, a
 * simulator advances only the next simulated process, and tries the blocked one again between its steps.
 */
import { param, protocol } from 'bivalent';
import { bgSimulation } from './bg-simulation.js';

export default protocol(
  {
    n: param.integer(2, { min: 2, max: 2, description: 'simulators' }),
    m: param.integer(3, { min: 2, description: 'simulated processes' }),
    steps: param.integer(1, { min: 0, description: 'snapshots after which a simulated process decides' }),
    crashes: param.integer(1, { min: 0, max: 1, description: 'simulators that may stop' }),
  },
  (params, shared) =>
    bgSimulation(params, shared, function* (turn) {
      for (let j = 0; ; ) {
        const next = (j + 1) % params.m;
        const outcome = yield* turn(j);
        if (outcome === 'decided') return;
        if (outcome === 'moved') j = next;
        else if ((yield* turn(next)) === 'decided') return;
      }
    }),
);
