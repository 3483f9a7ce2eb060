/** Whether one endless run of the plain model is fair, and breaks a liveness property. */

import { hasFlip } from '../../model/flips.js';
import { isUnfinished } from '../../model/local-state.js';
import { dutiesMet, dutiesOffered, isHeldUp, obligationsOf } from '../../model/obligations.js';
import { ALMOST_SURE, PROGRESS, type Progress, type RolesPredicate } from '../../model/property.js';
import { type Configuration, type Move, taskOf } from '../../model/semantics.js';
import { countProcesses, type System } from '../../model/system.js';
import { satisfies } from '../../model/views.js';
import { mustLearnOfCrashes } from '../coverage.js';
import type { LivenessProperty } from '../liveness.js';

/** Something that a fair scheduler owes: `PROCESS task NAME`, `PROCESS duty NAME` or `PROCESS cut`. */
type Claim = string;

/** All that matters about the part of a run that repeats. Its lists are sorted, so equal loops have equal JSON. */
export interface Loop {
  readonly alwaysOwed: readonly Claim[];
  readonly everOwed: readonly Claim[];
  readonly met: readonly Claim[];
  readonly movers: readonly number[];
  readonly completers: readonly number[];
  /** The processes that are idle somewhere in it. */
  readonly idlers: readonly number[];
  readonly stable: boolean;
  /** Whether a coin could lead out of it. */
  readonly flips: boolean;
  /** The values that the property's goal takes. */
  readonly goals: readonly boolean[];
}

/** Where each loop has come to, which is no part of its JSON. */
const standsAt = new WeakMap<Loop, Configuration>();

function union<T>(first: readonly T[], second: readonly T[]): T[] {
  return [...new Set([...first, ...second])].sort();
}

function claimsOf(move: Move): Claim[] {
  const duties = dutiesMet(move);
  return [`task ${taskOf(move)}`, ...duties.map((duty) => `duty ${duty}`)].map((claim) => `${move.process} ${claim}`);
}

function claimsAt(configuration: Configuration): Claim[] {
  return configuration.locals.flatMap(({ cut }, process) => {
    const { tasks, duties } = obligationsOf(configuration, process);
    // What lies past a cut is unknown, so it is a claim that no run meets.
    const claims = [...tasks.map((task) => `task ${task}`), ...duties.map((duty) => `duty ${duty}`)];
    return [...claims, ...(cut === undefined ? [] : ['cut'])].map((claim) => `${process} ${claim}`);
  });
}

function abandonedIn({ process, events, after }: Move): Claim[] {
  const entered = [...events.slice(1).map(({ local }) => local), after.locals[process]];
  return entered.flatMap((local) => local?.arrival?.abandoned ?? []).map((task) => `${process} task ${task}`);
}

export function isTrue(system: System, configuration: Configuration, name: string, predicate: RolesPredicate): boolean {
  return satisfies(system, configuration, { kind: 'sometimes', name, predicate });
}

function isStable(system: System, configuration: Configuration): boolean {
  return !system.stability || satisfies(system, configuration, system.stability);
}

export function isDeadlocked(system: System, configuration: Configuration): boolean {
  return (
    configuration.locals.some((_, process) => isHeldUp(configuration, process)) &&
    claimsAt(configuration).length === 0 &&
    isStable(system, configuration)
  );
}

/** The loop of a run that stays in `configuration`. */
export function loopAt(system: System, property: LivenessProperty, configuration: Configuration): Loop {
  const owed = union(claimsAt(configuration), []);
  const goals = 'goal' in property ? [isTrue(system, configuration, property.name, property.goal)] : [];
  const stable = isStable(system, configuration);
  const idlers = union(
    configuration.locals.flatMap(({ idle }, process) => (idle ? process : [])),
    [],
  );
  const loop = {
    alwaysOwed: owed,
    everOwed: owed,
    met: [],
    movers: [],
    completers: [],
    idlers,
    stable,
    flips: false,
    goals,
  };
  standsAt.set(loop, configuration);
  return loop;
}

export function loopWith(
  system: System,
  property: LivenessProperty,
  loop: Loop,
  move: Move,
  before = standsAt.get(loop) as Configuration,
): Loop {
  const next = loopAt(system, property, move.after);
  const offered = dutiesOffered(before, move);
  const longer = {
    alwaysOwed: loop.alwaysOwed.filter((claim) => next.alwaysOwed.includes(claim)),
    everOwed: union(loop.everOwed, [...next.everOwed, ...offered.map((duty) => `${move.process} duty ${duty}`)]),
    met: union(loop.met, [...claimsOf(move), ...abandonedIn(move)]),
    movers: union(loop.movers, [move.process]),
    completers: union(loop.completers, move.completes ? [move.process] : []),
    idlers: union(loop.idlers, next.idlers),
    stable: loop.stable && next.stable,
    flips: loop.flips || hasFlip(move),
    goals: union(loop.goals, next.goals),
  };
  standsAt.set(longer, move.after);
  return longer;
}

/** The processes that get less than a fair scheduler owes them. */
function neglected({ alwaysOwed, everOwed, met }: Loop, strong: boolean): number[] {
  const isOwed = (claim: Claim) => strong || !/^\d+ task/.test(claim) || alwaysOwed.includes(claim);
  const unmet = everOwed.filter((claim) => isOwed(claim) && !met.includes(claim));
  return [...new Set(unmet.map((claim) => Number.parseInt(claim, 10)))];
}

/** Whether `condition` owes progress to `victim` in this loop. Those that it neglects must count as crashed. */
function isOwedProgress(system: System, condition: Progress, loop: Loop, victim: number): boolean {
  const { processFaults, environment, soloSetSize, fairness } = system;
  const crashed = neglected(loop, PROGRESS[condition].fair && fairness === 'strong');
  const running = union(loop.movers, [victim]).filter((process) => process !== environment);
  if (crashed.some((process) => process === environment || running.includes(process))) return false;
  if (condition === 'obstruction-free') return running.length <= soloSetSize;
  if (!PROGRESS[condition].fair) return !mustLearnOfCrashes(system) || crashed.length === 0;
  const { correctSets, explicitCrashes, crashes } = processFaults;
  if (!correctSets) return crashed.length <= (explicitCrashes ? 0 : crashes);
  return correctSets.some((set) => running.every((p) => set.includes(p)) && !crashed.some((p) => set.includes(p)));
}

/** Why repeating `loop` from `end` does not break `property`, if it does not. `triggered` is for a leads-to. */
export function whyNoViolation(
  system: System,
  property: LivenessProperty,
  { end, loop, triggered }: { end: Configuration; loop: Loop; triggered: boolean },
): string | undefined {
  if (property.kind === 'deadlock') return isDeadlocked(system, end) ? undefined : 'it does not end in a deadlock';
  if (!loop.stable) return 'some object never stabilizes in it';
  if (property.kind === 'progress') {
    if (property.name === ALMOST_SURE && loop.flips) return 'a coin can lead out of its cycle';
    const advances = (p: number) =>
      loop.idlers.includes(p) || loop.completers.some((other) => other === p || PROGRESS[property.name].who === 'some');
    const victims = [...end.locals.keys()].filter(
      (process) => process < countProcesses(system) && isUnfinished(end.locals[process]) && !advances(process),
    );
    const owed = victims.some((victim) => isOwedProgress(system, property.name, loop, victim));
    return owed ? undefined : 'no process is denied progress that it is owed';
  }
  if (neglected(loop, system.fairness === 'strong').length > 0) return 'it is not a fair run';
  if (property.kind === 'eventually-always') return loop.goals.includes(false) ? undefined : 'the goal stays true';
  return triggered && !loop.goals.includes(true) ? undefined : 'the goal follows every trigger';
}
