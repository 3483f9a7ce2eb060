/** Puts a spec's `faults` into effect. */
import { protocolError, rejectUnknownFields, unknownName } from '../../model/errors.js';
import type { Budget, FaultMode, FaultSummary, ObjectFaults } from '../../model/faults.js';
import { isWithin, type SharedMemory, type SharedObject, type Wrapper } from '../../model/shared.js';
import { subsets } from '../../model/subsets.js';
import type { System } from '../../model/system.js';
import { declaredNames } from '../../model/value.js';
import { arbitrary, nonResponsiveArbitrary } from './arbitrary.js';
import { corruption } from './corruption.js';
import { crash, nonResponsiveCrash } from './crash.js';
import { requireDomain } from './domain.js';
import { chargeFor, type FaultSetting } from './fault-mode.js';
import { nonResponsiveOmission, omission } from './omission.js';

/**
 * Modes that fall on one object wrap it in this order, from the inside, however the spec lists them. An outer mode
 * can override an inner one, so that even a crashed object can leave a call unanswered.
 */
const DEPTH: Record<FaultMode, number> = {
  corruption: 0,
  arbitrary: 0,
  'nr-arbitrary': 0,
  crash: 1,
  omission: 2,
  'nr-omission': 3,
  'nr-crash': 4,
};

const FAILURES: Record<Exclude<FaultMode, 'corruption'>, (setting: FaultSetting) => Wrapper> = {
  crash,
  omission,
  arbitrary,
  'nr-crash': nonResponsiveCrash,
  'nr-omission': nonResponsiveOmission,
  'nr-arbitrary': nonResponsiveArbitrary,
};

const MODES = [...Object.keys(FAILURES), 'corruption'];

/** The modes that range over the type's domain. Only one can wrap the declared type. */
const NEEDS_DOMAIN: readonly FaultMode[] = ['arbitrary', 'nr-arbitrary', 'corruption'];

const LATE_EFFECTS_UNSEEN =
  'but a check of leadsTo or eventuallyAlways needs its late effects as steps, which an unbounded array cannot take. ' +
  'Use array(), or check those properties apart.';

function namesIn(objects: unknown): string[] {
  if (typeof objects === 'object' && objects !== null) {
    const name = declaredNames.get(objects);
    return name === undefined ? Object.values(objects).flatMap(namesIn) : [name];
  }
  throw protocolError(`The "objects" of a fault must be handles from shared(), not ${String(objects)}.`);
}

/** For each entry of a spec's `faults`: the only objects that may fail, or `null` for all that it names. */
export type FaultySet = readonly (readonly string[] | null)[];

function declaredWithin(memory: SharedMemory, names: readonly string[]): SharedObject[] {
  return memory.objects.filter(({ name, canFail }) => canFail && names.some((outer) => isWithin(name, outer)));
}

/** The objects that faults on `names` can fall on, unless there is no end to them. */
function fallibleWithin(memory: SharedMemory, names: readonly string[]): string[] | undefined {
  if (memory.unboundedArrays.some((array) => names.some((name) => isWithin(array, name)))) return undefined;
  return declaredWithin(memory, names).map(({ name }) => name);
}

/** Sets that together allow every placement of the system's faults, each for a search of its own. */
export function faultySets({ faults, memory }: System): FaultySet[] {
  return faults.reduce<FaultySet[]>(
    (sets, { objects, budget }) => {
      const fallible = fallibleWithin(memory, objects);
      const splits = fallible && budget !== 'all' && budget > 0 && budget < fallible.length;
      return sets.flatMap((set) => (splits ? subsets(fallible, budget) : [null]).map((names) => [...set, names]));
    },
    [[]],
  );
}

function budgetOf(field: string, given: unknown): Budget {
  if (given === 'all' || given === Number.POSITIVE_INFINITY) return 'all';
  if (Number.isInteger(given) && (given as number) >= 0) return given as number;
  throw protocolError(`The "${field}" of a fault must be a whole number or 'all', not ${String(given)}.`);
}

function limitOf(budget: Budget = 'all'): number {
  return budget === 'all' ? Number.POSITIVE_INFINITY : budget;
}

function summarize(entry: ObjectFaults): FaultSummary {
  const { mode, perObject = 'all', total = 'all', explicit = false } = entry;
  rejectUnknownFields(entry, ['mode', 'objects', 'budget', 'perObject', 'total', 'explicit'], 'field of a fault');
  if (!MODES.includes(mode)) throw protocolError(unknownName('fault mode', String(mode), MODES));
  const summary = { mode, objects: [...new Set(namesIn(entry.objects))], budget: budgetOf('budget', entry.budget) };
  if (mode === 'corruption') {
    if (typeof explicit !== 'boolean') throw protocolError('The "explicit" of a fault must be true or false.');
    return { ...summary, perObject: budgetOf('perObject', perObject), total: budgetOf('total', total), explicit };
  }
  const stray = (['perObject', 'total', 'explicit'] as const).find((field) => entry[field] !== undefined);
  if (stray) throw protocolError(`"${stray}" is for corruption only. In mode ${mode}, the budget counts objects.`);
  return summary;
}

/** The wrapper for faults that fall on `fallible` objects. It keeps no count of a limit that cannot be reached. */
function wrapperFor(
  fault: FaultSummary,
  name: string,
  fallible: number,
  memory: SharedMemory,
  setting: Omit<FaultSetting, 'charge'>,
): Wrapper {
  const { mode, explicit = false } = fault;
  const [budget, perObject, total] = [fault.budget, fault.perObject, fault.total].map((one) => limitOf(one));
  const limitsTotal = total < Math.min(budget, fallible) * perObject;
  const charge = budget < fallible && !(limitsTotal && total <= budget) ? [chargeFor(memory, name, budget)] : [];
  if (mode !== 'corruption') {
    const wrapper = FAILURES[mode]({ ...setting, charge });
    const unseen = setting.timed && !Number.isFinite(fallible) && DEPTH[mode] >= DEPTH.omission;
    return unseen ? { ...wrapper, unreadable: LATE_EFFECTS_UNSEEN } : wrapper;
  }
  if (explicit && !Number.isFinite(fallible)) throw protocolError('Explicit faults cannot fall on an unbounded array.');
  const chargeEach = limitsTotal ? [chargeFor(memory, `${name}.total`, total)] : [];
  const counted = perObject < total || !limitsTotal;
  return corruption({ charge, chargeEach, perObject: counted ? perObject : Number.POSITIVE_INFINITY, explicit });
}

/** `timed` says whether a checked property compares configurations at different moments of a run. */
export function placeFaults(
  faults: readonly ObjectFaults[],
  memory: SharedMemory,
  processes: number,
  confined?: FaultySet,
  timed = false,
): FaultSummary[] {
  const summaries = faults.map(summarize);
  const placed = [...summaries.entries()].filter(
    ([, { budget, perObject, total }]) => ![budget, perObject, total].includes(0),
  );
  for (const { name, declaredType: type } of placed.flatMap(([, { objects }]) => declaredWithin(memory, objects))) {
    if (type.events || type.onCrash || type.stabilize) {
      throw protocolError(`${name} takes steps by itself or observes crashes, so it cannot be given faults.`);
    }
  }
  const inner = placed.filter(([, { mode }]) => NEEDS_DOMAIN.includes(mode));
  const taken = new Set<SharedObject>();
  for (const [, { mode, objects }] of inner) {
    for (const object of declaredWithin(memory, objects)) {
      requireDomain(object.declaredType, mode, object.name);
      if (taken.size === taken.add(object).size) {
        throw protocolError(`${object.name} is named by two faults of modes ${NEEDS_DOMAIN.join(', ')}. Keep one.`);
      }
    }
  }
  for (const [index, fault] of placed.toSorted(([, a], [, b]) => DEPTH[a.mode] - DEPTH[b.mode])) {
    const targets = confined?.[index] ?? fault.objects;
    const fallible = fallibleWithin(memory, targets)?.length ?? Number.POSITIVE_INFINITY;
    memory.wrap(targets, wrapperFor(fault, `faults[${index}]`, fallible, memory, { processes, timed }));
  }
  return summaries;
}
