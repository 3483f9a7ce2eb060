/** Replays what the search found on the plain model. If the two ever disagree, the checker has a bug, and says so. */
import type { Edge, StateSpace } from '../explore/state-space.js';
import { COMPLETES, OPTIONAL } from '../explore/tables/step-flags.js';
import { chanceOf } from '../model/flips.js';
import { tick } from '../model/guard.js';
import { MAIN_TASK } from '../model/local-state.js';
import { dutiesMet, dutiesOffered, obligationsOf } from '../model/obligations.js';
import { type Configuration, isOptional, type Move, movesOf, taskOf } from '../model/semantics.js';
import { equals } from '../model/value.js';
import { Folding } from './folding.js';
import type { Path } from './paths.js';

export function confirm(fact: boolean, what: string): asserts fact {
  if (!fact) throw new Error(`The plain model does not confirm ${what}. This is a bug in Bivalent.`);
}

/** What a step does for fairness and progress. */
function traitsOf(move: Move, { system }: StateSpace): unknown[] {
  const chances = system.memory.weighs ? move.events.flatMap((event) => chanceOf(event) ?? []) : [];
  return [Boolean(move.completes), taskOf(move), move.abandoned ?? [], dutiesMet(move), chances];
}

function expectedTraits(space: StateSpace, { from, flags }: Edge): unknown[] {
  const { task = MAIN_TASK, abandoned = [], duties = [], route = [] } = space.notesOf(flags);
  const chances = route.flatMap(({ chance }) => chance ?? []);
  return [(flags & COMPLETES) !== 0, task, abandoned, duties.map((duty) => space.realize(from, duty)), chances];
}

/** Whether `move` is owed if the edge is, and is offered no duty that the edge is not. */
function owesAlike(space: StateSpace, before: Configuration, move: Move, { from, flags }: Edge): boolean {
  const optional = (flags & OPTIONAL) !== 0;
  if (space.system.memory.safetyOnly) return isOptional(move) === optional;
  const { tasks, duties } = obligationsOf(before, move.process);
  const known = [...duties, ...(space.notesOf(flags).offers ?? []).map((duty) => space.realize(from, duty))];
  const owed = !isOptional(move) && tasks.includes(taskOf(move));
  return (optional || owed) && dutiesOffered(before, move).every((duty) => known.includes(duty));
}

export function followsEdge(space: StateSpace, before: Configuration, move: Move, edge: Edge): boolean {
  tick();
  const fits = equals(traitsOf(move, space), expectedTraits(space, edge)) && space.matches(edge.to, move.after);
  return fits && owesAlike(space, before, move, edge);
}

function moveAlong(space: StateSpace, before: Configuration, edge: Edge): Move | undefined {
  for (const move of movesOf(before, edge.process)) if (followsEdge(space, before, move, edge)) return move;
  return undefined;
}

/** Up to here, it costs little to replay a process's past for each way on. */
const SHORT_RUN = 40;

/** The moves of the plain model that follow `edges` from `from`. */
export function replayEdges(space: StateSpace, from: Configuration, edges: readonly Edge[]): Move[] {
  const moves: Move[] = [];
  let folding: Folding | undefined;
  for (const edge of edges) {
    const last = moves.at(-1)?.after ?? from;
    if (moves.length === SHORT_RUN) folding = new Folding(last);
    const move = moveAlong(space, folding?.configuration ?? last, edge);
    confirm(move !== undefined && (!folding || folding.take(move)), `step ${moves.length + 1} of a run`);
    moves.push(move);
  }
  return moves;
}

export function replayPath(space: StateSpace, { start, edges }: Path): { moves: Move[]; end: Configuration } {
  const moves = replayEdges(space, start.configuration, edges);
  return { moves, end: moves.at(-1)?.after ?? start.configuration };
}
