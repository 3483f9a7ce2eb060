/** Tells the `null` of an empty queue from that of a write. Types do not say which is which, so they are tried. */
import { BivalentError } from '../model/errors.js';
import { guarded } from '../model/guard.js';
import { outcomesOf } from '../model/operation.js';
import type { Event } from '../model/semantics.js';
import type { Call } from '../model/shared.js';
import { decode, type Encoded } from '../model/value.js';

/** The operations by which the built-in types are changed, and which only acknowledge. */
const ACKNOWLEDGING = /^((begin|end)?(write|reset)|update|assign|swap|enqueue|push)$/i;
const DECLARED_STATES = 16;
const REPEATS = 4;

/** Whether the call answers something in another state, or when it is repeated. */
function canAnswer({ object, operation, args }: Call, before: Encoded, process: number): boolean {
  const { declaredType: type, resolve, memory } = object;
  const given = decode(args, { resolve, frozen: true }) as unknown[];
  const outcomesIn = (state: unknown) => {
    try {
      return guarded(operation, () => outcomesOf(type, state, operation, given, memory.contextOf(process)));
    } catch (error) {
      if (error instanceof BivalentError && error.code === 'limit') throw error;
      // The call need not be legal there.
      return [];
    }
  };
  const tried = [type.initial, ...(type.states ?? []).slice(0, DECLARED_STATES)].flatMap(outcomesIn);
  let states = [object.view(decode(before, { resolve, frozen: true }))];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const outcomes = states.flatMap(outcomesIn);
    tried.push(...outcomes);
    states = outcomes.slice(0, 1).map(({ state }) => state);
  }
  return tried.some(({ response, along }) => (response ?? null) !== null && !along?.length);
}

/** For an access whose response is `null` or `undefined`. */
export function accessAnswers({ call, before, transition }: Extract<Event, { call: Call }>, process: number): boolean {
  const { object, operation } = call;
  if (object.declaredType.readOnly?.includes(operation)) return true;
  const onlyAsks = transition.response === 'null' && transition.state === before && !ACKNOWLEDGING.test(operation);
  return onlyAsks || canAnswer(call, before, process);
}

/** For a call on an observed object, whose code cannot be tried. It often passes on the `null` of its last write. */
export function procedureAnswers(operation: string, response: Encoded): boolean {
  return response === 'null' && !ACKNOWLEDGING.test(operation);
}
