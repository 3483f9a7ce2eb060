/**
 * Reliable senderless broadcast with no inboxes and no delivery steps. One bag holds all that was sent, and a wait
 * picks the sub-multiset that has arrived. The state names no process, so symmetry has nothing to rename.
 */
import type { Request } from '../../model/action.js';
import {
  type Assumption,
  blindToCrashes,
  exactMemories,
  noteSign,
  WHEN_NOTED,
  withTraits,
} from '../../model/assumptions.js';
import { protocolError } from '../../model/errors.js';
import { owedIfOffered } from '../../model/local-state.js';
import { type ObjectType, objectType } from '../../model/object-type.js';
import type { SharedMemory } from '../../model/shared.js';
import { equals } from '../../model/value.js';
import { cutShort } from './broadcast.js';
import { combinations, difference, distinct, includesAll, subMultisets, sum } from './multiset.js';
import type { Lie } from './traitors.js';

/** `cut` holds the messages of broadcasts that a crash cut short. Each process may get them or not. */
interface Contents {
  readonly sent: readonly unknown[];
  readonly cut: readonly unknown[];
  /** Lists of what Byzantine processes could send. Each process may get one message of each list, or none. */
  readonly forged?: readonly (readonly unknown[])[];
}

/** What one process has received from a bag, and which of those were cut short. */
export interface Receipts {
  readonly messages: readonly unknown[];
  readonly cut: readonly unknown[];
}

const DROPPED = 'dropped';
const NOTHING: Receipts = { messages: [], cut: [] };

/** What a bag does with its messages, as `BagOptions` describes. */
interface Sorting {
  readonly eager?: boolean;
  readonly distinct?: boolean;
  groupBy?(message: unknown): unknown;
  /** It is one phase of a round, in which a process has one message to give. */
  readonly isPhase?: boolean;
}

/** Its sign comes from the code of a wait, and not from a call. */
function idleTries(name: string): Assumption {
  return {
    says: () => `A try of ${name}.receiveWith() that fails changes no variable and no object.`,
    signs: WHEN_NOTED,
  };
}

/** Gives a test of whether a reading is known to leave no mark that adds runs. If it is not, that is an assumption. */
export function readingTest(name: string, memory: SharedMemory): (request: Request | undefined) => boolean {
  const assumption = idleTries(name);
  return (request) => {
    if (request?.kind === 'call') {
      const type = request.object.declaredType;
      if (type.readOnly?.includes(request.operation) || blindToCrashes.has(type)) return true;
    }
    noteSign(memory, name, assumption);
    return false;
  };
}

/** A bag cannot tell who sent what, so a traitor with no bound could outvote everyone. */
function fewLies({ isPhase }: Sorting, name: string): Assumption {
  const most = isPhase ? `one message in each phase of ${name}` : `one copy on ${name} of each item of its access list`;
  return {
    says: () => `A Byzantine process gives each process at most ${most}.`,
    signs: [{ operation: 'betray', test: (_, lies) => lies.length > 0 }],
  };
}

function assumptionsOf(sorting: Sorting, name: string): Assumption[] {
  const { eager, distinct: merges, groupBy } = sorting;
  const held = (bag: Contents | typeof DROPPED) =>
    bag === DROPPED ? [] : [...bag.sent, ...bag.cut, ...(bag.forged ?? []).flat()];
  const sentTwice = {
    operation: 'broadcast',
    test: (bag: Contents, message: unknown) => includesAll(held(bag), [message]),
  };
  const noSecondCopy = () => `A second copy of a message on ${name} would have no effect ("distinct").`;
  const candidates: (Assumption | false | undefined)[] = [
    eager && {
      says: () => `No task or property could act just before a broadcast on ${name} ("eager").`,
      aboutSteps: true,
    },
    // A process that takes one message and leaves never sees a second copy.
    merges && { says: noSecondCopy, signs: [sentTwice, { operation: 'receive', test: () => true }] },
    merges && { says: noSecondCopy, signs: [sentTwice, { operation: 'next', test: (_, had) => had !== undefined }] },
    groupBy && {
      says: () => `Each wait on ${name} is about the messages of some one group ("groupBy").`,
      signs: [{ operation: 'receive', test: (bag) => distinct(held(bag).map((one) => groupBy(one))).length > 1 }],
    },
  ];
  return [
    idleTries(name),
    fewLies(sorting, name),
    ...candidates.flatMap((one) => (one ? { ...one, shortcut: true } : [])),
  ];
}

/** Tells, once the check has begun, whether it takes no shortcut. */
export function exactness(memory: SharedMemory): () => boolean {
  return () => exactMemories.has(memory);
}

/** Tells, once the check has begun, whether it asks only about single configurations. */
export function safety(memory: SharedMemory): () => boolean {
  return () => memory.safetyOnly;
}

/** A safety check need not know what is owed. */
export function bagType(sorting: Sorting, name: string, memory: SharedMemory): ObjectType {
  const { groupBy } = sorting;
  const isExact = exactness(memory);
  const merges = () => sorting.distinct && !isExact();
  const join = (a: readonly unknown[], b: readonly unknown[]) => (merges() ? distinct(sum(a, b)) : sum(a, b));
  /** All that a process has in the end, if no further message that was cut short reaches it. */
  const owed = ({ sent }: Contents, had: Receipts) => join(sent, merges() ? had.messages : had.cut);
  const unreceived = ({ sent, cut }: Contents, { messages }: Receipts) => difference(sum(sent, cut), messages);
  const holding = (bag: Contents, sent: readonly unknown[], cut: readonly unknown[]) => ({
    ...bag,
    sent,
    cut: merges() ? difference(cut, sent) : cut,
  });

  /** The bag as it is for one process, for each pick of lies that fits what it has. They count as cut short. */
  function versionsOf(bag: Contents, had: Receipts): Contents[] {
    if (!bag.forged) return [bag];
    return combinations(bag.forged)
      .map((lies) => holding(bag, bag.sent, join(bag.cut, lies)))
      .filter(({ sent, cut }) => includesAll(cut, had.cut) && includesAll(sum(sent, cut), had.messages));
  }

  /** For each group that a wait can look at: what may yet arrive, and all that is had once the owed has. */
  function groupsOf(bag: Contents, had: Receipts): { possible: unknown[]; due: unknown[]; duty: unknown }[] {
    const [possible, due] = [unreceived(bag, had), owed(bag, had)];
    // Waits that come one after another may not all pass an owed message over.
    const duty = had === NOTHING ? undefined : owedIfOffered(name);
    if (!groupBy || isExact() || possible.length === 0) return [{ possible, due, duty }];
    return distinct(possible.map((message) => groupBy(message))).map((group) => {
      const belongs = (message: unknown) => equals(groupBy(message), group);
      const owedHere = difference(due, had.messages).filter(belongs);
      return { possible: possible.filter(belongs), due: sum(had.messages, owedHere), duty: [name, group] };
    });
  }

  const type = objectType<Contents | typeof DROPPED, ObjectType['operations']>({
    initial: { sent: [], cut: [] },
    readOnly: ['receive', 'next', 'keepWaiting', 'remember'],
    operations: {
      broadcast(bag, message) {
        if (bag === DROPPED) return [{ state: bag }, cutShort(bag)];
        const whole = holding(bag, join(bag.sent, [message]), bag.cut);
        return [
          { state: whole },
          cutShort(memory.safetyOnly ? whole : holding(bag, bag.sent, join(bag.cut, [message]))),
        ];
      },
      receive(bag, had = NOTHING) {
        const versions = versionsOf(bag, had);
        const groups = versions.flatMap((version) => groupsOf(version, had));
        const outcomes = groups.flatMap(({ possible, due, duty }) =>
          subMultisets(possible).map((more) => {
            const response = sum(had.messages, more);
            const hasAll = includesAll(response, due);
            const optional = !hasAll || response.length > due.length;
            return { state: bag, response, optional, duty: hasAll && !memory.safetyOnly ? duty : undefined };
          }),
        );
        if (groups.length === versions.length) return outcomes;
        // One run across the groups is kept, so that a condition which is about several of them shows.
        const whole = versions.map((version) => sum(had.messages, unreceived(version, had)));
        return [...outcomes, ...whole.map((response) => ({ state: bag, response, optional: true }))];
      },
      next(bag, had = NOTHING) {
        const due = difference(owed(bag, had), had.messages);
        const messages = distinct(versionsOf(bag, had).flatMap((version) => unreceived(version, had)));
        return messages.map((response) => ({ state: bag, response, optional: !includesAll(due, [response]) }));
      },
      /** A wait can fail for ever only on messages that include all that is owed. Answers with what is. */
      keepWaiting(bag, messages, had = NOTHING) {
        const groups = versionsOf(bag, had).flatMap((version) => groupsOf(version, had));
        return groups.filter(({ due }) => includesAll(messages, due)).map(({ due }) => ({ state: bag, response: due }));
      },
      /** Of two equal copies, the one that is owed counts as received, which leaves the adversary the most freedom. */
      remember(bag, messages, had = NOTHING) {
        const cut = merges() ? [] : sum(had.cut, difference(messages, owed(bag, had)));
        return { state: bag, response: { messages: sum(messages, []), cut } };
      },
      betray(bag, lies: readonly Lie[]) {
        if (bag === DROPPED || lies.length === 0) return { state: bag };
        if (sorting.distinct)
          throw protocolError(`Byzantine processes cannot send on ${name} with "distinct". Remove that option.`);
        const messages = lies.map(({ message }) => message);
        const lists = sorting.isPhase ? [distinct(messages)] : messages.map((message) => [message]);
        return { state: { ...bag, forged: sum(bag.forged ?? [], lists) } };
      },
      drop: () => ({ state: DROPPED }),
    },
  });
  return withTraits(type, { assumptions: assumptionsOf(sorting, name), insists: 'none', traitors: 'send' });
}
