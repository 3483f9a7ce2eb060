/** The conditions that a pass rests on, and that the search did not find to be met. */
import type { Exploration } from '../explore/search.js';
import { exactMemories, signName, traitsOf } from '../model/assumptions.js';
import { isStateProperty, type Property } from '../model/property.js';
import { countProcesses, type System } from '../model/system.js';

/** Whether a property can tell configurations apart by more than outputs and monitors. */
export function seesSteps(property: Property): boolean {
  return isStateProperty(property) ? !property.lasting : property.kind !== 'progress' && property.kind !== 'deadlock';
}

function ofObjects({ space, complete, sightings, tasks }: Exploration, checked: readonly Property[]): string[] {
  const { memory } = space.system;
  const types = new Map(memory.objects.toReversed().map((object) => [object.declaredType, object]));
  return [...types.values()].flatMap((object) =>
    (traitsOf(object).assumptions ?? [])
      .filter((assumption) => {
        const { shortcut, aboutSteps, signs = [] } = assumption;
        if (shortcut && exactMemories.has(memory)) return false;
        if (!complete) return true;
        if (aboutSteps && !tasks && !checked.some(seesSteps)) return false;
        return signs.every((sign) => sightings.signs.has(signName(object, assumption, sign)));
      })
      .map(({ says }) => says(object.name.replace(/\[\d+\]/g, ''))),
  );
}

/** Whether an object stabilizes only once it has learnt of each crash, so that no process may merely stop. */
export function mustLearnOfCrashes({ memory }: System): boolean {
  return memory.objects.some(({ type }) => type.isStable && type.onCrash);
}

function ofCrashes(system: System, checked: readonly Property[]): string[] {
  const { crashes, explicitCrashes } = system.processFaults;
  if (crashes >= countProcesses(system) - 1) return [];
  const budget = crashes === 0 ? 'no crash' : `at most ${crashes} ${crashes === 1 ? 'crash' : 'crashes'}`;
  const weakened = checked.filter(({ name, kind }) => kind === 'progress' && /^(wait|lock)-free$/.test(name));
  const observed = system.memory.objects.some(({ type }) => type.onCrash && !type.hidesCrashes);
  const safety = checked.filter((one) => isStateProperty(one) || one.kind === 'deadlock');
  const shown = observed || (explicitCrashes && safety.some(seesSteps));
  return [
    ...(shown && safety.length > 0 ? [`Crashes are observed, so safety is checked for runs with ${budget}.`] : []),
    ...(observed || mustLearnOfCrashes(system) ? weakened : []).map(
      ({ name }) => `An object must learn of each crash, so "${name}" is checked for runs with ${budget}.`,
    ),
  ];
}

export function assumptionsOf(exploration: Exploration, checked: readonly Property[]): string[] {
  return [...new Set([...ofObjects(exploration, checked), ...ofCrashes(exploration.space.system, checked)])].sort();
}
