/** The operations of identified channels that are about a kind of message: waiting for a quorum, and ignoring. */
import { protocolError } from '../../model/errors.js';
import type { OperationContext, WrappedOutcome } from '../../model/object-type.js';
import { subsets } from '../../model/subsets.js';
import type { Caller } from '../../model/value.js';
import { admits, type Filter, forgedFor, withIgnored } from './gate.js';
import { changeGate, type Links, readGate } from './links.js';
import { combinations, difference, distinct } from './multiset.js';
import type { Selection } from './selection.js';

/** A message that a sender has for a quorum. */
interface Offer {
  readonly sender: Caller;
  readonly message: unknown;
  readonly forged: boolean;
}

export function processOf({ processes }: OperationContext, id: number, what: string): Caller {
  if (typeof id === 'number' && processes[id]) return processes[id];
  throw protocolError(`${what} needs the id of a process, not ${String(id)}.`);
}

export function filterOf(context: OperationContext, pattern: unknown, { from }: Selection): Filter {
  return from ? { pattern, from: new Set(from.map((id) => processOf(context, id, '"from"'))) } : { pattern };
}

/** The messages of one link that a wait could take. In order of sending, that is the first which it is about. */
export function available(queue: readonly unknown[], filter: Filter, from: Caller | null, fifo: boolean): unknown[] {
  const admitted = queue.filter((message) => admits(filter, from, message));
  return fifo ? admitted.slice(0, 1) : distinct(admitted);
}

/** Drops what `filter` admits from now on. Only the links from `senders` may hold some. */
export function ignoring(links: Links, to: Caller, senders: readonly Caller[], filter: Filter): Links {
  return senders.reduce(
    (rest, from) => rest.update([to, from], (queue) => queue.filter((message) => !admits(filter, from, message))),
    changeGate(links, (gate) => withIgnored(gate, to, filter)),
  );
}

/** It has no duty: a sender may be too late for every quorum, and weak fairness ends a wait that stays possible. */
export function quorums(
  context: OperationContext,
  links: Links,
  { count, filter, again, peek }: Omit<Selection, 'from'> & { count: number; filter: Filter },
  delivery: string,
): WrappedOutcome<Links>[] {
  const { caller, processes } = context;
  const senders = processes.filter((process) => filter.from?.has(process) ?? true);
  const forged = readGate(links, (gate) => forgedFor(gate, caller, senders, filter));
  const offers = senders.map((sender, k): Offer[] => {
    if (forged[k].length > 0) return forged[k].map((message) => ({ sender, message, forged: true }));
    const sent = links.get([caller, sender], (queue) => available(queue, filter, sender, delivery === 'fifo'));
    return sent.map((message) => ({ sender, message, forged: false }));
  });
  const stored = (some: readonly Offer[]) => some.filter((offer) => !offer.forged);
  const holders = [...new Set(stored(offers.flat()).map(({ sender }) => sender))];
  const whole = peek || again ? links : ignoring(links, caller, holders, { ...filter, implied: true });
  const take = (rest: Links, { sender, message }: Offer) =>
    rest.update([caller, sender], (queue) => difference(queue, [message]));

  return subsets(
    offers.filter((some) => some.length > 0),
    count,
  )
    .flatMap(combinations)
    .flatMap((quorum) => {
      const response = quorum.map(({ sender, message }) => ({ from: processes.indexOf(sender), message }));
      const taken = again ? stored(quorum) : [];
      const optional = quorum.some((offer) => offer.forged);
      // A repeating link may keep its copy.
      const fewer = delivery === 'repeating' ? taken.flatMap((_, size) => subsets(taken, size)) : [];
      return [
        { state: taken.reduce(take, whole), response, optional },
        ...fewer.map((some) => ({ state: some.reduce(take, whole), response, optional: true })),
      ];
    });
}
