/**
 * Test&set from registers, in which crashes can block at most one correct process.
 *
 * Lo and Hadzilacos, "On the power of shared object types to implement one-resilient Consensus", Figure 9 and Lemmas 18
 * and 19. Each process makes one call, since any later one returns in line 1. One crash can block a process, so
 * `termination` holds only for t = 0.
 */
import {
  array,
  implementation,
  label,
  linearizable,
  observed,
  param,
  processId,
  protocol,
  register,
  type Steps,
  testAndSet,
} from 'bivalent';

/** For processes 0 to s - 1. One that is in the critical section has the label `critical`. */
export function registerTestAndSet(s: number) {
  const base = { Active: array(s, register(false)), Closed: register(false), Done: register(false) };
  return implementation(testAndSet(), base, ({ Active, Closed, Done }) => ({
    *testAndSet(): Steps<number> {
      const k = yield* processId();
      if (yield* Closed.read()) return 1; // 1
      yield* Closed.write(true); // 2
      yield* Active[k].write(true); // 3
      for (let i = k; i < s; i++) {
        do {
          for (let j = 0; j < k; j++) {
            if (yield* Active[j].read()) {
              yield* Active[k].write(false); // 8
              return 1;
            }
          }
        } while (i !== k && (yield* Active[i].read())); // 9
      }
      yield* label('critical');
      const result = (yield* Done.read()) ? 1 : 0; // 10
      if (result === 0) {
        yield* label('critical');
        yield* Done.write(true); // 11
      }
      yield* Active[k].write(false); // 15
      return result;
    },
  }));
}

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
