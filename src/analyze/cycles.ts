/** Finds the nearest run that goes wrong for ever: a lasso, or a path to where a process waits in vain. */

import type { Components } from '../explore/components.js';
import { FOUND, type Pass, YIELD_MASK } from '../explore/limits.js';
import type { Edge, Point, StateSpace } from '../explore/state-space.js';
import { hasFlip } from '../model/flips.js';
import { isBusy } from '../model/local-state.js';
import { isHeldUp } from '../model/obligations.js';
import type { Run, TrapStep } from '../model/run.js';
import type { Configuration, Move } from '../model/semantics.js';
import { confirm, followsEdge, replayEdges, replayPath } from './confirm.js';
import { describeHeldUp } from './deadlock.js';
import { compact, describeRun, describeWaiting, nonEmpty } from './describe.js';
import { type Path, select, shortestPath } from './paths.js';
import { type Duty, Region } from './region.js';
import { followTrap } from './replay/trap.js';

/** A region in which any cycle that meets the duties is a violation. */
export interface Trap {
  readonly region: Region;
  readonly duties: readonly Duty[];
}

/** A property of endless runs. It must treat interchangeable processes alike. */
export interface Liveness {
  /** Whether a run can break it by staying in one configuration only if some process is blocked there. */
  readonly needsBlocked: boolean;
  /** If staying at `point` for ever breaks it: the processes that must have crashed for that to be fair. */
  stoppedAt(point: Point): number[] | undefined;
  /** The parts of a region in which a run can stay for ever, as a violation. */
  trapsIn?(region: Region): Pass<Trap[]>;
  /** If set, a violation counts only when it is reached like this. */
  readonly approach?: Approach;
  /** Whether the adversary must be able to stay whatever the coins say. The components must be closed as well. */
  readonly closed?: boolean;
}

/** From a configuration that passes `from`, through ones that pass `through`. */
export interface Approach {
  from(index: number): boolean;
  through(index: number): boolean;
}

/** Marks the configurations in which a violating run can stay. Without an approach, only the nearest ones are sure to be. */
function* markViolations(
  space: StateSpace,
  cycles: Components,
  liveness: Liveness,
  mayStay: boolean,
): Pass<Uint8Array> {
  const marks = new Uint8Array(space.size);
  let end = space.size;
  const mark = (index: number) => {
    marks[index] = 1;
    if (!liveness.approach && index < end) end = space.level(space.distanceOf(index))[1];
  };
  const { positions } = space.pointAt(0);
  for (let index = 0; mayStay && index < end; index++) {
    if ((index & YIELD_MASK) === 0) yield;
    if (liveness.stoppedAt({ index, positions })) mark(index);
  }
  for (const index of cycles.entries) {
    if (index >= end || !liveness.trapsIn) break;
    yield;
    for (const { region } of yield* liveness.trapsIn(
      yield* Region.around(space, { index, positions }, cycles.components, liveness.closed),
    )) {
      for (let node = 0; node < region.size; node++) mark(region.indices[node]);
    }
  }
  return marks;
}

function nearest(space: StateSpace, test: (index: number) => boolean): Pass<number[]> | undefined {
  for (let index = 0; index < space.size; index++) if (test(index)) return select(space, space.distanceOf(index), test);
  return undefined;
}

/** A path to a marked configuration that ends with the approach, if there is one. */
function* approachPath(
  space: StateSpace,
  { order }: Components,
  marks: Uint8Array,
  approach: Approach,
): Pass<Path | null> {
  const FAR = 2 ** 30;
  const distances = Int32Array.from(marks, (mark) => (mark ? 0 : FAR));
  for (let changed = marks.includes(1); changed; ) {
    changed = false;
    for (let at = 0; at < order.length; at++) {
      if ((at & YIELD_MASK) === 0) yield;
      const index = order[at];
      for (let edge = marks[index] || !approach.through(index) ? 0 : space.expand(index); edge-- > 0; ) {
        const target = space.targets[edge];
        if (target < 0 || distances[target] + 1 >= distances[index]) continue;
        distances[index] = distances[target] + 1;
        changed = true;
      }
    }
  }
  const triggers = nearest(space, (index) => distances[index] < FAR && approach.from(index));
  if (!triggers) return null;
  yield FOUND;
  const path = yield* shortestPath(space, yield* triggers);
  const edges = [...path.edges];
  let { end } = path;
  for (let left = distances[end.index]; left > 0; left--) {
    edges.push(space.edgesFrom(end).find(({ to }) => distances[to.index] === left - 1) as Edge);
    end = edges[edges.length - 1].to;
  }
  return { start: path.start, edges, end };
}

function* confirmedTrap(space: StateSpace, entry: Configuration, { region, duties }: Trap): Pass<TrapStep[]> {
  const edges = yield* region.trap(duties);
  const numbers = new Map([[0, 0]]);
  const numberOf = (node: number) => numbers.get(node) ?? numbers.set(node, numbers.size).size - 1;
  const steps = edges.map(({ from, to, edge }) => ({
    from: numberOf(from),
    to: numberOf(to),
    process: edge.process,
    isTaken: (move: Move, before: Configuration) => followsEdge(space, before, move, edge),
  }));
  const { trap, flaw } = yield* followTrap(space.system, entry, steps);
  confirm(flaw === undefined, `a trap, as ${flaw}`);
  return trap;
}

/** A violation of `liveness`, if there is one. `someBlocked` says whether the search met a blocked process. */
export function* findViolation(
  space: StateSpace,
  cycles: Components,
  liveness: Liveness,
  someBlocked: boolean,
): Pass<Run | null> {
  const marks = yield* markViolations(space, cycles, liveness, someBlocked || !liveness.needsBlocked);
  const goals = nearest(space, (index) => marks[index] === 1);
  if (!goals) return null;
  const { approach } = liveness;
  if (!approach) yield FOUND;
  const path = approach
    ? yield* approachPath(space, cycles, marks, approach)
    : yield* shortestPath(space, yield* goals);
  if (!path) return null;

  const { moves, end } = replayPath(space, path);
  const stopped = liveness.stoppedAt(path.end);
  if (stopped) {
    const blocked = describeHeldUp(end);
    confirm(blocked.length > 0 || !liveness.needsBlocked, 'a blocked process');
    return {
      ...describeRun(path.start, moves),
      ...compact({ blocked: nonEmpty(blocked), stopped: nonEmpty(stopped.sort((a, b) => a - b)) }),
      stays: true,
    };
  }
  const traps = liveness.trapsIn
    ? yield* liveness.trapsIn(yield* Region.around(space, path.end, cycles.components, liveness.closed))
    : [];
  const trap = traps.find(({ region }) => space.matches(region.pointOf(0), end));
  confirm(trap !== undefined, 'a cycle');
  const cycle = replayEdges(space, end, trap.region.cycle(trap.duties));
  confirm(space.matches(path.end, cycle[cycle.length - 1].after), 'that a cycle closes');
  const configurations = cycle.map(({ after }) => after);
  const still = [...end.locals.keys()].filter(
    (process) => isBusy(end.locals[process]) && !cycle.some((move) => move.process === process),
  );
  const waits = (process: number) => configurations.some((configuration) => isHeldUp(configuration, process));
  const blocked = still.filter(waits).flatMap((process) => describeWaiting(end, process));
  const flips = liveness.closed && cycle.some(hasFlip);
  return {
    ...describeRun(path.start, moves, cycle),
    ...(flips && { trap: yield* confirmedTrap(space, end, trap) }),
    ...compact({ blocked: nonEmpty(blocked), stopped: nonEmpty(still.filter((process) => !waits(process))) }),
  };
}
