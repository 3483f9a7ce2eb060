/** Linearizability, decided on line. The state holds no history, so it is finite whenever the type is. */
import type { AnyObjectType } from '../../model/declaration.js';
import { protocolError, unknownName } from '../../model/errors.js';
import { isObjectType } from '../../model/object-type.js';
import { followingOf, type Monitor, monitor, type ObservedCall, tightening, VIOLATED } from '../monitor.js';
import { type ByClient, type Client, clientOf, entryOf, sameClient, setOf } from './clients.js';
import { type Keyed, keyed, keyedResponse, type Linearization, Linearizer, type Unapplied } from './linearizations.js';

/** A linearization as a value. It names calls by their clients, so that symmetry reduction can rename them. */
type Stored = readonly [state: unknown, responses?: ByClient<unknown>, abandoned?: ReadonlySet<Unapplied>];

type State = readonly [underWay: ByClient<Unapplied>, linearizations: ReadonlySet<Stored>];

function unpack([state, responses = new Map(), abandoned = new Set()]: Stored, clients: Client[]): Linearization {
  const given = clients.map((client) => entryOf(responses, client));
  return {
    state: keyed(state),
    responses: given.map((response) => (response === undefined ? undefined : keyed(response))),
    abandoned: Array.from(abandoned, keyed),
  };
}

function pack({ state, responses, abandoned }: Linearization, clients: Client[]): Stored {
  const given = new Map(responses.flatMap((response, k) => (response ? [[clients[k], response.value]] : [])));
  // It is a multiset: each member is a copy of its own.
  if (abandoned.length > 0) return [state.value, given, new Set(abandoned.map(({ value }): Unapplied => [...value]))];
  return given.size > 0 ? [state.value, given] : [state.value];
}

/** Says which linearizations are left once `calls[index]` is over. */
type Ending = (from: Linearization[], calls: Keyed<Unapplied>[], index: number, by: Linearizer) => Linearization[];

function end(type: AnyObjectType, [underWay, stored]: State, call: ObservedCall, ending: Ending): State {
  const [clients, calls] = [[...underWay.keys()], Array.from(underWay.values(), keyed)];
  const index = clients.findIndex((client) => sameClient(client, clientOf(call)));
  const linearizer = new Linearizer(type, followingOf(call));
  const before = Array.from(stored, (one) => unpack(one, clients));
  const after = ending(before, calls, index, linearizer).map((one) => ({
    state: one.state,
    responses: one.responses.toSpliced(index, 1),
    abandoned: one.abandoned.length > 0 && type.isFinal?.(one.state.value) ? [] : one.abandoned,
  }));
  clients.splice(index, 1);
  calls.splice(index, 1);
  return [
    new Map(clients.map((client, k) => [client, calls[k].value])),
    new Set(linearizer.minimal(after, calls).map((one) => pack(one, clients))),
  ];
}

/** The states that each keep one of the linearizations of a state of `linearizable`. */
export function commitments(state: unknown): unknown[] {
  const [underWay, stored] = state as State;
  return Array.from(stored, (one): State => [underWay, new Set([one])]);
}

/**
 * The history is linearizable with respect to `type`: each call that has returned, and any of the pending ones, takes
 * effect at one point between its two ends. Pass the function itself to `observed` for the object's own type.
 */
export function linearizable(type: AnyObjectType): Monitor {
  if (!isObjectType(type)) throw protocolError('linearizable() takes an object type, as in linearizable(register(0)).');
  if (type.onCrash) throw protocolError('A type that observes crashes cannot be the specification of a history.');

  const abandon = (state: State, call: ObservedCall) =>
    end(type, state, call, (from, calls, index, linearizer) => {
      const harmless = type.readOnly?.includes(calls[index].value[0]);
      return [...from, ...linearizer.leftPending(from, calls, index)].map((one) =>
        harmless || one.responses[index] ? one : { ...one, abandoned: [...one.abandoned, calls[index]] },
      );
    });

  const made = monitor<State>({
    initial: [new Map(), setOf((type.initialStates ?? [type.initial]).map((state): Stored => [state]))],
    invoke(state, call) {
      const { operation, args, caller } = call;
      if (!Object.hasOwn(type.operations, operation)) {
        throw protocolError(unknownName('operation of the specification:', operation, Object.keys(type.operations)));
      }
      // A client that calls again has given up its last call.
      const [underWay, stored] = entryOf(state[0], clientOf(call)) ? abandon(state, call) : state;
      const unapplied: Unapplied = type.seesCaller ? [operation, args, caller] : [operation, args];
      return [new Map(underWay).set(clientOf(call), unapplied), stored];
    },
    respond(state, call, response) {
      const { key } = keyedResponse(response);
      const after = end(type, state, call, (from, calls, index, linearizer) =>
        linearizer.reaching(from, calls, index).filter(({ responses }) => responses[index]?.key === key),
      );
      return after[1].size === 0 ? VIOLATED : after;
    },
    abandon,
  });
  if (!type.onPending) tightening.add(made);
  return made;
}
