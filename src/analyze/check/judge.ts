/** Gives each property of an instance its verdict. */

import { type Components, sortComponents } from '../../explore/components.js';
import type { Findings } from '../../explore/findings.js';
import type { Pass } from '../../explore/limits.js';
import type { Exploration, Stress } from '../../explore/search.js';
import type { Instance } from '../../load/instantiate.js';
import { ASSERTIONS, NO_ASSERT_FAILS } from '../../model/assertions.js';
import { unknownName, usageError } from '../../model/errors.js';
import { DEADLOCK_FREE, isOff, isStateProperty, type Property, type StateProperty } from '../../model/property.js';
import type { Run } from '../../model/run.js';
import type { System } from '../../model/system.js';
import { PROBE_EXHAUSTED } from '../../objects/solo-probe.js';
import { findLosingTree } from '../branching/game.js';
import { showsOmissions } from '../coverage.js';
import { findViolation } from '../cycles.js';
import { runToDeadlock } from '../deadlock.js';
import { compact } from '../describe.js';
import { explore, summarize } from '../exploration.js';
import { type LivenessProperty, livenessOf } from '../liveness.js';
import { instantiateWithin } from '../loading.js';
import { closedComponents } from '../probability/stays.js';
import type { CheckResult, PropertyResult, Verdict, Warning } from '../result.js';
import { settlingRun } from '../safety.js';
import { unseenSteps, vacuityWarnings } from '../vacuity.js';
import { caveatsOf } from './caveats.js';
import { fairRunWarnings } from './fair-runs.js';
import type { CheckOptions } from './options.js';
import { finalOutcomes } from './outcomes.js';
import { fromEarlierPass, type Judgement, judgeBy, withoutRun, withRun } from './settle.js';
import { findBadStep } from './steps.js';
import { worstCaseSteps } from './worst-case.js';

export function selectProperties({ properties }: System, names: readonly string[] | undefined): Property[] {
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

/** Unless it is asked for, deadlock is worth a line only where something can block, and a second free where one frees. */
function isAtStake(property: Property, { blocked, sightings }: Findings): boolean {
  if (property.kind === 'deadlock') return blocked;
  return !('when' in property && property.when) || sightings.signs.has(property.when);
}

class Judge {
  private cycles: Components | undefined;

  constructor(private readonly exploration: Exploration) {}

  async judge(property: Property): Promise<Judgement> {
    const { space, settled } = this.exploration;
    if (!isSettledBySearch(property, space.system)) return this.judgeAfterLooks(property);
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

  /** Notes which of `properties` the first levels of a search are enough to refute. */
  async look(properties: readonly Property[]): Promise<void> {
    const { refuted } = this.exploration;
    for (const property of properties.filter(({ name }) => !refuted.has(name))) {
      const { verdict, counterexample } = await this.judgeOnEdges(property);
      if (verdict === 'violated') refuted.set(property.name, counterexample);
    }
  }

  async fairRunWarnings(): Promise<Warning[]> {
    const { space, watchdog } = this.exploration;
    const message = 'A limit ended the check before it had found out whether fair runs exist.';
    const warnings = this.cycles ? await watchdog.drive(fairRunWarnings(space, this.cycles)) : [];
    return warnings ?? [{ code: 'no-fair-run', message }];
  }

  /** The whole space may have a nearer violation than a look has found. */
  private async judgeAfterLooks(property: Property): Promise<Judgement> {
    const { refuted, complete, watchdog } = this.exploration;
    if (!refuted.has(property.name)) return this.judgeOnEdges(property);
    const nearest = complete ? await this.judgeOnEdges(property) : undefined;
    const counterexample = nearest?.counterexample ?? refuted.get(property.name);
    return counterexample
      ? { verdict: 'violated', counterexample }
      : withoutRun(property, watchdog.stop?.message as string);
  }

  private async judgeOnEdges(property: Property): Promise<Judgement> {
    const { space, watchdog } = this.exploration;
    // Only the limit on states leaves a part whose every edge is known, and time to look for cycles in it.
    const analysable = !watchdog.stop || (watchdog.stop.reason === 'max-states' && !space.reduced);
    if (!analysable) return { verdict: 'incomplete' };
    const { exploration } = this;
    if (property.kind === 'step')
      return judgeBy(exploration, property, this.unless(findBadStep(space, property, exploration.complete)));
    if (property.kind === 'branching')
      return judgeBy(exploration, property, this.unless(findLosingTree(space, property, exploration.bounds)));
    return judgeBy(exploration, property, this.judgeLiveness(property as LivenessProperty));
  }

  /** A verdict that rests on having seen everything. */
  private ifNeverSeen(verdict: Verdict): Verdict {
    const { complete, bounds } = this.exploration;
    return !complete ? 'incomplete' : bounds.size > 0 ? 'bounded' : verdict;
  }

  private *unless(violation: Pass<Run | null>): Pass<Judgement> {
    const counterexample = yield* violation;
    return counterexample ? { verdict: 'violated', counterexample } : { verdict: this.ifNeverSeen('holds') };
  }

  private *judgeLiveness(property: LivenessProperty): Pass<Judgement> {
    const { space, blocked, bounds } = this.exploration;
    this.cycles ??= yield* sortComponents(space, space.isLinked);
    const liveness = livenessOf(property, space);
    const cycles = liveness.closed ? yield* closedComponents(space, this.cycles) : this.cycles;
    const counterexample = yield* findViolation(space, cycles, liveness, blocked);
    if (counterexample) return { verdict: 'violated', counterexample };
    const gaveUp = property.name === 'obstruction-free' && bounds.has(PROBE_EXHAUSTED);
    const verdict = gaveUp ? 'incomplete' : this.ifNeverSeen('holds');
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
  const selected = selectProperties(system, options.properties).filter(
    ({ kind, name }) => kind !== 'branching' || name === instance.playing,
  );
  // A system in which deadlocks can be seen leaves nothing out.
  const checkWhole = async (checkpoint: string | undefined) => {
    const whole = { ...instance, properties: [...(instance.properties ?? []), DEADLOCK_FREE] };
    return checkSystem(whole, await instantiateWithin(options)(whole), { ...options, checkpoint });
  };
  if (options.outcomes && instance.properties?.includes(DEADLOCK_FREE) === false) return checkWhole(options.checkpoint);
  // A failed assert is reported whatever was asked for.
  const unasked = system.properties.filter((one) => one === NO_ASSERT_FAILS && !selected.includes(one));
  const reported = (findings: Findings) => [
    ...selected.filter((property) => options.properties?.length || isAtStake(property, findings)),
    ...(findings.settled.has(ASSERTIONS) ? unasked : []),
  ];
  const watched = [...selected, ...unasked].filter(isStateProperty).map(({ name }) => name);
  const isReached = (findings: Findings) =>
    !options.outcomes &&
    findings.settled.size + findings.refuted.size > 0 &&
    reported(findings).every((property) =>
      (isSettledBySearch(property, system) ? findings.settled : findings.refuted).has(property.name),
    ) &&
    // A met "sometimes" passes, and a pass must not hide a deadlock further on.
    (Boolean(options.properties?.length) || reported(findings).some(({ kind }) => kind !== 'sometimes'));
  const onEdges = selected.filter((property) => !isSettledBySearch(property, system));
  const liveness = onEdges.filter(({ kind }) => kind !== 'step' && kind !== 'branching');
  // Nearly all steps on a heap touch one cell, so none would be left out.
  const { weighs, facade } = system.memory;
  const reducible =
    options.por !== false && !weighs && !facade?.keeper && onEdges.every(({ kind }) => kind === 'progress');
  const edges = onEdges.some(({ kind }) => kind !== 'deadlock');
  const reduction = reducible ? { progress: liveness.length > 0 } : undefined;
  const isOver = (findings: Findings) => isReached(findings) || showsOmissions(system, selected, findings);
  const look = onEdges.length > 0 ? (part: Exploration) => new Judge(part).look(onEdges) : undefined;
  const goal = { watched, isReached: isOver, look, reduction, edges };
  const exploration = await explore(
    instance,
    system,
    goal,
    options.outcomes ? { ...options, symmetry: false } : options,
  );
  if (showsOmissions(system, selected, exploration)) {
    exploration.discardCheckpoint();
    return checkWhole(options.checkpoint && `${options.checkpoint}.whole`);
  }

  exploration.watchdog.enter('analysis');
  const judge = new Judge(exploration);
  const properties: PropertyResult[] = [];
  for (const property of reported(exploration)) {
    properties.push({ name: property.name, kind: property.kind, ...(await judge.judge(property)) });
  }
  const { space, transitions, complete, watchdog } = exploration;
  const passed = properties.filter(({ verdict }) => verdict === 'holds').map(({ name }) => name);
  const fair = liveness.some(({ name }) => passed.includes(name)) ? await judge.fairRunWarnings() : [];
  const caveats =
    complete && !watchdog.stop ? await watchdog.drive(caveatsOf(exploration, selected, properties)) : undefined;
  const hasTime = !watchdog.stop || watchdog.stop.reason === 'max-states';
  const outcomes = options.outcomes && hasTime ? await watchdog.drive(finalOutcomes(space, complete)) : undefined;
  if (watchdog.stop) exploration.saveCheckpoint();
  else exploration.discardCheckpoint();
  const summary = summarize(instance, exploration, options.auxiliary);
  summary.warnings.push(...fair, ...unseenSteps(system, passed), ...(caveats?.warnings ?? []));
  summary.coverage.assumptions.push(...(caveats?.assumptions ?? []));
  const unchecked = options.properties?.length ? [] : system.properties.filter(isOff).map(({ name }) => name);
  if (unchecked.length > 0) summary.coverage.unchecked = unchecked;
  if (!properties.some(({ verdict }) => verdict === 'violated')) summary.warnings.push(...vacuityWarnings(exploration));
  return {
    result: {
      ...summary,
      states: space.size,
      transitions,
      depth: space.depth,
      properties,
      ...(outcomes && { outcomes }),
    },
    exploration,
    searched: instance,
  };
}
