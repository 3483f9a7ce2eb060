/** The frame of many consensus algorithms: one task runs rounds, and another waits for anyone's decision. */
import { atomically, type Register, race, type Steps, until } from 'bivalent';

/**
 * Runs `rounds` as task T1, beside a task T2 that reads `D` until it holds a value. Then it stops T1, and gives that.
 */
export function* untilDecided<T>(D: Register<T | null>, rounds: () => Steps<unknown>): Steps<T> {
  return (yield* race<T | undefined>({
    *T1() {
      yield* rounds();
      // The end of this task is not the end of the race.
      yield* until(() => false);
      return undefined;
    },
    // A read of null changes nothing, so the loop is a wait for the first read that ends it.
    T2: () =>
      atomically(function* () {
        const d = yield* D.read();
        yield* until(() => d !== null);
        return d as T;
      }),
  })) as T;
}
