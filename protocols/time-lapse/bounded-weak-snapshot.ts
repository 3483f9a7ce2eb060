/**
 * The weak snapshot with a constant number of colors, which are recycled.
 *
 * Dwork, Herlihy, Plotkin and Waarts, "Time-Lapse Snapshots", Figure 4 and Section 4.3. The code is in
 * parts/weak-snapshot.ts. The paper only specifies Traceable Use, so here it is atomic. Three colors can be in use for
 * an updater: the one revealed, the one that it has consumed, and the one that tags its value. So four are needed.
 */
import { observed, param, protocol } from 'bivalent';
import { weakSnapshot } from './parts/weak-snapshot.js';
import { scripted, scriptParams, weakSnapshotOrder } from './parts/weak-snapshot-checks.js';

export default protocol(
  {
    ...scriptParams('SSSS,UUU', 'U updates, S scans'),
    colors: param.integer(4, { min: 1, description: 'colors for each pair of processes' }),
    gc: param.boolean(true, { description: 'whether a scanner avoids colors in use, or counts modulo their number' }),
  },
  ({ script, n, colors, gc }, shared) => {
    const { W } = shared({
      W: observed(weakSnapshot(n, 0, { colors, gc }), { 'weak-snapshot': weakSnapshotOrder(n) }),
    });
    return {
      processes: n,
      invariants: { 'color-available': ({ processes }) => processes.every(({ exposed }) => !exposed.outOfColors) },
      progress: ['wait-free'],
      process: scripted(W, script, n),
    };
  },
);
