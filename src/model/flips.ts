/**
 * A step is a tree. At some forks the adversary picks the way on, and at others a coin does. The forks come in the order
 * of the code, so the adversary knows the flips before its pick and none after it.
 */
import { addUpToOne, CERTAIN, type Chance, product } from './chance.js';
import { type Event, type Move, optionOf } from './semantics.js';

export const BLOCKS_AFTER_FLIP =
  'After this flip the step can block, so the scheduler could wait for the side that it likes. ' +
  'Flip after the call that waits, or let a step end between the two.';

/** The way that a step takes at one fork, with its chance if a coin picks it. */
export interface Turn {
  readonly way: unknown;
  readonly chance?: Chance;
}

/** One thing that the adversary can do: the sides that the coins may then show. */
export type Play = readonly Side[];

export interface Side {
  readonly chance: Chance;
  /** A step by its index, or what the adversary can do next within the step. */
  readonly leadsTo: number | readonly Play[];
}

type Route = readonly Turn[] | undefined;

function playsAt(routes: readonly Route[], steps: readonly number[], depth: number): Play[] {
  const plays: Play[] = [];
  const ways = new Map<unknown, number[]>();
  for (const step of steps) {
    const turn = routes[step]?.[depth];
    if (!turn) plays.push([{ chance: CERTAIN, leadsTo: step }]);
    else if (!ways.get(turn.way)?.push(step)) ways.set(turn.way, [step]);
  }
  const flip: Side[] = [];
  for (const along of ways.values()) {
    const { chance } = (routes[along[0]] as Turn[])[depth];
    const next = playsAt(routes, along, depth + 1);
    if (chance === undefined) plays.push(...next);
    else if (next.length > 1) flip.push({ chance, leadsTo: next });
    else flip.push(...next[0].map((side) => ({ ...side, chance: product(chance, side.chance) })));
  }
  return flip.length > 0 ? [...plays, flip] : plays;
}

/** The plays of one process, from the route of each of its steps. A step that has no flip needs no route. */
export function playsOf(routes: readonly Route[]): Play[] {
  return playsAt(routes, [...routes.keys()], 0);
}

export function chanceOf(event: Event): Chance | undefined {
  return ('transition' in event ? event.transition : optionOf(event))?.chance;
}

export function hasFlip({ events }: Pick<Move, 'events'>): boolean {
  return events.some((event) => chanceOf(event) !== undefined);
}

/** `moves` are from one call of `movesOf`, so they share the events up to where they part. */
export function playsAmong(moves: readonly Move[]): Play[] {
  return playsOf(moves.map(({ events }) => events.map((way) => ({ way, chance: chanceOf(way) }))));
}

/** Whether no side of any of its flips is missing. */
export function isWhole(play: Play): boolean {
  return (
    addUpToOne(play.map(({ chance }) => chance)) &&
    play.every(({ leadsTo }) => typeof leadsTo === 'number' || leadsTo.every(isWhole))
  );
}

/** The plays by which the adversary can make sure that the step is one that `accepts`. */
export function confined(plays: readonly Play[], accepts: (step: number) => boolean): Play[] {
  return plays.flatMap((play) => {
    const sides: Side[] = [];
    for (const { chance, leadsTo } of play) {
      const rest = typeof leadsTo === 'number' ? leadsTo : confined(leadsTo, accepts);
      if (typeof rest === 'number' ? !accepts(rest) : rest.length === 0) return [];
      sides.push({ chance, leadsTo: rest });
    }
    return [sides];
  });
}

export function stepsIn(plays: readonly Play[]): number[] {
  return plays.flat().flatMap(({ leadsTo }) => (typeof leadsTo === 'number' ? leadsTo : stepsIn(leadsTo)));
}

/** The play that can end in `step`, or else the first. */
export function playToward(plays: readonly Play[], step: number): Play {
  return plays.find((play) => stepsIn([play]).includes(step)) ?? plays[0];
}

/** The steps that the coins can make of it, when the adversary plays for `step`. */
export function stepsBeside(plays: readonly Play[], step: number): number[] {
  return playToward(plays, step).flatMap(({ leadsTo }) =>
    typeof leadsTo === 'number' ? leadsTo : stepsBeside(leadsTo, step),
  );
}
