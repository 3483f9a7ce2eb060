/** The finite domain that some fault modes range over. It is never guessed: one too small would hide violations. */
import { protocolError } from '../../model/errors.js';
import type { FaultMode } from '../../model/faults.js';
import { NO_ANSWER } from '../../model/local-state.js';
import type { ObjectType, WrappedOutcome } from '../../model/object-type.js';
import { outcomesOf } from '../../model/operation.js';
import { showValue } from '../../model/show.js';
import { type Encoded, encode } from '../../model/value.js';
import type { Invoked } from './fault-mode.js';

/** What traces show for an object whose state no longer matters. */
export const ANY_STATE = Symbol.for('any state');

export function requireDomain(type: ObjectType, mode: FaultMode, name = 'an object in an unbounded array'): void {
  const needed = mode === 'corruption' ? '"states"' : '"states" or "responses"';
  if (!type.states && (mode === 'corruption' || !type.responses)) {
    throw protocolError(
      `Mode ${mode} needs a finite domain, and the type of ${name} lists no ${needed}. ` +
        'Add that to the type, or give a built-in type its values, as in register(0, { values: [0, 1] }).',
    );
  }
  for (const initial of type.initialStates ?? [type.initial]) {
    if (type.states && !encodedSet(type.states).has(encode(initial))) {
      throw protocolError(`The initial state of ${name}, ${showValue(initial)}, lies outside its domain.`);
    }
  }
}

const encodedSets = new WeakMap<object, Set<Encoded>>();

function encodedSet(domain: readonly unknown[]): Set<Encoded> {
  if (!encodedSets.has(domain)) encodedSets.set(domain, new Set(domain.map(encode)));
  return encodedSets.get(domain) as Set<Encoded>;
}

export function showInvoked({ operation, args }: Omit<Invoked, 'context'>): string {
  return `${operation}(${args.map(showValue).join(', ')})`;
}

/** The outcomes of a call, none of which may leave the domain that the type declares. */
export function outcomesWithin(type: ObjectType, state: unknown, call: Invoked): readonly WrappedOutcome[] {
  const outcomes = outcomesOf(type, state, call.operation, call.args, call.context);
  const check = (domain: readonly unknown[] | undefined, value: unknown, what: string) => {
    if (!domain || value === NO_ANSWER || encodedSet(domain).has(encode(value))) return;
    throw protocolError(
      `${showInvoked(call)} in state ${showValue(state)} gives the ${what} ${showValue(value)}, which lies outside ` +
        `the domain of its type. Faults range over that domain, so it must hold every ${what}.`,
    );
  };
  for (const outcome of outcomes) {
    check(type.states, outcome.state, 'state');
    // An operation that returns nothing has no response to list.
    if (outcome.response !== undefined) check(type.responses, outcome.response, 'response');
  }
  return outcomes;
}

/** Whether a call with these outcomes can go on at once, and fairness does not care how. */
export function isPlain(outcomes: readonly WrappedOutcome[]): boolean {
  return outcomes.some(({ optional }) => !optional) && outcomes.every(({ duty }) => duty === undefined);
}

/** The first outcome for each response, apart from the responses of `known`. */
export function newResponses<One extends { readonly response?: unknown }>(
  outcomes: readonly One[],
  known: readonly { readonly response?: unknown }[] = [],
): One[] {
  const seen = new Set(known.map(({ response }) => encode(response)));
  return outcomes.filter(({ response }) => seen.size < seen.add(encode(response)).size);
}
