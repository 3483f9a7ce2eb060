/** The conditions that a pass rests on, and whether the search found them to be met. */
import type { Findings } from '../explore/findings.js';
import type { Exploration } from '../explore/search.js';
import { SAMPLED } from '../explore/tables/predicate-judge.js';
import {
  blindToCrashes,
  EXPOSES,
  exactMemories,
  PICKS_LATE,
  readingOf,
  signName,
  signsSeen,
  traitsOf,
} from '../model/assumptions.js';
import { hasNoPredicate, isSafetyProperty, isStateProperty, type Property } from '../model/property.js';
import { countProcesses, type System } from '../model/system.js';
import { hasPlainWrites } from '../objects/store-buffers.js';

/** Whether a property can tell configurations apart by more than outputs and monitors. */
function seesSteps(property: Property): boolean {
  return isStateProperty(property) ? !property.lasting : !hasNoPredicate(property);
}

/** Whether `checked` could tell that the search leaves out steps which a check of every property takes. */
export function showsOmissions(system: System, checked: readonly Property[], { sightings }: Findings): boolean {
  const { omissions, memory } = system;
  const { signs, labels } = sightings;
  // A late pick moves the labels, exposures and ghost calls that open an operation into its first step.
  const late = signs.has(PICKS_LATE);
  if (late && memory.objects.some((object) => object.type.ghost && !traitsOf(object).stateless)) return true;
  const shown = (labels.size > 0 && (late || omissions.labels)) || (late && signs.has(EXPOSES));
  return (shown && checked.some(seesSteps)) || omissions.objects.some((name) => signs.has(readingOf(name)));
}

function ofObjects(
  { space, complete, watchdog, sightings, tasks }: Exploration,
  checked: readonly Property[],
): string[] {
  const { memory } = space.system;
  const types = new Map(memory.objects.toReversed().map((object) => [object.declaredType, object]));
  return [...types.values()].flatMap((object) =>
    (traitsOf(object).assumptions ?? [])
      .filter((assumption) => {
        const { shortcut, aboutSteps, signs = [] } = assumption;
        if (shortcut && exactMemories.has(memory)) return false;
        // A search that ended by settling every property has only runs to show, so it lists no more than it has seen.
        if (!complete && watchdog.stop) return true;
        if (aboutSteps && !tasks && !checked.some(seesSteps)) return false;
        return signs.every((sign) => sightings.signs.has(signName(object.name, assumption, sign)));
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
  const observed = system.memory.objects.some(
    (object) => traitsOf(object).foresees || (object.type.onCrash && !blindToCrashes.has(object.declaredType)),
  );
  const safety = checked.filter(isSafetyProperty);
  const shown = observed || (explicitCrashes && safety.some(seesSteps));
  return [
    ...(shown && safety.length > 0 ? [`Crashes are observed, so safety is checked for runs with ${budget}.`] : []),
    ...(observed || mustLearnOfCrashes(system) ? weakened : []).map(
      ({ name }) => `An object must learn of each crash, so "${name}" is checked for runs with ${budget}.`,
    ),
  ];
}

/** The analyses after the search tabulate predicates too, in this thread. */
function ofSymmetry({ space, sightings }: Exploration): string[] {
  return [...sightings.signs, ...signsSeen(space.system.memory)]
    .filter((sign) => sign.startsWith(SAMPLED))
    .map((sign) => sign.slice(SAMPLED.length))
    .map((name) => `"${name}" treats interchangeable processes alike. Of their many orders, only a sample was tried.`);
}

function ofStoreBuffers({ memory, memoryModel }: System): string[] {
  if (memoryModel === 'sc') return [];
  const whole = memory.objects.filter(({ type }) => !type.ghost && !hasPlainWrites(type));
  const names = [...new Set(whole.map(({ name }) => name.replace(/\[\d+\]/g, '')))];
  if (names.length === 0) return [];
  return [`No write to ${names.join(', ')} is buffered: each call that may change one is atomic, and a fence.`];
}

const NO_FORESIGHT =
  'The adversary sees each flip at once and none ahead. It settles the inputs and who is Byzantine at the start, ' +
  'and each choice, fault and loss in the step that has it.';

export function assumptionsOf(exploration: Exploration, checked: readonly Property[]): string[] {
  return [
    ...new Set([
      ...ofObjects(exploration, checked),
      ...ofCrashes(exploration.space.system, checked),
      ...ofSymmetry(exploration),
      ...ofStoreBuffers(exploration.space.system),
      ...(exploration.space.system.memory.weighs ? [NO_FORESIGHT] : []),
    ]),
  ].sort();
}
