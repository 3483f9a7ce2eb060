/** Which configurations of a reduced pass may have waited with a step that they should have taken. */
import type { Layout } from '../store/layout.js';
import { type Forecast, KNOWN } from './forecast.js';

/** For some slots: 1 at each id of which a forecast has promised too much. */
export type Doubts = readonly { readonly slot: number; readonly ids: Uint8Array }[];

/** What a search that went by `used` has to look at again, now that `learned` is known. With nothing, it stands. */
export function doubtsAbout(used: Forecast, learned: Forecast): Doubts {
  const sameSet = (now: Int32Array, at: number, before: Int32Array, was: number) => {
    for (let k = 0; k < learned.width; k++) if (now[at + k] !== (k < used.width ? before[was + k] : 0)) return false;
    return true;
  };
  const marking = (slot: number, count: number, test: (id: number) => boolean) => {
    const ids = new Uint8Array(new SharedArrayBuffer(count));
    for (let id = 0; id < count; id++) ids[id] = Number(test(id));
    return ids.includes(1) ? { slot, ids } : [];
  };
  const [row, oldRow] = [1 + 2 * learned.width, 1 + 2 * used.width];
  const seesMore = !sameSet(learned.observed, 0, used.observed, 0);
  const ofProcesses = learned.futures.flatMap((now, process) =>
    marking(process, now.length / row, (id) => {
      const [before, at, was] = [used.futures[process], id * row, id * oldRow];
      if (seesMore) return true;
      if (was >= before.length || (before[was] & KNOWN) === 0) return used.optimistic && now[at] !== 0;
      const sameAccesses = now[at] === before[was] && sameSet(now, at + 1, before, was + 1);
      return !sameAccesses || !sameSet(now, at + 1 + learned.width, before, was + 1 + used.width);
    }),
  );
  const ofObjects = used.leaves.flatMap((before, slot) =>
    before ? marking(slot, before.length, (id) => before[id] !== learned.leaves[slot]?.[id]) : [],
  );
  return [...ofProcesses, ...ofObjects];
}

export function isDoubtful(doubts: Doubts, layout: Layout) {
  return (packed: Int32Array, base: number): boolean => {
    for (const { slot, ids } of doubts) if (ids[layout.read(packed, base, slot)] === 1) return true;
    return false;
  };
}
