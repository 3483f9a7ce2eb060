/**
 * The universal construction with batches, in which a process skips ahead to the latest published state.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 11.3; the code is linearizeBounded in
 * parts/batches.ts. It is linearizable and wait-free (Theorem 11.4). The type is fetch-and-increment.
 *
 * As printed, line 21 publishes k + 1 although line 19 has already advanced k, which is not linearizable. The default
 * publishes k.
 */
import { fetchAndAdd, implementation, linearizable, observed, param, protocol } from 'bivalent';
import { boundedObjects, linearizeBounded, type Request, repeating, workloadParams } from './parts/batches.js';

export default protocol(
  {
    ...workloadParams,
    variant: param.oneOf(['repaired', 'printed'], { description: 'whether line 21 publishes k or k + 1' }),
  },
  ({ n, ops, variant }, shared) => {
    const counter = implementation(fetchAndAdd(0), boundedObjects<Request>(n), (objects, self) => ({
      *fetchAndAdd() {
        const my = yield* self.locals({ seq: 0 });
        my.seq++; // 11
        const { position } = yield* linearizeBounded<Request>(objects, my.seq, { variant }); // 12 to 21
        return position; // 22
      },
    }));
    const { FAI } = shared({ FAI: observed(counter, { linearizable }) });
    return repeating(FAI, ['fetchAndAdd', 1], n, ops);
  },
);
