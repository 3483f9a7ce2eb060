/** A property of fair runs holds of no run, or of no run with a crash, where objects rule those out. */

import type { Components } from '../../explore/components.js';
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';
import { blindToStabilizing } from '../../model/assumptions.js';
import { nameOf } from '../../model/roles.js';
import { countProcesses } from '../../model/system.js';
import { recurrence } from '../liveness.js';
import { Region } from '../region.js';
import type { Warning } from '../result.js';

/** Marks configurations in which a fair run can stay, or from which every fair run counts. */
function* markEndings(space: StateSpace, { entries, components }: Components): Pass<Uint8Array> {
  const { stability, memory } = space.system;
  const isStable = stability ? space.tabulate(stability) : () => true;
  // A detector stays stable, and a scheduler can always go on fairly.
  const lasts = memory.objects.every(
    ({ type, declaredType }) => !type.isStable || blindToStabilizing.has(declaredType),
  );
  const fair = recurrence(space, isStable, () => true);
  const marks = new Uint8Array(space.size);
  for (let index = 0; index < space.size; index++) {
    if ((index & YIELD_MASK) === 0) yield;
    if (lasts ? isStable(index) : fair.stoppedAt(space.pointAt(index))) marks[index] = 1;
  }
  for (const index of lasts ? [] : entries) {
    yield;
    const whole = yield* Region.around(space, space.pointAt(index), components);
    if (fair.trapsIn && (yield* fair.trapsIn(whole)).length > 0) marks[index] = 1;
  }
  return marks;
}

/** Whether no marked configuration can be reached from some initial one. */
function* hasLostStart(space: StateSpace, { order, components }: Components, marks: Uint8Array): Pass<boolean> {
  const leads = new Uint8Array(space.size + 2);
  for (let at = 0; at < order.length; at++) {
    if ((at & YIELD_MASK) === 0) yield;
    const index = order[at];
    leads[components[index]] |= marks[index];
    for (let edge = leads[components[index]] ? 0 : space.expand(index); edge-- > 0; )
      if (space.targets[edge] >= 0) leads[components[index]] |= leads[components[space.targets[edge]]];
  }
  return components.subarray(...space.level(0)).some((component) => !leads[component]);
}

export function* fairRunWarnings(space: StateSpace, cycles: Components): Pass<Warning[]> {
  const { stability, processFaults, memory, classOf } = space.system;
  const mayRefuse = processFaults.explicitCrashes && memory.objects.some(({ type }) => type.onCrash);
  if (!stability && !mayRefuse) return [];
  const marks = yield* markEndings(space, cycles);
  const warning = (code: string, message: string) => [{ code, message }];
  if (!marks.includes(1)) {
    return warning('no-fair-run', 'No fair run exists, as the objects never stabilize. So liveness holds of no run.');
  }
  if (stability && (yield* hasLostStart(space, cycles, marks))) {
    return warning(
      'no-fair-run',
      'From some initial configuration no fair run exists, as the objects never stabilize.',
    );
  }
  if (!mayRefuse) return [];

  const everyone = [...classOf.keys()].slice(0, countProcesses(space.system));
  const declared = Math.min(processFaults.crashes, everyone.length - 1);
  const spared = new Set(everyone.map((process) => classOf[process]));
  let most = 0;
  for (let index = 0; index < space.size && (most < declared || spared.size > 0); index++) {
    if ((index & YIELD_MASK) === 0) yield;
    const crashed = marks[index] ? everyone.filter((at) => space.localAt(index, at).role === 'crashed') : [];
    // A run in which all have crashed owes nothing to anybody.
    if (crashed.length === everyone.length) continue;
    for (const position of crashed) spared.delete(classOf[position]);
    most = Math.max(most, crashed.length);
  }
  const byzantine = Array.isArray(processFaults.byzantine) ? processFaults.byzantine : [];
  const names = everyone
    .filter((one) => spared.has(classOf[one]) && !byzantine.includes(one))
    .map((one) => nameOf(one, space.system.names));
  const tooMany = most === 0 ? 'a crash' : `more than ${most} ${most === 1 ? 'crash' : 'crashes'}`;
  const missing = most < declared ? tooMany : declared > 0 && names.length > 0 && `a crash of ${names.join(' or ')}`;
  const why = `though "crashes" is ${processFaults.crashes}: an object forbids that, or never stabilizes after it`;
  return missing ? warning('no-fair-crash', `No fair run has ${missing}, ${why}.`) : [];
}
