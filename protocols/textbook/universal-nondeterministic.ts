/**
 * The universal construction with batches, for a nondeterministic type.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Section 11.2.3, which has no figure. It is Figure 11.3,
 * repaired, where the proposer of a batch also picks the response and the next state of each request. It is
 * linearizable and wait-free.
 *
 * The type is a bag that holds a and b, whose take returns any element, or null if there is none.
 */
import { choose, implementation, linearizable, objectType, observed, protocol, type Steps } from 'bivalent';
import { boundedObjects, linearizeBounded, type Request, repeating, workloadParams } from './parts/batches.js';

interface Outcome {
  readonly state: readonly string[];
  readonly response: string | null;
}

type Entry = Request & Outcome;

const FULL: readonly string[] = ['a', 'b'];

function take(state: readonly string[]): Outcome[] {
  if (state.length === 0) return [{ state, response: null }];
  return state.map((response) => ({ state: state.filter((item) => item !== response), response }));
}

function* batchOf(requests: Request[], linearized: readonly Entry[]): Steps<Entry[]> {
  const batch: Entry[] = [];
  for (const request of requests) {
    const outcome = yield* choose(take((batch.at(-1) ?? linearized.at(-1))?.state ?? FULL));
    batch.push({ ...request, ...outcome });
  }
  return batch;
}

export default protocol(workloadParams, ({ n, ops }, shared) => {
  const type = objectType({ initial: FULL, operations: { take } });
  const built = implementation(type, boundedObjects<Entry>(n), (objects, self) => ({
    *take() {
      const my = yield* self.locals({ seq: 0 });
      my.seq++;
      const { linearized, position } = yield* linearizeBounded<Entry>(objects, my.seq, { batchOf });
      return linearized[position].response;
    },
  }));
  const { bag } = shared({ bag: observed(built, { linearizable }) });
  return repeating(bag, ['take'], n, ops);
});
