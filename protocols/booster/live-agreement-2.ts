/**
 * Live agreement between two processes from registers: consensus that ends unless they keep in step.
 *
 * Herlihy and Ruppert, "On the Existence of Booster Types", Figure 3, whose code is in parts/live-agreement.ts. Each
 * process adopts the other's preference until the two are equal. It is obstruction-free, but both can flip for ever,
 * so `termination` is violated even without a crash.
 */
import { array, consensus, param, protocol, register } from 'bivalent';
import { liveAgree } from './parts/live-agreement.js';

export default protocol(
  {
    n: param.integer(2, { min: 2, max: 2, description: 'processes' }),
    t: param.integer(0, { min: 0, max: 1, description: 'crashes' }),
  },
  ({ n, t }, shared) => {
    const { prefer } = shared({ prefer: array(2, register<number | null>(null)) });
    return {
      processes: n,
      crashes: t,
      task: consensus([0, 1]),
      progress: ['obstruction-free', 'termination'],
      process: ({ id, input }) => liveAgree(prefer, id, input),
    };
  },
);
