/** Gives each property of an instance its verdict. */

import { type Components, sortComponents } from '../../explore/components.js';
import type { Findings } from '../../explore/findings.js';
import type { Pass } from '../../explore/limits.js';
import type { Exploration, Stress } from '../../explore/search.js';
import type { Instance } from '../../load/instantiate.js';
import { ASSERTIONS, NO_ASSERT_FAILS } from '../../model/assertions.js';
import { unknownName, usageError } from '../../model/errors.js';
import { DEADLOCK_FREE, isOff, isStateProperty, type Property, type StateProperty } from '../../model/property.js';
import type { System } from '../../model/system.js';
import { PROBE_EXHAUSTED } from '../../objects/solo-probe.js';
import { showsOmissions } from '../coverage.js';
import { findViolation } from '../cycles.js';
import { runToDeadlock } from '../deadlock.js';
import { compact } from '../describe.js';
import { explore, summarize } from '../exploration.js';
import { fairRunWarnings } from '../fair-runs.js';
import { type LivenessProperty, livenessOf } from '../liveness.js';
import { instantiateWithin } from '../loading.js';
import type { CheckResult, PropertyResult, Verdict, Warning } from '../result.js';
import { settlingRun } from '../safety.js';
import { MOST_STATES_EXAMINED, ONLY_SOME_MOVE, stuckWarnings } from '../stuck.js';
import { unmarkedProgress, untriggered, vacuityWarnings } from '../vacuity.js';
import { worstCaseSteps } from '../worst-case.js';
import type { CheckOptions } from './options.js';
import { fromEarlierPass, type Judgement, judgeBy, withRun } from './settle.js';

function selectProperties({ properties }: System, names: readonly string[] | undefined): Property[] {
  if (!names?.length) return properties.filter((property) => !isOff(property));
  return [...new Set(names)].map((name) => {
    const property = properties.find((candidate) => candidate.name === name);
    if (property) return property;
    throw usageError(
      unknownName(
        'property',
        name,
        properties.map((known) => known.name),
      ),
    );
  });
}

/** Where objects stabilize, a deadlock counts only once they have, which is a question of liveness. */
function isSettledBySearch(property: Property, { stability }: System): boolean {
  return isStateProperty(property) || (property.kind === 'deadlock' && !stability);
}

class Judge {
  /** About single properties. */
  readonly warnings: Warning[] = [];
  private cycles: Components | undefined;

  constructor(private readonly exploration: Exploration) {}

  async judge(property: Property): Promise<Judgement> {
    const { space, settled, watchdog } = this.exploration;
    if (!isSettledBySearch(property, space.system)) {
      // Only the limit on states leaves a part whose every edge is known, and time to look for cycles in it.
      const analysable = !watchdog.stop || (watchdog.stop.reason === 'max-states' && !space.reduced);
      if (!analysable) return { verdict: 'incomplete' };
      return judgeBy(this.exploration, property, this.judgeLiveness(property as LivenessProperty));
    }
    const distance = settled.get(property.name);
    if (distance === undefined) {
      const verdict = this.ifNeverSeen(property.kind === 'sometimes' ? 'violated' : 'holds');
      return fromEarlierPass(this.exploration, property) ?? { verdict };
    }
    const run =
      property.kind === 'deadlock'
        ? runToDeadlock(space, distance)
        : settlingRun(space, property as StateProperty, distance);
    return withRun(this.exploration, property, run);
  }

  async fairRunWarnings(): Promise<Warning[]> {
    const { space, watchdog } = this.exploration;
    const message = 'A limit ended the check before it had found out whether fair runs exist.';
    const warnings = this.cycles ? await watchdog.drive(fairRunWarnings(space, this.cycles)) : [];
    return warnings ?? [{ code: 'no-fair-run', message }];
  }

  /** What a pass of `deadlock-free` leaves unsaid, or `undefined` if there are too many states to find out. */
  async stuckWarnings(selected: readonly Property[], results: readonly PropertyResult[]) {
    const { space, complete, watchdog } = this.exploration;
    const isListed = results.some(({ name }) => name === DEADLOCK_FREE);
    const saysMore = ({ kind, name }: Property) => kind === 'progress' && name !== DEADLOCK_FREE;
    if (!complete || !selected.some(({ name }) => name === DEADLOCK_FREE) || selected.some(saysMore)) return [];
    if (results.some(({ verdict }) => verdict === 'violated')) return [];
    return space.size > MOST_STATES_EXAMINED || watchdog.stop
      ? undefined
      : watchdog.drive(stuckWarnings(space, isListed));
  }

  /** A verdict that rests on having seen everything. */
  private ifNeverSeen(verdict: Verdict): Verdict {
    const { complete, bounds } = this.exploration;
    return !complete ? 'incomplete' : bounds.size > 0 ? 'bounded' : verdict;
  }

  private *judgeLiveness(property: LivenessProperty): Pass<Judgement> {
    const { space, blocked, bounds } = this.exploration;
    this.cycles ??= yield* sortComponents(space, space.isLinked);
    const counterexample = yield* findViolation(space, this.cycles, livenessOf(property, space), blocked);
    if (counterexample) return { verdict: 'violated', counterexample };
    const gaveUp = property.name === 'obstruction-free' && bounds.has(PROBE_EXHAUSTED);
    const verdict = gaveUp ? 'incomplete' : this.ifNeverSeen('holds');
    if (property.kind === 'leads-to' && verdict !== 'incomplete')
      this.warnings.push(...(yield* untriggered(space, property)));
    if (verdict !== 'holds' || property.name !== 'wait-free') return { verdict };
    return compact({ verdict, worstCaseSteps: yield* worstCaseSteps(space, this.cycles) });
  }
}

/** The result, and the search that it rests on. That may be of a system with more steps than `system`. */
export async function checkSystem(
  instance: Instance,
  system: System,
  options: CheckOptions & Stress,
): Promise<{ result: CheckResult; exploration: Exploration; searched: Instance }> {
  const selected = selectProperties(system, options.properties);
  // A failed assert is reported whatever was asked for.
  const unasked = system.properties.filter((one) => one === NO_ASSERT_FAILS && !selected.includes(one));
  // Unless it is asked for, deadlock is worth a line only where something can block.
  const reported = ({ blocked, settled }: Findings) => [
    ...selected.filter(({ kind }) => kind !== 'deadlock' || blocked || options.properties?.length),
    ...(settled.has(ASSERTIONS) ? unasked : []),
  ];
  const watched = [...selected, ...unasked].filter(isStateProperty).map(({ name }) => name);
  const isReached = (findings: Findings) =>
    findings.settled.size > 0 &&
    reported(findings).every(
      (property) => isSettledBySearch(property, system) && findings.settled.has(property.name),
    ) &&
    // A met "sometimes" passes, and a pass must not hide a deadlock further on.
    (Boolean(options.properties?.length) || reported(findings).some(({ kind }) => kind !== 'sometimes'));
  const liveness = selected.filter((property) => !isSettledBySearch(property, system));
  const reducible = options.por !== false && liveness.every(({ kind }) => kind === 'progress');
  const edges = liveness.some(({ kind }) => kind !== 'deadlock');
  const reduction = reducible ? { progress: liveness.length > 0 } : undefined;
  const isOver = (findings: Findings) => isReached(findings) || showsOmissions(system, selected, findings);
  const exploration = await explore(instance, system, { watched, isReached: isOver, reduction, edges }, options);
  if (showsOmissions(system, selected, exploration)) {
    // A system in which deadlocks can be seen leaves nothing out.
    const whole = { ...instance, properties: [...(instance.properties ?? []), DEADLOCK_FREE] };
    exploration.discardCheckpoint();
    const checkpoint = options.checkpoint && `${options.checkpoint}.whole`;
    return checkSystem(whole, await instantiateWithin(options)(whole), { ...options, checkpoint });
  }

  exploration.watchdog.enter('liveness');
  const judge = new Judge(exploration);
  const properties: PropertyResult[] = [];
  for (const property of reported(exploration)) {
    properties.push({ name: property.name, kind: property.kind, ...(await judge.judge(property)) });
  }
  const { space, transitions } = exploration;
  const passed = properties.filter(({ verdict }) => verdict === 'holds').map(({ name }) => name);
  const fair = liveness.some(({ name }) => passed.includes(name)) ? await judge.fairRunWarnings() : [];
  const stalled = properties.some(({ kind, verdict }) => kind === 'progress' && verdict === 'violated');
  const unmarked = stalled && (await exploration.watchdog.drive(unmarkedProgress(exploration)));
  const stuck = await judge.stuckWarnings(selected, properties);
  if (exploration.watchdog.stop) exploration.saveCheckpoint();
  else exploration.discardCheckpoint();
  const summary = summarize(instance, exploration);
  summary.warnings.push(...fair, ...judge.warnings, ...(unmarked || []), ...(stuck ?? []));
  if (!stuck && passed.includes(DEADLOCK_FREE)) summary.coverage.assumptions.push(ONLY_SOME_MOVE);
  const unchecked = options.properties?.length ? [] : system.properties.filter(isOff).map(({ name }) => name);
  if (unchecked.length > 0) summary.coverage.unchecked = unchecked;
  if (!properties.some(({ verdict }) => verdict === 'violated')) summary.warnings.push(...vacuityWarnings(exploration));
  return {
    result: { ...summary, states: space.size, transitions, depth: space.depth, properties },
    exploration,
    searched: instance,
  };
}
