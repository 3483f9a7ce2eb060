/** Two conditions that are weaker than linearizability. Their monitors keep whole calls, so they need a finite workload. */
import type { AnyObjectType } from '../../model/declaration.js';
import { protocolError, rejectUnknownFields } from '../../model/errors.js';
import { tick } from '../../model/guard.js';
import { isObjectType } from '../../model/object-type.js';
import { outcomesOf } from '../../model/operation.js';
import { type Caller, encode, equals } from '../../model/value.js';
import { followingOf, type Monitor, monitor, type ObservedCall, VIOLATED } from '../monitor.js';
import { type ByClient, clientOf, entryOf, setOf, without } from './clients.js';

/** A call that is pending has no response. */
type Made = readonly [caller: Caller, operation: string, args: readonly unknown[], response?: unknown];

type Sequences = readonly (readonly Made[])[];

const isPending = (call: Made) => call.length === 3;

/** The states in which the type can be after all calls that have returned and any of the others, each sequence in order. */
function* statesAfter(type: AnyObjectType, starts: Iterable<unknown>, sequences: Sequences, last: ObservedCall) {
  const following = followingOf(last);
  const seen = new Set<string>();
  function* from(state: unknown, done: readonly number[]): Generator<unknown> {
    tick();
    if (seen.size === seen.add(encode([state, done])).size) return;
    if (sequences.every((calls, k) => done[k] === calls.length)) yield state;
    for (const [k, calls] of sequences.entries()) {
      if (done[k] === calls.length) continue;
      const [call, next] = [calls[done[k]], done.with(k, done[k] + 1)];
      const [caller, operation, args, response] = call;
      if (isPending(call)) yield* from(state, next);
      const context = Object.create(following.context, { caller: { value: caller } });
      for (const outcome of outcomesOf(type, state, operation, args, context)) {
        following.bound ??= outcome.bound;
        if (isPending(call) || equals(outcome.response ?? null, response)) yield* from(outcome.state, next);
      }
    }
  }
  for (const state of starts)
    yield* from(
      state,
      Array.from(sequences, () => 0),
    );
}

function startsOf(condition: string, type: AnyObjectType): readonly unknown[] {
  if (!isObjectType(type)) throw protocolError(`${condition}() takes an object type, as in ${condition}(register(0)).`);
  if (type.events || type.onCrash || type.onPending)
    throw protocolError(`${condition} needs a type that changes only by calls that take effect at one point.`);
  return type.initialStates ?? [type.initial];
}

function begun(type: AnyObjectType, { caller, operation, args }: ObservedCall): Made {
  rejectUnknownFields({ [operation]: true }, Object.keys(type.operations), 'operation of the specification:');
  return [caller, operation, args];
}

const ended = ({ caller, operation, args }: ObservedCall, response: unknown): Made => [
  caller,
  operation,
  args,
  response ?? null,
];

/** Some order of the calls on this object is legal, and keeps the order of each process. It is about this object alone. */
export function sequentiallyConsistent(type: AnyObjectType): Monitor {
  const starts = startsOf('sequentiallyConsistent', type);
  const changed = (made: ByClient<readonly Made[]>, call: ObservedCall, drop: number, last: Made) => {
    const own = entryOf(made, clientOf(call)) ?? [];
    return without(made, clientOf(call)).set(clientOf(call), [...own.slice(0, own.length - drop), last]);
  };
  return monitor<ByClient<readonly Made[]>>({
    initial: new Map(),
    invoke: (made, call) => changed(made, call, 0, begun(type, call)),
    respond(made, call, response) {
      const after = changed(made, call, 1, ended(call, response));
      return [...statesAfter(type, starts, [...after.values()], call)].length > 0 ? after : VIOLATED;
    },
  });
}

/** The states that were possible when no call was last under way, and the calls since. Each member is a copy of its own. */
type Period = readonly [states: ReadonlySet<unknown>, open: ByClient<Made>, others: ReadonlySet<Made>];

/** Some order of the calls is legal, and keeps the order of any two that a moment with no call under way lies between. */
export function quiescentlyConsistent(type: AnyObjectType): Monitor {
  return monitor<Period>({
    initial: [setOf(startsOf('quiescentlyConsistent', type)), new Map(), new Set()],
    invoke([states, open, others], call) {
      const givenUp = entryOf(open, clientOf(call));
      const now = without(open, clientOf(call)).set(clientOf(call), begun(type, call));
      return [states, now, givenUp ? new Set(others).add(givenUp) : others];
    },
    respond([states, open, others], call, response) {
      const [left, over] = [without(open, clientOf(call)), new Set(others).add(ended(call, response))];
      const calls = [...left.values(), ...over];
      const after = setOf(
        statesAfter(
          type,
          states,
          calls.map((one) => [one]),
          call,
        ),
      );
      if (after.size === 0) return VIOLATED;
      return calls.some(isPending) ? [states, left, over] : [after, left, new Set()];
    },
  });
}
