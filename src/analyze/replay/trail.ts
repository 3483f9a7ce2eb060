/** Runs of the plain model, built one move at a time. */
import { BivalentError } from '../../model/errors.js';
import type { SafetyProperty } from '../../model/property.js';
import type { Run } from '../../model/run.js';
import { type Configuration, failedMoves, type Move, movesOf, type Start } from '../../model/semantics.js';
import type { System } from '../../model/system.js';
import { allowsStep, satisfies } from '../../model/views.js';
import { describeMove, describeRun } from '../describe.js';

export interface Trail {
  readonly start: Start;
  readonly end: Configuration;
  readonly length: number;
  readonly last?: { readonly move: Move; readonly before: Trail };
}

export function trailAt(start: Start): Trail {
  return { start, end: start.configuration, length: 0 };
}

export function extend(before: Trail, move: Move): Trail {
  return { start: before.start, end: move.after, length: before.length + 1, last: { move, before } };
}

export function movesIn(trail: Trail): Move[] {
  const moves: Move[] = [];
  for (let { last } = trail; last; last = last.before.last) moves.push(last.move);
  return moves.reverse();
}

/** The moves from `cycleAt` on are its cycle. */
export function describeTrail(trail: Trail, cycleAt = trail.length): Run {
  const moves = movesIn(trail);
  return describeRun(trail.start, moves.slice(0, cycleAt), moves.slice(cycleAt));
}

/** Runs `code` at the end of a trail. A mistake that it meets gets the trail as the run that leads to it. */
export function atEndOf<T>(trail: Trail, code: () => T): T {
  try {
    return code();
  } catch (error) {
    if (error instanceof BivalentError && !error.run) {
      const failed = failedMoves.get(error);
      error.run = describeTrail(trail);
      if (failed) error.run.steps.push(describeMove(failed, false));
    }
    throw error;
  }
}

/** Whether the end of a trail, or its last step, breaks an invariant or meets a "sometimes". */
export function settles(system: System, { end, last }: Trail, property: SafetyProperty): boolean {
  if (property.kind === 'step') return last !== undefined && !allowsStep(system, last.before.end, end, property);
  return satisfies(system, end, property) === (property.kind === 'sometimes');
}

export function movesAfter(trail: Trail, process: number): Move[] {
  return atEndOf(trail, () => [...movesOf(trail.end, process)]);
}
