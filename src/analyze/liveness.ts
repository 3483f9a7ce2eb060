/** Each liveness property, as the fair runs that break it. */
import { isDeadlock, SOME_BLOCKED } from '../explore/expander.js';
import type { Pass } from '../explore/limits.js';
import type { StateSpace } from '../explore/state-space.js';
import { COMPLETES } from '../explore/tables/step-flags.js';
import { isUnfinished } from '../model/local-state.js';
import {
  ALMOST_SURE,
  PROGRESS,
  type Progress,
  type Property,
  type RolesPredicate,
  type SafetyProperty,
} from '../model/property.js';
import { subsets } from '../model/subsets.js';
import { countProcesses } from '../model/system.js';
import { mustLearnOfCrashes } from './coverage.js';
import type { Liveness, Trap } from './cycles.js';
import { type Crashes, Fairness } from './fairness.js';
import type { Region } from './region.js';

export type LivenessProperty = Exclude<Property, SafetyProperty | { kind: 'branching' }>;

type Test = (index: number) => boolean;

const NOBODY: Crashes = { crashed: [], budget: 0, correct: [] };

function everyone(space: StateSpace): number[] {
  return Array.from({ length: countProcesses(space.system) }, (_, process) => process);
}

/** The ways in which processes may stop, when `victim` is correct. */
function crashesAround(victim: number, condition: Progress, space: StateSpace): Crashes[] {
  const { processFaults, soloSetSize } = space.system;
  const others = (correct: readonly number[]) => everyone(space).filter((process) => !correct.includes(process));
  const upTo = (budget: number) => [{ crashed: [], budget, correct: [victim] }];
  const only = (correct: readonly number[]) => ({ crashed: others(correct), budget: 0, correct });
  if (condition === 'obstruction-free') {
    const sizes = Array.from({ length: Math.min(soloSetSize, everyone(space).length) }, (_, size) => size);
    return sizes.flatMap((size) => subsets(others([victim]), size)).map((company) => only([victim, ...company]));
  }
  if (!PROGRESS[condition].fair) return upTo(mustLearnOfCrashes(space.system) ? 0 : Number.POSITIVE_INFINITY);
  if (!processFaults.correctSets) return upTo(processFaults.explicitCrashes ? 0 : processFaults.crashes);
  return processFaults.correctSets.filter((correct) => correct.includes(victim)).map(only);
}

/** Some correct process never finishes, and from some point on completes no operation and is never idle. */
function progress(condition: Progress, space: StateSpace, isStable: Test): Liveness {
  const fairness = new Fairness(space, PROGRESS[condition].fair && space.system.fairness === 'strong');
  const cases = everyone(space).map((victim) => crashesAround(victim, condition, space));
  return {
    needsBlocked: true,
    closed: condition === ALMOST_SURE,
    stoppedAt(point) {
      space.glance(point.index);
      if ((space.status & SOME_BLOCKED) === 0 || !isStable(point.index)) return undefined;
      const victims = everyone(space).filter((process) => space.isBlocked(point.positions[process]));
      const enabled = fairness.enabledAt(point);
      return victims.some((victim) => cases[victim].some((crashes) => fairness.allows(crashes, enabled)))
        ? enabled
        : undefined;
    },
    *trapsIn(whole) {
      const traps: Trap[] = [];
      const { index, positions } = whole.pointOf(0);
      // An output, a crash and a cut are for good, so one node tells of the whole region.
      const victims = everyone(space).filter((process) => isUnfinished(space.localAt(index, positions[process])));
      const starved = fairness.starvedIn(whole);
      for (const victim of victims) {
        const counts = (edge: number) => PROGRESS[condition].who === 'some' || whole.processes[edge] === victim;
        const isIdle = (node: number) => space.localAt(whole.indices[node], whole.positionOf(node, victim)).idle;
        const keep = (edge: number, from: number) =>
          !(whole.flags[edge] & COMPLETES && counts(edge)) && isStable(whole.indices[from]) && !isIdle(from);
        for (const crashes of cases[victim].filter((one) => fairness.allows(one, starved)))
          traps.push(...(yield* fairness.regionsIn(whole, crashes, keep)));
      }
      return traps;
    },
  };
}

/** A fair run that stays where `within` holds, and comes again and again to where `recurs` does. */
export function recurrence(space: StateSpace, within: Test, recurs: Test): Liveness {
  const fairness = new Fairness(space, space.system.fairness === 'strong');
  return {
    needsBlocked: false,
    stoppedAt: (point) => (recurs(point.index) && within(point.index) && fairness.isQuiet(point) ? [] : undefined),
    *trapsIn(whole: Region): Pass<Trap[]> {
      if (!whole.someIndex((index) => within(index) && recurs(index))) return [];
      if (fairness.starvedIn(whole).length > 0) return [];
      const fair = yield* fairness.regionsIn(whole, NOBODY, (_, from) => within(whole.indices[from]));
      return fair
        .filter(({ region }) => region.someIndex(recurs))
        .map(({ region, duties }) => ({
          region,
          duties: [...duties, { node: (node) => recurs(region.indices[node]) }],
        }));
    },
  };
}

export function livenessOf(property: LivenessProperty, space: StateSpace): Liveness {
  const { stability } = space.system;
  const isStable = stability ? space.tabulate(stability) : () => true;
  const tabulate = (predicate: RolesPredicate) => space.tabulate({ kind: 'sometimes', name: property.name, predicate });
  switch (property.kind) {
    case 'progress':
      return progress(property.name, space, isStable);
    case 'eventually-always': {
      const goal = tabulate(property.goal);
      return recurrence(space, isStable, (index) => !goal(index));
    }
    case 'leads-to': {
      const goal = tabulate(property.goal);
      const avoiding = (index: number) => !goal(index);
      const liveness = recurrence(
        space,
        (index) => avoiding(index) && isStable(index),
        () => true,
      );
      return { ...liveness, approach: { from: tabulate(property.trigger), through: avoiding } };
    }
    case 'deadlock':
      return {
        needsBlocked: true,
        stoppedAt({ index }) {
          space.glance(index);
          return isDeadlock(space.status) && isStable(index) ? [] : undefined;
        },
      };
  }
}
