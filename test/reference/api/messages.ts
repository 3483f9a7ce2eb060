/**
 * What the networks of docs/message-passing.md have in common. Each is one object, whose state holds just what the
 * checker counts as a configuration. A Set of records is a multiset here, since equal records are not identical.
 */
import { equals, subsets } from '../values.js';
import { atomically, idle, note, spawn } from './actions.js';

export const plus = (set, ...items) => new Set([...set, ...items]);
export const only = (set, keeps) => new Set([...set].filter(keeps));
export const minus = (set, item) => only(set, (other) => other !== item);
export const holds = (items, item) => [...items].some((other) => equals(other, item));

/** `close` takes no step, and a crash does the same. A Byzantine process leaves its lies by `betray`, and is closed. */
export const network = ({ close, betray, operations, ...fields }) => ({
  ...fields,
  seesCaller: true,
  hidden: true,
  stepless: ['close', ...(fields.stepless ?? [])],
  operations: { ...operations, close },
  onCrash: close,
  onTreason(state, lies) {
    return close.call(this, lies.length > 0 ? betray.call(this, state, lies) : state);
  },
});

/** The outcomes of a broadcast in which the caller crashes. */
export function cutShort({ caller }, receivers, reaching) {
  const others = receivers.filter((process) => process !== caller);
  return subsets(others).map((some) => ({ ...reaching(some), crashes: true, optional: true }));
}

/** The handle of a type, with the methods that `more` makes from its operations. */
export const extended = (type, more) => ({ base: { '': type }, derive: ({ '': net }) => ({ ...net, ...more(net) }) });

export function onMessage(net, ...rest) {
  const pattern = typeof rest[0] === 'function' ? [] : [rest.shift()];
  const [handler, name = 'receive'] = rest;
  return spawn(name, function* () {
    for (;;) {
      yield* note.place('listening');
      yield* idle(() =>
        atomically(function* () {
          yield* handler(yield* net.next(...pattern));
        }),
      );
    }
  });
}
