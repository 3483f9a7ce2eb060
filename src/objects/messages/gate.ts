/** What channels know beside the messages in transit: who takes which messages, and what traitors could send. */
import { protocolError } from '../../model/errors.js';
import { showValue } from '../../model/show.js';
import type { Caller } from '../../model/value.js';
import { distinct, sorted } from './multiset.js';
import { matches, overlap } from './patterns.js';

/** Some of the messages to a process. Without `from`, those of any sender. */
export interface Filter {
  readonly pattern: unknown;
  readonly from?: ReadonlySet<Caller>;
  /** It is ignored because a quorum has ended, and not because the protocol said so. */
  readonly implied?: true;
}

/** Without `to`, anyone may get it. */
export interface Forgery {
  readonly message: unknown;
  readonly to?: Caller;
}

export interface Gate {
  /** Those who have crashed, are Byzantine, or will receive no more. */
  readonly closed: ReadonlySet<Caller>;
  /** By receiver. */
  readonly ignored?: ReadonlyMap<Caller, ReadonlySet<Filter>>;
  /** By Byzantine sender. */
  readonly forged?: ReadonlyMap<Caller, ReadonlySet<Forgery>>;
}

export const OPEN: Gate = { closed: new Set() };

export function admits({ pattern, from }: Filter, sender: Caller | null, message: unknown): boolean {
  return (from?.has(sender as Caller) ?? true) && matches(pattern, message);
}

function ignoredBy({ ignored }: Gate, process: Caller): Filter[] {
  return [...(ignored?.get(process) ?? [])];
}

export function ignores(gate: Gate, to: Caller, from: Caller | null, message: unknown): boolean {
  return ignoredBy(gate, to).some((filter) => admits(filter, from, message));
}

export function withIgnored(gate: Gate, process: Caller, filter: Filter): Gate {
  if (gate.closed.has(process)) return gate;
  return {
    ...gate,
    ignored: new Map(gate.ignored).set(process, new Set(distinct([...ignoredBy(gate, process), filter]))),
  };
}

export function withClosed({ ignored, ...gate }: Gate, process: Caller): Gate {
  const others = new Map([...(ignored ?? [])].filter(([other]) => other !== process));
  return { ...gate, closed: new Set(gate.closed).add(process), ...(others.size > 0 && { ignored: others }) };
}

export function withForged(gate: Gate, traitor: Caller, forgeries: readonly Forgery[]): Gate {
  if (forgeries.length === 0) return gate;
  return { ...gate, forged: new Map(gate.forged).set(traitor, new Set(distinct(forgeries))) };
}

function checkWait(gate: Gate, process: Caller, { pattern, from }: Filter): void {
  if (gate.closed.has(process)) throw protocolError('The process receives from channels that it has closed.');
  const sharesSender = (other: Filter) => !from || !other.from || [...from].some((one) => other.from?.has(one));
  const ended = ignoredBy(gate, process).find(
    (other) => other.implied && sharesSender(other) && overlap(other.pattern, pattern),
  );
  if (!ended) return;
  throw protocolError(
    `The process waits for messages like ${showValue(pattern)}, and its quorum of ${showValue(ended.pattern)} has ` +
      'dropped some of those for good. Give the two patterns that exclude each other, or give the quorum ' +
      '{ again: true } or { peek: true }.',
  );
}

/** Checks a wait, and gives what it could get from each of `senders` that is Byzantine. */
export function forgedFor(gate: Gate, to: Caller, senders: readonly Caller[], filter: Filter): unknown[][] {
  checkWait(gate, to, filter);
  return senders.map((from) => {
    const addressed = [...(gate.forged?.get(from) ?? [])].filter((forgery) => (forgery.to ?? to) === to);
    const messages = distinct(addressed.map(({ message }) => message));
    return sorted(messages.filter((message) => admits(filter, from, message) && !ignores(gate, to, from, message)));
  });
}
