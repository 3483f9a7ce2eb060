/**
 * Finds processes that can never get on, in a system that has no deadlock because something still moves. Every run can
 * reach a component that no owed step leaves, so it is enough to look there. Partial-order reduction keeps those whole,
 * since it always takes a step that cannot lie on a cycle.
 */

import { sortComponents } from '../../explore/components.js';
import { SOME_CUT } from '../../explore/expander.js';
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { Exploration } from '../../explore/search.js';
import type { StateSpace } from '../../explore/state-space.js';
import { OPTIONAL } from '../../explore/tables/step-flags.js';
import { isBusy } from '../../model/local-state.js';
import { nameOf } from '../../model/roles.js';
import { countProcesses } from '../../model/system.js';
import { compact } from '../describe.js';
import { select, shortestPath } from '../paths.js';
import type { Warning } from '../result.js';

type Plight = 'blocked' | 'spinning';

/** Which loops count: none, those that other runs get out of, or also any that changes nothing. */
export type Spins = 'none' | 'escapable' | 'any';

/** The steps that a fair scheduler may owe. */
class OwedSteps {
  readonly size: number;
  targets = new Int32Array(0);

  constructor(private readonly space: StateSpace) {
    this.size = space.size;
  }

  expand(index: number): number {
    const { space } = this;
    const count = space.expand(index);
    this.targets = space.targets;
    for (let edge = 0; edge < count; edge++) if (space.flagsOf(edge) & OPTIONAL) this.targets[edge] = -1;
    return count;
  }
}

/** What a class of processes does anywhere in the space. */
interface Habits {
  returns: boolean;
  /** The local ids that each one steps to. */
  readonly successors: Map<number, Set<number>>;
}

class Examiner {
  private readonly owed: OwedSteps;
  private habits: Habits[] | undefined;

  constructor(
    private readonly space: StateSpace,
    private readonly spins: Spins,
    private readonly someReturn: boolean,
  ) {
    this.owed = new OwedSteps(space);
  }

  /** The label of each configuration, and one configuration of each cyclic component that no fair run has to leave. */
  *lastComponents(): Pass<{ components: Int32Array; entries: number[] }> {
    const { space, owed } = this;
    const { components, entries } = yield* sortComponents(owed, false);
    const { stability } = space.system;
    const isStable = stability ? space.tabulate(stability) : () => true;
    const closed = new Set(Array.from(entries, (index) => components[index]));
    for (let index = 0; index < space.size && closed.size > 0; index++) {
      if ((index & YIELD_MASK) === 0) yield;
      const own = components[index];
      if (!closed.has(own)) continue;
      const count = owed.expand(index);
      const leaves = owed.targets.subarray(0, count).some((target) => target >= 0 && components[target] !== own);
      if (leaves || space.status & SOME_CUT || !isStable(index)) closed.delete(own);
    }
    return { components, entries: [...entries].filter((index) => closed.has(components[index])) };
  }

  /** Follows the process at `first` through the component of `entry`. */
  *plightOf(entry: number, first: number): Pass<Plight | undefined> {
    const { space, owed } = this;
    const { processes, classOf } = space.system;
    const places = new Set([entry * processes + first]);
    const ids = new Set<number>();
    let [moves, writes, visits] = [false, false, 0];
    for (const place of places) {
      if ((++visits & YIELD_MASK) === 0) yield;
      const [index, position] = [Math.floor(place / processes), place % processes];
      const local = space.localAt(index, position);
      if (!isBusy(local)) return undefined;
      ids.add(space.kindOfLocal(index, position));
      for (let edge = owed.expand(index); edge-- > 0; ) {
        const target = owed.targets[edge];
        if (target < 0) continue;
        places.add(target * processes + space.goesTo(edge, position));
        if (space.moverOf(edge) !== position) continue;
        const { at, exposed } = space.localAt(target, space.goesTo(edge, position));
        if (space.completes(edge) || at !== local.at || exposed !== local.exposed) return undefined;
        if (this.spins === 'none') return undefined;
        moves = true;
        writes ||= this.changesObjects(index, edge);
        if (writes && !this.someReturn) return undefined;
      }
    }
    if (!moves) return 'blocked';
    if (this.spins === 'any' && !writes) return 'spinning';
    // A loop may be meant to go on for ever. It is not if other runs get out of it.
    this.habits ??= yield* this.learnHabits();
    const { returns, successors } = this.habits[classOf[first]];
    const hasExit = [...ids].some((id) => [...(successors.get(id) ?? [])].some((next) => !ids.has(next)));
    return hasExit && (returns || !writes) ? 'spinning' : undefined;
  }

  private changesObjects(index: number, edge: number): boolean {
    const { space } = this;
    const positions = space.system.classOf.map((_, position) => space.goesTo(edge, position));
    return space.objectsAt(space.pointAt(index)) !== space.objectsAt({ index: this.owed.targets[edge], positions });
  }

  private *learnHabits(): Pass<Habits[]> {
    const { space, owed } = this;
    const { classOf } = space.system;
    const habits = classOf.map((): Habits => ({ returns: false, successors: new Map() }));
    for (let index = 0; index < space.size; index++) {
      if ((index & YIELD_MASK) === 0) yield;
      for (let edge = owed.expand(index); edge-- > 0; ) {
        const [target, mover] = [owed.targets[edge], space.moverOf(edge)];
        if (target < 0) continue;
        const [own, from, arrival] = [
          habits[classOf[mover]],
          space.kindOfLocal(index, mover),
          space.goesTo(edge, mover),
        ];
        own.successors.set(
          from,
          (own.successors.get(from) ?? new Set<number>()).add(space.kindOfLocal(target, arrival)),
        );
        own.returns ||= space.localAt(target, arrival).output !== undefined;
      }
    }
    return habits;
  }

  /** The processes at `positions` that are blocked, or else those that spin. */
  *stuckAt(index: number, positions: readonly number[]): Pass<{ plight: Plight; stuck: number[] }> {
    const plights: (Plight | undefined)[] = [];
    for (const position of positions.slice(0, countProcesses(this.space.system)))
      plights.push(yield* this.plightOf(index, position));
    const plight = plights.includes('blocked') ? 'blocked' : 'spinning';
    return { plight, stuck: [...plights.keys()].filter((process) => plights[process] === plight) };
  }
}

/** For a complete search. */
export function* stuckWarnings({ space, sightings }: Exploration, spins: Spins): Pass<Warning[]> {
  const examiner = new Examiner(space, spins, sightings.outputs.size > 0);
  const { components, entries } = yield* examiner.lastComponents();
  const gravity = new Map<number, number>();
  let worst = 0;
  for (const entry of entries) {
    yield;
    const { plight, stuck } = yield* examiner.stuckAt(entry, space.pointAt(entry).positions);
    const own = stuck.length + (plight === 'blocked' ? space.system.processes : 0);
    gravity.set(components[entry], own);
    worst = Math.max(worst, own);
  }
  if (worst === 0) return [];
  const isWorst = (index: number) => gravity.get(components[index]) === worst;
  const distance = space.distanceOf(entries.find(isWorst) as number);
  const { end } = yield* shortestPath(space, yield* select(space, distance, isWorst));
  const { plight, stuck } = yield* examiner.stuckAt(end.index, end.positions);
  const sources = stuck.map((process) => space.localAt(end.index, end.positions[process]).source);
  const names = stuck.map(
    (process, k) => `${nameOf(process, space.system.names)}${sources[k] ? ` (line ${sources[k].line})` : ''}`,
  );
  const fate =
    plight === 'blocked'
      ? `${stuck.length === 1 ? 'is' : 'are'} blocked for ever, while others go on`
      : 'can only spin';
  const who = new Intl.ListFormat('en-GB').format(names);
  const message =
    `After a run of ${distance} ${distance === 1 ? 'step' : 'steps'}, ${who} ${fate}. "deadlock-free" does not rule ` +
    "that out. To see the run as a violation, declare progress: ['termination'], and put idle() around each wait or " +
    'loop that may last for ever.';
  return [compact({ code: 'stuck-process', message, source: sources[0] })];
}
