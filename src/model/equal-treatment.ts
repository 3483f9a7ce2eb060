/** Symmetry reduction needs types that treat interchangeable processes alike. This gives the contexts to test that in. */
import { protocolError } from './errors.js';
import { refuse } from './guard.js';
import type { OperationContext } from './object-type.js';
import type { SharedMemory } from './shared.js';
import { countProcesses, renamesIds, type System } from './system.js';

/** For each class, a swap and a rotation of its members. Together they generate all of its orders. */
function generatorsOf(classOf: readonly number[]): number[][] {
  const positions = [...classOf.keys()];
  return [...new Set(classOf)].flatMap((first) => {
    const members = positions.filter((process) => classOf[process] === first);
    const cycle = (some: number[]) =>
      positions.map((at) => (some.includes(at) ? some[(some.indexOf(at) + 1) % some.length] : at));
    return members.length < 2 ? [] : [cycle(members.slice(0, 2)), ...(members.length > 2 ? [cycle(members)] : [])];
  });
}

function listing(context: OperationContext, processes: OperationContext['processes']): OperationContext {
  return Object.create(context, { processes: { value: processes } });
}

const NO_IDS: PropertyDescriptor = {
  get: () =>
    refuse(
      protocolError(
        'This object works with the ids of processes, which symmetry cannot rename in it. Remove "interchangeable" ' +
          'from the roles, or check with --no-symmetry.',
      ),
    ),
};

class EqualTreatment {
  /** Whether the last operation has looked at more of `processes` than their number. */
  private looked = false;
  private readonly own: OperationContext[];
  private readonly others: OperationContext[][];

  constructor(system: System) {
    const given = system.classOf.map((_, process) => system.memory.contextOf(process));
    const contexts: OperationContext[] = renamesIds(system)
      ? given.map((context) => Object.create(context, { ids: NO_IDS }))
      : given;
    const { processes } = contexts[0];
    const get = (target: object, key: string | symbol) => {
      this.looked ||= key !== 'length';
      return Reflect.get(target, key);
    };
    const watched = new Proxy(processes, { get }) as typeof processes;
    const orders = generatorsOf(system.classOf.slice(0, countProcesses(system)));
    const lists = orders.map((order) => Object.freeze(order.map((at) => processes[at])));
    this.own = contexts.map((context) => listing(context, watched));
    this.others = contexts.map((context) => lists.map((list) => listing(context, list)));
  }

  watched(caller: number): OperationContext {
    this.looked = false;
    return this.own[caller];
  }

  /** The contexts in which the operation that has just run must have the same outcomes. */
  othersToTry(caller: number): readonly OperationContext[] {
    return this.looked ? this.others[caller] : [];
  }
}

const treatments = new WeakMap<SharedMemory, EqualTreatment>();

/** From now on, each operation that runs code of the protocol's is tested. */
export function requireEqualTreatment(system: System): void {
  treatments.set(system.memory, new EqualTreatment(system));
}

export function equalTreatmentOf(memory: SharedMemory): EqualTreatment | undefined {
  return treatments.get(memory);
}
