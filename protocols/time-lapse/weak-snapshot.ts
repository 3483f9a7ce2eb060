/**
 * A weak snapshot in n steps an operation: scans may disagree, but only on the order of concurrent updates.
 *
 * Dwork, Herlihy, Plotkin and Waarts, "Time-Lapse Snapshots", Figures 1 to 3 and Lemmas 2 and 3. The code is in
 * parts/weak-snapshot.ts. A scanner hands out fresh colors, and an updater that sees one sets its old value aside. It
 * is `linearizable` with one scanner, and not with two.
 */
import { linearizable, observed, param, protocol } from 'bivalent';
import { weakSnapshot } from './parts/weak-snapshot.js';
import { scripted, scriptParams, weakSnapshotOrder } from './parts/weak-snapshot-checks.js';

export default protocol(
  {
    ...scriptParams('US,S,U', 'U updates, S scans'),
    collect: param.boolean(false, { description: 'whether a scan ignores colors, and always takes VALUE' }),
  },
  ({ script, n, collect }, shared) => {
    const { W } = shared({
      W: observed(weakSnapshot(n, 0, { collect }), { 'weak-snapshot': weakSnapshotOrder(n), linearizable }),
    });
    return { processes: n, progress: ['wait-free'], process: scripted(W, script, n) };
  },
);
