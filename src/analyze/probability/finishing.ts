/** The chance of having finished within each number of steps. It is for a picture, so it is not enclosed. */
import { type Components, sortComponents } from '../../explore/components.js';
import type { Pass } from '../../explore/limits.js';
import type { Arena, Marks } from './arena.js';
import type { Finishing } from './result.js';

const [MOST_STEPS, MOST_WORK, MOST_POINTS] = [100_000, 2e9, 200];
const [NEAR_THE_END, SETTLED] = [0.005, 1e-9];

/** What one scheduler is after. */
export interface Aim {
  /** The nodes that count as finished, and those that never will. */
  readonly finished: Marks;
  readonly lost: Marks;
  /** The chance after any number of steps. */
  readonly limit: number;
}

/** `free` orders the nodes along the plays that are no steps. */
function* curve(arena: Arena, free: Components, root: number, aim: Aim, best: boolean): Generator<number, never> {
  const { allowed } = arena;
  const { size, begins, ends, costs, firstEdge, targets, chanceIds, chances } = arena.mdp;
  const open = free.order.filter((node) => !aim.finished[node] && !aim.lost[node]);
  // The worst is approached from above, since a fair scheduler cannot stay on a cycle of such plays.
  const start = Float64Array.from(aim.finished, (one, node) => Number(one || !(best || aim.lost[node])));
  const sweep = (before: Float64Array, now: Float64Array) => {
    let change = 0;
    for (let at = 0; at < open.length; at++) {
      const node = open[at];
      let value = best ? 0 : 1;
      for (let play = begins[node]; play < ends[node]; play++) {
        if (!allowed[play]) continue;
        const from = costs[play] ? before : now;
        let sum = 0;
        for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++)
          sum += chances.values[chanceIds[edge]] * from[targets[edge]];
        if (best ? sum > value : sum < value) value = sum;
      }
      change = Math.max(change, Math.abs(value - now[node]));
      now[node] = value;
    }
    return change;
  };
  for (let [before, now] = [new Float64Array(size), new Float64Array(size)]; ; [before, now] = [now, before]) {
    now.set(start);
    while (sweep(before, now) > SETTLED && free.entries.length > 0);
    yield now[root];
  }
}

export function* finishingOf(arena: Arena, root: number, aims: readonly [best: Aim, worst: Aim]): Pass<Finishing> {
  const free = yield* sortComponents(arena.only((play) => arena.mdp.costs[play] === 0).digraph(), false);
  const curves = aims.map((aim, k) => curve(arena, free, root, aim, k === 0));
  const most = Math.min(MOST_STEPS, Math.max(MOST_POINTS, MOST_WORK / 2 / arena.mdp.edgeCount));
  const points: number[][] = [];
  do yield void points.push(curves.map((one) => one.next().value));
  while (
    points.length < most &&
    aims.some(({ limit }, k) => points[points.length - 1][k] < limit * (1 - NEAR_THE_END))
  );
  const stride = Math.ceil(points.length / MOST_POINTS);
  const steps = [...points.keys()].filter((step) => step % stride === 0 || step === points.length - 1);
  const [best, worst] = [0, 1].map((k) => steps.map((step) => Number(points[step][k].toFixed(6))));
  return { steps, best, worst };
}
