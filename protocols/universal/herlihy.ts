/**
 * A wait-free, linearizable object of any type from consensus objects and registers.
 *
 * Herlihy, "Wait-Free Synchronization", Figure 14 and Theorem 28. The code is in parts/universal.ts, which lists its
 * departures from the figure. Here it implements fetch&increment. With finitely many operations every process ends
 * even without helping, so `loop-bound` stands for the theorem's bound of n + 1 passes of the main loop.
 *
 * `head-monotone` is the proof of Lemma 24, that the sequence number of head[P] never falls. It is violated.
 */
import { linearizable, observed, param, protocol } from 'bivalent';
import { universal } from '../parts/universal.js';
import { counter, counterParams, incrementing } from './parts/counter-workload.js';

export default protocol(
  {
    ...counterParams,
    help: param.boolean(true, { description: 'whether a process threads the cells of others' }),
    loopLimit: param.integer(({ n }) => n + 1, { min: 0, description: 'the passes that loop-bound allows' }),
  },
  ({ n, ops, help, loopLimit }, shared) => {
    const { x } = shared({ x: observed(universal(counter, { n, help, exposing: true }), { linearizable }) });
    return {
      processes: n,
      invariants: {
        'loop-bound': ({ processes }) => processes.every(({ exposed }) => (exposed.passes ?? 0) <= loopLimit),
        'head-monotone': ({ processes }) => processes.every(({ exposed }) => !exposed.headFell),
      },
      progress: ['wait-free'],
      process: incrementing(x, n, ops),
    };
  },
);
