/**
 * Fetch-and-increment from test-and-set objects and a snapshot, which is not linearizable.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 3.1. The book calls it wait-free and
 * linearizable. It is wait-free, and its values are distinct and not negative (unique-values), but they need not
 * respect the order of the calls.
 *
 * The winner of a test-and-set gets 0, as in the figure; the prose says 1. The variant upward is not from the book: it
 * has no snapshot, and climbs from T[1]. It is linearizable, but only lock-free on an endless workload.
 */
import {
  fetchAndAdd,
  implementation,
  linearizable,
  monitor,
  observed,
  param,
  processId,
  protocol,
  snapshot,
  testAndSet,
  unboundedArray,
  VIOLATED,
} from 'bivalent';
import { sum } from '../parts/snapshot-checks.js';
import { repeating, workloadParams } from './parts/batches.js';

const uniqueValues = monitor<ReadonlySet<number>>({
  initial: new Set(),
  invoke: (given) => given,
  respond: (given, _, value) => (value < 0 || given.has(value) ? VIOLATED : new Set([...given, value])),
});

export default protocol(
  {
    ...workloadParams,
    variant: param.oneOf(['printed', 'upward'], { description: 'the figure, or a linearizable algorithm' }),
  },
  ({ n, ops, variant }, shared) => {
    const base = { T: unboundedArray(testAndSet()), My_inc: snapshot(n, 0) };
    const counter = implementation(fetchAndAdd(0), base, ({ T, My_inc }, self) => {
      function* printed() {
        const my = yield* self.locals({ c: 0 });
        my.c++;
        yield* My_inc.update(yield* processId(), my.c);
        let entry = sum(yield* My_inc.scan());
        while ((yield* T[entry].testAndSet()) !== 0) entry--;
        return entry - 1;
      }
      function* upward() {
        let entry = 1;
        while ((yield* T[entry].testAndSet()) !== 0) entry++;
        return entry - 1;
      }
      return { fetchAndAdd: variant === 'printed' ? printed : upward };
    });
    const { FAI } = shared({ FAI: observed(counter, { linearizable, 'unique-values': uniqueValues }) });
    return repeating(FAI, ['fetchAndAdd', 1], n, ops);
  },
);
