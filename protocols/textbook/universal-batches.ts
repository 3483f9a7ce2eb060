/**
 * A universal construction in which each consensus object decides a batch of announced requests.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 11.2. It is linearizable and wait-free (Theorem
 * 11.3).
 *
 * The type is fetch-and-increment, whose result is the place of a request in the agreed order, so that any disagreement
 * on the order shows. A batch is ordered by process.
 */
import {
  array,
  consensusObject,
  fetchAndAdd,
  implementation,
  linearizable,
  observed,
  processId,
  protocol,
  register,
  unboundedArray,
} from 'bivalent';
import { collect } from '../parts/collect.js';
import { notYetIn, positionOf, type Request, repeating, workloadParams } from './parts/batches.js';

export default protocol(workloadParams, ({ n, ops }, shared) => {
  const base = { REQ: array(n, register<Request | null>(null)), C: unboundedArray(consensusObject<Request[]>()) };
  const counter = implementation(fetchAndAdd(0), base, ({ REQ, C }, self) => ({
    *fetchAndAdd() {
      const my = yield* self.locals({ seq: 0, k: 0, linearized: [] as Request[] });
      my.seq++; // 1
      const request = { i: yield* processId(), seq: my.seq };
      yield* REQ[request.i].write(request); // 2
      do {
        const requests = notYetIn(my.linearized, yield* collect(REQ)); // 4, 5
        my.k++; // 6
        const decided = yield* C[my.k].propose(requests); // 7
        my.linearized = [...my.linearized, ...decided]; // 8
      } while (positionOf(request, my.linearized) < 0); // 9
      return positionOf(request, my.linearized); // 10
    },
  }));
  const { FAI } = shared({ FAI: observed(counter, { linearizable }) });
  return repeating(FAI, ['fetchAndAdd', 1], n, ops);
});
