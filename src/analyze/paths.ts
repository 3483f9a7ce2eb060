/** Shortest runs. The search keeps no parent links, so they are found again, the same whatever order it worked in. */
import { type Pass, YIELD_MASK } from '../explore/limits.js';
import type { Edge, Point, StateSpace } from '../explore/state-space.js';
import type { Start } from '../model/semantics.js';

export interface Path {
  readonly start: Start;
  readonly edges: readonly Edge[];
  readonly end: Point;
}

/** The configurations at `distance` that pass `test`. Where testing one might never end, only the first. */
export function* select(space: StateSpace, distance: number, test: (index: number) => boolean): Pass<number[]> {
  const found: number[] = [];
  for (let [index, end] = space.level(distance); index < end; index++) {
    if ((index & YIELD_MASK) === 0) yield;
    if (test(index)) found.push(index);
    if (space.hasStuckStep && found.length > 0) break;
  }
  return found;
}

const [UNKNOWN, LEADS, DEAD_END] = [0, 1, 2];

/** Tells which configurations begin a shortest path to a goal. It looks at no more of the graph than it must. */
class Approach {
  private readonly marks: Uint8Array;
  private visits = 0;

  constructor(
    private readonly space: StateSpace,
    goals: readonly number[],
    nearest: number,
  ) {
    const [start, end] = space.level(nearest);
    this.marks = new Uint8Array(end).fill(DEAD_END, start);
    for (const goal of goals) if (goal < end) this.marks[goal] = LEADS;
  }

  /** Depth first, along the edges that go one level on. */
  *leadsToGoal(root: number, distance: number): Pass<boolean> {
    const { space, marks } = this;
    const path: number[] = [];
    // The complement of a configuration stands where all its successors have been tried.
    const todo = [root];
    for (let index = todo.pop(); index !== undefined; index = todo.pop()) {
      if (index < 0) marks[path.pop() as number] = DEAD_END;
      else if (marks[index] === LEADS) {
        for (const before of path) marks[before] = LEADS;
        return true;
      } else if (marks[index] === UNKNOWN) {
        if ((++this.visits & YIELD_MASK) === 0) yield;
        const [, next] = space.level(distance + path.length);
        path.push(index);
        todo.push(~index);
        for (let edge = space.expand(index); edge-- > 0; )
          if (space.targets[edge] >= next) todo.push(space.targets[edge]);
      }
    }
    return false;
  }

  /** The first edge from `point`, which leads to a goal, that does so too. */
  *stepFrom(point: Point, distance: number): Pass<Edge> {
    const [, next] = this.space.level(distance);
    for (const edge of this.space.edgesFrom(point)) {
      if (edge.to.index >= next && (yield* this.leadsToGoal(edge.to.index, distance + 1))) return edge;
    }
    throw new Error('A path to a stored configuration breaks off.');
  }
}

/** The first, in the order of inputs and process ids, of the shortest paths to any of `goals`. */
export function* shortestPath(space: StateSpace, goals: readonly number[]): Pass<Path> {
  const nearest = space.distanceOf(goals.reduce((a, b) => Math.min(a, b)));
  const approach = new Approach(space, goals, nearest);
  for (const { start, point } of space.starts()) {
    if (!(yield* approach.leadsToGoal(point.index, 0))) continue;
    const edges: Edge[] = [];
    let end = point;
    for (let distance = 0; distance < nearest; distance++) {
      edges.push(yield* approach.stepFrom(end, distance));
      end = edges[distance].to;
    }
    return { start, edges, end };
  }
  throw new Error('A stored configuration cannot be reached from the start.');
}
