/** Runs that end with a process blocked. */
import { isDeadlock } from '../explore/expander.js';
import type { Pass } from '../explore/limits.js';
import type { StateSpace } from '../explore/state-space.js';
import { BivalentError } from '../model/errors.js';
import { isHeldUp, obligationsOf } from '../model/obligations.js';
import type { PendingCall, Run } from '../model/run.js';
import type { Configuration } from '../model/semantics.js';
import { confirm, replayPath } from './confirm.js';
import { describeRun, describeWaiting } from './describe.js';
import { select, shortestPath } from './paths.js';

export function describeHeldUp(configuration: Configuration): PendingCall[] {
  const held = [...configuration.locals.keys()].filter((process) => isHeldUp(configuration, process));
  return held.flatMap((process) => describeWaiting(configuration, process));
}

/** A shortest run to a deadlock, of which there is one at `distance`. */
export function* runToDeadlock(space: StateSpace, distance: number): Pass<Run> {
  const goals = yield* select(space, distance, (index) => {
    try {
      space.inspect(index);
      return isDeadlock(space.status);
    } catch (error) {
      // A search that stopped early has not looked at all of its last level, which may hold mistakes of its own.
      if (error instanceof BivalentError) return false;
      throw error;
    }
  });
  const path = yield* shortestPath(space, goals);
  const { moves, end } = replayPath(space, path);
  const blocked = describeHeldUp(end);
  const moving = end.locals.some((_, process) => obligationsOf(end, process).tasks.length > 0);
  confirm(blocked.length > 0 && !moving, 'a deadlock');
  return { ...describeRun(path.start, moves), blocked };
}
