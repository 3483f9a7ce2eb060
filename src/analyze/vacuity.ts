/** Signs that a pass says less than it seems to. They are only known once every configuration has been seen. */
import { type Pass, YIELD_MASK } from '../explore/limits.js';
import type { Exploration } from '../explore/search.js';
import type { StateSpace } from '../explore/state-space.js';
import { mayTakeSecond } from '../load/parameters.js';
import { exposureOf } from '../model/assumptions.js';
import { isConditional, type LeadsTo } from '../model/property.js';
import type { Source } from '../model/run.js';
import { isWithin } from '../model/shared.js';
import { showJson } from '../model/show.js';
import type { System } from '../model/system.js';
import { compact } from './describe.js';
import type { Warning } from './result.js';

function unreachedSteps({ space, sightings }: Exploration): Warning[] {
  const files = new Map<string, Source[]>();
  for (const source of space.system.stepLines) {
    if (sightings.lines.has(`${source.file}:${source.line}`)) continue;
    files.set(source.file, [...(files.get(source.file) ?? []), source]);
  }
  return [...files.values()].map(([source, ...more]) => {
    const others =
      more.length === 0
        ? ''
        : `, nor on ${more.length === 1 ? 'line' : 'lines'} ${more.map(({ line }) => line).join(', ')}`;
    return { code: 'unreached-step', message: `No run reaches the step on this line${others}.`, source };
  });
}

export function unseenNames({ space, sightings }: Exploration): Warning[] {
  const unreached = space.system.soughtLabels.filter(({ name, exposed }) =>
    exposed ? !sightings.signs.has(exposureOf(name)) : !sightings.labels.has(name),
  );
  return [...new Map(unreached.map((label) => [label.name, label])).values()].map(({ name, source, exposed }) => ({
    code: exposed ? 'never-exposed' : 'unreached-label',
    message: exposed ? `No process ever exposes "${name}".` : `No process is ever at "${name}".`,
    source,
  }));
}

function undecidedValues({ space, sightings }: Exploration): Warning[] {
  const { decidable } = space.system;
  if (decidable.length === 0) return [];
  if (sightings.outputs.size === 0) return [{ code: 'never-decided', message: 'No process ever decides, in any run.' }];
  const never = decidable.filter((value) => !sightings.outputs.has(value)).map((value) => showJson(JSON.parse(value)));
  return never.length === 0
    ? []
    : [{ code: 'never-decided', message: `No process ever decides ${never.join(' or ')}.` }];
}

function uninjectedFaults({ space, sightings }: Exploration): Warning[] {
  return space.system.faults
    .filter(({ objects }) => ![...sightings.faults].some((name) => objects.some((outer) => isWithin(name, outer))))
    .map(({ mode, budget }) => ({
      code: 'no-fault-injected',
      message: `No ${mode} fault is ever injected: ${budget === 0 ? 'the budget is 0' : 'no run calls an object that may have one'}.`,
    }));
}

/** For a violation of progress, in a protocol that may have forgotten to say what progress is. */
export function* unmarkedProgress({ space, sightings }: Exploration): Pass<Warning[]> {
  if (sightings.outputs.size > 0) return [];
  for (let index = 0; index < space.size; index++) {
    if ((index & YIELD_MASK) === 0) yield;
    for (let edge = space.expand(index); edge-- > 0; ) if (space.completes(edge)) return [];
  }
  const message =
    'No process ever returns or passes completed(), so none can make progress. In a lock, put yield* completed() in ' +
    'the critical section.';
  return [{ code: 'no-progress-marked', message }];
}

/** For a `leadsTo` that has passed a complete search. */
export function* untriggered(space: StateSpace, { name, trigger }: LeadsTo): Pass<Warning[]> {
  const isTriggered = space.tabulate({ kind: 'sometimes', name, predicate: trigger });
  for (let index = 0; index < space.size; index++) {
    if ((index & YIELD_MASK) === 0) yield;
    if (isTriggered(index)) return [];
  }
  const message = `The trigger of "${name}" is never true, so the property says nothing.`;
  return [compact({ code: 'never-triggered', message, source: space.system.sourceOf(trigger) })];
}

/** For the invariants among `passed` that may have been meant as properties of a step. */
export function unseenSteps(system: System, passed: readonly string[]): Warning[] {
  return system.properties.flatMap((property) => {
    if (property.kind !== 'invariant' || !passed.includes(property.name) || !mayTakeSecond(property.predicate))
      return [];
    const message =
      `"${property.name}" was given one configuration at a time, and no steps. ` +
      'A property of a step takes (before, after), with no default and no ...rest.';
    return [compact({ code: 'no-steps-given', message, source: system.sourceOf(property.predicate) })];
  });
}

export function vacuityWarnings(exploration: Exploration): Warning[] {
  const { space, complete } = exploration;
  const declared = space.system.properties.some((one) => !isConditional(one));
  const advice = space.system.chances.length > 0 ? ' Its "chances" are for: bivalent probability' : '';
  const message = `The protocol declares no property. Give it a task, invariants or progress.${advice}`;
  return [
    ...(declared ? [] : [{ code: 'no-property', message }]),
    ...(complete
      ? [unreachedSteps, unseenNames, undecidedValues, uninjectedFaults].flatMap((find) => find(exploration))
      : []),
  ];
}
