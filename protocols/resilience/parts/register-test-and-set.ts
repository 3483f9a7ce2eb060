/**
 * Test&set from registers, in which crashes can block at most one process: Lo and Hadzilacos, "On the power of shared
 * object types to implement one-resilient Consensus", Figure 9. The numbers are the figure's lines.
 */
import { array, implementation, label, processId, register, type Steps, testAndSet } from 'bivalent';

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
