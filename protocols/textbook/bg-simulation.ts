/**
 * BG simulation: n simulators agree on a run of m processes, and each crash blocks at most one of those.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 13.2 and Theorem 13.3; lines 14 to 31 are in
 * parts/bg-simulation.ts. The simulators get one value from each instance of safe agreement, the first is one of their
 * inputs, the views are ordered by containment, and the l-th view of a process has its l-th update and no later one
 * (simulation-consistent). They terminate if m > crashes.
 *
 * The figure cannot run as printed. Here lines 15 and 24 call SA, line 24 proposes the view, and instance 0 agrees on
 * the input, as the proof has it. Simulator i has input i.
 */
import { param, protocol } from 'bivalent';
import { bgSimulation } from './parts/bg-simulation.js';

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'simulators' }),
    m: param.integer(2, { min: 1, description: 'simulated processes' }),
    steps: param.integer(1, { min: 0, description: 'snapshots after which a simulated process decides' }),
    crashes: param.integer(({ n }) => n - 1, {
      min: 0,
      max: ({ n }) => n - 1,
      description: 'simulators that may stop',
    }),
  },
  (params, shared) =>
    bgSimulation(params, shared, function* (turn) {
      let j = 0;
      while ((yield* turn(j)) !== 'decided') j = (j + 1) % params.m; // 13
    }),
);
