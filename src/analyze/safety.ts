/** The runs that show a broken invariant, a met "sometimes", a deadlock or a mistake in the protocol. */
import { isDeadlock } from '../explore/expander.js';
import type { Pass } from '../explore/limits.js';
import type { StateSpace } from '../explore/state-space.js';
import { BivalentError } from '../model/errors.js';
import type { StateProperty } from '../model/property.js';
import type { Run } from '../model/run.js';
import { failedMoves, isOptional, movesOf } from '../model/semantics.js';
import { satisfies } from '../model/views.js';
import { confirm, replayPath } from './confirm.js';
import { describeBlocked, describeMove, describeRun } from './describe.js';
import { select, shortestPath } from './paths.js';

function errorFrom(code: () => unknown): BivalentError | undefined {
  try {
    code();
    return undefined;
  } catch (error) {
    if (error instanceof BivalentError) return error;
    throw error;
  }
}

/** A search that stopped early has not looked at all of its last level, which may hold mistakes of its own. */
function* pathTo(space: StateSpace, distance: number, test: (index: number) => boolean) {
  const goals = yield* select(space, distance, (index) => {
    let passes = false;
    return errorFrom(() => (passes = test(index))) === undefined && passes;
  });
  const path = yield* shortestPath(space, goals);
  return { path, ...replayPath(space, path) };
}

/** A shortest run to a configuration that settles `property`, of which there is one at `distance`. */
export function* settlingRun(space: StateSpace, property: StateProperty, distance: number): Pass<Run> {
  const { path, moves, end } = yield* pathTo(space, distance, (index) =>
    space.settledAt(index).includes(property.name),
  );
  confirm(satisfies(space.system, end, property) === (property.kind === 'sometimes'), `"${property.name}"`);
  return describeRun(path.start, moves);
}

export function* deadlockRun(space: StateSpace, distance: number): Pass<Run> {
  const { path, moves, end } = yield* pathTo(space, distance, (index) => {
    space.inspect(index);
    return isDeadlock(space.status);
  });
  const blocked = describeBlocked(end);
  const moving = end.locals.some((_, process) => ![...movesOf(end, process)].every(isOptional));
  confirm(blocked.length > 0 && !moving, 'a deadlock');
  return { ...describeRun(path.start, moves), blocked };
}

/** The mistake that the search met at `distance`, with a shortest run that leads to it. */
export function* mistakeWithRun(space: StateSpace, met: BivalentError, distance: number): Pass<BivalentError> {
  const { system } = space;
  const mistakeAt = (index: number) => errorFrom(() => [space.inspect(index), space.settledAt(index)]);
  // Once the protocol has changed something behind the model's back, no replay means anything.
  if (errorFrom(system.assertUnchanged)) return met;
  const goals = yield* select(space, distance, (index) => mistakeAt(index) !== undefined);
  if (goals.length === 0) return met;
  const path = yield* shortestPath(space, goals);
  let mistake = met;
  errorFrom(() => {
    const { moves, end } = replayPath(space, path);
    const run = describeRun(path.start, moves);
    const inStep = errorFrom(() => end.locals.map((_, process) => [...movesOf(end, process)]));
    const lastMove = inStep && failedMoves.get(inStep);
    if (lastMove) run.steps.push(describeMove(lastMove, false));
    mistake = inStep ?? mistakeAt(path.end.index) ?? met;
    system.locate(mistake);
    mistake.run = run;
  });
  return mistake;
}
