/** Lamport's two conditions on registers that are weaker than linearizability. */
import type { AnyObjectType } from '../../model/declaration.js';
import { protocolError } from '../../model/errors.js';
import { isObjectType } from '../../model/object-type.js';
import { equals } from '../../model/value.js';
import { fromSomeStart, type Monitor, monitor, type ObservedCall, VIOLATED } from '../monitor.js';
import { type ByClient, type Client, clientOf, entryOf, sameClient, setOf, without } from './clients.js';
import { requireMember, requireValues } from './two-step-types.js';

type Values = ReadonlySet<unknown>;

interface State {
  /** What a read that begins now may return. */
  readonly now: Values;
  /** What writes that never return let every read return. */
  readonly always: Values;
  /** The write under way, with what it lets an overlapping read return. */
  readonly write: readonly [Client, Values] | null;
  /** What each read under way may return. */
  readonly reads: ByClient<Values>;
}

function abandon(state: State, call: ObservedCall): State {
  const { write, always, reads } = state;
  if (write && sameClient(write[0], clientOf(call))) return { ...state, write: null, always: setOf(always, write[1]) };
  return { ...state, reads: without(reads, clientOf(call)) };
}

function weakRegister(name: string, type: AnyObjectType, duringWriteOf: (value: unknown) => Values): Monitor {
  if (!isObjectType(type)) throw protocolError(`${name}() takes the type of a register, as in ${name}(register(0)).`);
  if (type.initialStates) return fromSomeStart(type, (one) => weakRegister(name, one, duringWriteOf));
  return monitor<State>({
    initial: { now: new Set([type.initial]), always: new Set(), write: null, reads: new Map() },
    invoke(before, call) {
      // A client that calls again has given up its last call.
      const state = abandon(before, call);
      if (call.operation === 'read') return { ...state, reads: new Map(state.reads).set(clientOf(call), state.now) };
      if (call.operation !== 'write') {
        throw protocolError(`"${name}" is a condition on read and write, not on ${call.operation}.`);
      }
      if (state.write)
        throw protocolError(`"${name}" is a condition on registers with one writer. Two writes overlap.`);
      const during = duringWriteOf(call.args[0]);
      const reads = new Map(Array.from(state.reads, ([client, allowed]) => [client, setOf(allowed, during)]));
      return { ...state, now: setOf(state.now, during), write: [clientOf(call), during], reads };
    },
    respond(state, call, response) {
      if (call.operation === 'write') {
        if ((response ?? null) !== null) return VIOLATED;
        return { ...state, now: setOf([call.args[0]], state.always), write: null };
      }
      const allowed = entryOf(state.reads, clientOf(call));
      return [...(allowed ?? [])].some((value) => equals(value, response)) ? abandon(state, call) : VIOLATED;
    },
    abandon,
  });
}

/** Each read returns the last value written before it began, or that of a write that it overlaps. One process writes. */
export function regular(type: AnyObjectType): Monitor {
  return weakRegister('regular', type, (value) => new Set([value]));
}

/**
 * A read that overlaps no write returns the last value written, and any other returns one of the values of `type`,
 * as in `register(0, { values: [0, 1] })`. One process writes.
 */
export function safe(type: AnyObjectType): Monitor {
  const values = requireValues(type?.states && { values: type.states }, 'register(0, { values: [0, 1] }), for "safe"');
  const all = setOf(values);
  return weakRegister('safe', type, (value) => {
    requireMember(values, value);
    return all;
  });
}
