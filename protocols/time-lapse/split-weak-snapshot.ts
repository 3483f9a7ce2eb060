/**
 * The weak snapshot with small registers: each value that is set aside has its own.
 *
 * Dwork, Herlihy, Plotkin and Waarts, "Time-Lapse Snapshots", Section 4.4, over the unbounded colors of Figure 3.
 * VASIDE must be written before VALUE: with `asideFirst=false` a scan can take one that is stale.
 */
import { array, implementation, observed, param, processId, protocol, register, snapshot } from 'bivalent';
import { upTo } from '../parts/range.js';
import { othersThan, producedColors } from './parts/weak-snapshot.js';
import { scripted, scriptParams, weakSnapshotOrder } from './parts/weak-snapshot-checks.js';

function splitSnapshot(n: number, asideFirst: boolean) {
  const zeros = () => upTo(n).map(() => 0);
  const base = {
    PCOLOR: array(n, producedColors(n, false)),
    VALUE: array(n, register({ value: 0, qcolor: zeros() })),
    VASIDE: array(n, array(n, register(0))),
  };
  return implementation(snapshot(n, 0), base, ({ PCOLOR, VALUE, VASIDE }, self) => {
    const locals = () => self.locals({ value: 0, qcolor: zeros(), pcolor: zeros() });
    return {
      *update(b: number, value: number) {
        const my = yield* locals();
        const scanning: number[] = [];
        for (const c of othersThan(b, n)) {
          const color = yield* PCOLOR[c].consume(b); // 1
          if (color !== my.qcolor[c]) scanning.push(c);
          my.qcolor[c] = color;
        }
        if (asideFirst) for (const c of scanning) yield* VASIDE[b][c].write(my.value); // 2'
        yield* VALUE[b].write({ value, qcolor: my.qcolor }); // 3'
        if (!asideFirst) for (const c of scanning) yield* VASIDE[b][c].write(my.value);
        my.value = value;
      },
      *scan() {
        const b = yield* processId();
        const my = yield* locals();
        for (const c of othersThan(b, n)) my.pcolor[c]++;
        yield* PCOLOR[b].reveal(my.pcolor); // 1
        const data = upTo(n).map(() => my.value);
        const tooNew: number[] = [];
        for (const c of othersThan(b, n)) {
          const { value, qcolor } = yield* VALUE[c].read(); // 2'
          if (qcolor[b] !== my.pcolor[c]) data[c] = value;
          else tooNew.push(c);
        }
        for (const c of tooNew) data[c] = yield* VASIDE[c][b].read(); // 3'
        return data;
      },
    };
  });
}

export default protocol(
  {
    ...scriptParams('US,S,U', 'U updates, S scans'),
    asideFirst: param.boolean(true, { description: 'whether VASIDE is written before VALUE, or after' }),
  },
  ({ script, n, asideFirst }, shared) => {
    const { W } = shared({ W: observed(splitSnapshot(n, asideFirst), { 'weak-snapshot': weakSnapshotOrder(n) }) });
    return { processes: n, progress: ['wait-free'], process: scripted(W, script, n) };
  },
);
