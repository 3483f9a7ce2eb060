/**
 * Test&set from registers, in which crashes can block at most one correct process.
 *
 * Lo and Hadzilacos, "On the power of shared object types to implement one-resilient Consensus", Figure 9 and
 * Lemmas 18 and 19. The code is in parts/register-test-and-set.ts. Each process makes one call, since any later one
 * returns in line 1. One crash can block a process, so `termination` holds only for t = 0.
 */
import { linearizable, observed, param, protocol } from 'bivalent';
import { registerTestAndSet } from './parts/register-test-and-set.js';

export default protocol(
  {
    n: param.integer(3, { min: 1, description: 'processes' }),
    t: param.integer(({ n }) => n - 1, { min: 0, max: ({ n }) => n - 1, description: 'crashes' }),
  },
  ({ n, t }, shared) => {
    const { TAS } = shared({ TAS: observed(registerTestAndSet(n), { linearizable }) });
    return {
      processes: n,
      crashes: t,
      explicitCrashes: true,
      invariants: {
        'mutual-exclusion': ({ processes }) => processes.filter(({ at }) => at === 'critical').length <= 1,
        'one-winner': ({ processes }) => {
          const winners = processes.filter(({ output }) => output === 0).length;
          return processes.every(({ done }) => done) ? winners === 1 : winners <= 1;
        },
      },
      eventuallyAlways: {
        'at-most-one-blocked': ({ processes }) =>
          processes.filter(({ done, crashed }) => !done && !crashed).length <= 1,
      },
      progress: ['termination'],
      process: () => TAS.testAndSet(),
    };
  },
);
