import type { Components } from '../../explore/components.js';
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';

/**
 * The most steps that a process takes in one operation, in a system that is wait-free. There is no such figure if
 * the system has cycles and tasks, since only fairness may be what ends an operation.
 */
export function* worstCaseSteps(
  space: StateSpace,
  { order, components, entries }: Components,
): Pass<number | undefined> {
  if (entries.length > 0 && !space.hasPlainSteps) return undefined;
  const { processes } = space.system;
  // A byte each while that is enough, since this pass waits for memory.
  let left: Uint8Array | Int32Array = new Uint8Array(space.size * processes);
  const most = new Int32Array(processes);
  let worst = 0;

  /** Brings a configuration up to date with its successors, and tells whether that changed it. */
  function relax(index: number): boolean {
    const count = space.expand(index);
    const known = left;
    for (let position = 0; position < processes; position++) most[position] = 0;
    for (let edge = 0; edge < count; edge++) {
      const target = space.targets[edge];
      if (target < 0) continue;
      const mover = space.moverOf(edge);
      const goesOn = space.completes(edge) ? 0 : -1;
      const origins = space.originsOf(edge);
      const base = target * processes;
      // Masks in place of branches, which the processor could not predict.
      for (let position = 0; position < processes; position++) {
        const before = origins[position];
        const moves = ((before ^ mover) - 1) >> 31;
        const gain = (known[base + position] & (goesOn | ~moves)) - moves - most[before];
        most[before] += gain & ~(gain >> 31);
      }
    }
    let changed = false;
    for (let position = 0; position < processes; position++) {
      if (most[position] <= left[index * processes + position] || !space.isUnfinished(position)) continue;
      if (most[position] > 255 && worst <= 255) left = Int32Array.from(left);
      left[index * processes + position] = most[position];
      worst = Math.max(worst, most[position]);
      changed = true;
    }
    return changed;
  }

  for (let start = 0, end = 0, relaxed = 0; start < order.length; start = end) {
    while (end < order.length && components[order[end]] === components[order[start]]) end++;
    for (let changed = true; changed; changed &&= entries.length > 0) {
      changed = false;
      for (let at = start; at < end; at++) {
        if ((++relaxed & YIELD_MASK) === 0) yield;
        changed = relax(order[at]) || changed;
      }
    }
  }
  return worst;
}
