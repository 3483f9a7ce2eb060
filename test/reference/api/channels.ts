/** Channels. A copy is `{ from, to, message, ahead }`: under `fifo`, so many on its link are ahead of it. */
import { Mistake } from '../errors.js';
import { distinct, product, subsets } from '../values.js';
import { cutShort, extended, holds, network, only, plus } from './messages.js';
import { admits, filterOf, overlap } from './patterns.js';

function links({ delivery = 'unordered', capacity = Number.POSITIVE_INFINITY } = {}, identified = false) {
  const lossy = delivery.startsWith('lossy');
  const knowsSender = identified || lossy || delivery === 'fifo';
  const sameLink = (a, b) => a.from === b.from && a.to === b.to;

  const ignores = ({ ignored }, copy) => [...ignored].some((filter) => filter.to === copy.to && admits(filter, copy));

  function post(state, sender, receivers, message) {
    let { copies } = state;
    let bound;
    for (const to of receivers.filter((process) => !state.closed.has(process))) {
      const copy = { from: knowsSender ? sender : null, to, message, ahead: 0 };
      const { size } = only(copies, (other) => sameLink(other, copy));
      if (ignores(state, copy) || (delivery === 'repeating' && holds(copies, copy))) continue;
      if (size >= capacity || (lossy && holds(copies, copy))) bound = 'a copy is dropped';
      else copies = plus(copies, delivery === 'fifo' ? { ...copy, ahead: size } : copy);
    }
    return { state: { ...state, copies }, bound };
  }

  /** A message that is for nobody is `stray` for a moment, so that `quiescent` sees it. */
  const send = (state, sender, receivers, message) =>
    receivers.length > 0 && receivers.every((process) => state.closed.has(process))
      ? { state: { ...state, stray: true } }
      : post(state, sender, receivers, message);

  function without(state, ...gone) {
    const advanced = (copy) => ({
      ...copy,
      ahead: copy.ahead - gone.filter((other) => sameLink(other, copy) && other.ahead < copy.ahead).length,
    });
    return { ...state, copies: new Set([...state.copies].filter((copy) => !gone.includes(copy)).map(advanced)) };
  }

  function ignoring(state, to, filter) {
    const rest = without(state, ...only(state.copies, (copy) => copy.to === to && admits(filter, copy)));
    return state.closed.has(to)
      ? state
      : { ...rest, ignored: new Set(distinct([...state.ignored, { ...filter, to }])) };
  }

  /** The copies and the lies that a wait can take. */
  function offers(state, context, filter) {
    const isOwn = ({ to }) => to === context.caller;
    if ([...state.ignored].some((other) => isOwn(other) && other.byQuorum && overlap(context, other, filter))) {
      throw new Mistake('a wait is for what a quorum has ended');
    }
    const fitting = (set) => [...set].filter((copy) => isOwn(copy) && admits(filter, copy) && !ignores(state, copy));
    const copies = fitting(state.copies);
    const isFirst = (copy) => !copies.some((other) => sameLink(other, copy) && other.ahead < copy.ahead);
    return [...distinct(copies.filter(isFirst)), ...fitting(state.lies)];
  }

  const responseOf = ({ from, message }, { idOf }) => (identified ? { from: idOf(from), message } : message);
  const addressed = ({ processes }, to) =>
    to === undefined ? processes : distinct([to].flat()).map((id) => processes[id]);

  function multicast(context, state, receivers, message) {
    const reaching = (some) => post(state, context.caller, some, message);
    return [send(state, context.caller, receivers, message), ...cutShort(context, receivers, reaching)];
  }

  function receptions(state, copy, context) {
    const { object } = context;
    const response = responseOf(copy, context);
    if (copy.isLie) return { state, response, optional: true };
    const taken = { state: without(state, copy), response, duty: [object, copy.from, copy.message] };
    if (delivery === 'repeating') return [taken, { state, response, optional: true }];
    if (delivery !== 'lossy-once') return taken;
    if (holds(state.heard, copy)) return { ...taken, duty: undefined };
    return { ...taken, state: { ...taken.state, heard: plus(state.heard, copy) } };
  }

  const type = network({
    initial: {
      copies: new Set(),
      heard: new Set(),
      closed: new Set(),
      stray: false,
      ignored: new Set(),
      lies: new Set(),
    },
    stepless: ['ignore'],
    betray(state, lies) {
      const told = lies.flatMap(({ to, message }) =>
        addressed(this, to).map((one) => ({ from: this.caller, to: one, message, isLie: true })),
      );
      return { ...state, lies: plus(state.lies, ...distinct(told)) };
    },
    operations: {
      broadcast(state, message) {
        return multicast(this, state, this.processes, message);
      },
      send(state, to, message) {
        const receivers = addressed(this, to);
        return Array.isArray(to)
          ? multicast(this, state, receivers, message)
          : send(state, this.caller, receivers, message);
      },
      /** The send of a plain traitor. It can send again, so it keeps one copy of a message on a link at most. */
      forge(state, { to, message }) {
        const isThere = (one) =>
          [...state.copies].some(
            (copy) =>
              copy.from === (knowsSender ? this.caller : null) && copy.to === one && holds([message], copy.message),
          );
        const posted = (one) => post(state, this.caller, [one], message);
        return addressed(this, to)
          .filter((one) => !isThere(one))
          .map(posted)
          .filter(({ bound }) => !bound);
      },
      next(state, ...which) {
        return offers(state, this, filterOf(this, ...which)).flatMap((copy) => receptions(state, copy, this));
      },
      quorum(state, count, pattern, options = {}) {
        const filter = filterOf(this, pattern, options);
        const all = offers(state, this, filter);
        const quorums = subsets(this.processes)
          .filter(({ length }) => length === count)
          .flatMap((senders) => product(senders.map((one) => all.filter(({ from }) => from === one))));
        return quorums.flatMap((copies) => {
          const response = copies.map((copy) => responseOf(copy, this));
          const optional = copies.some(({ isLie }) => isLie);
          if (options.peek) return { state, response, optional };
          if (!options.again)
            return { state: ignoring(state, this.caller, { ...filter, byQuorum: true }), response, optional };
          return (delivery === 'repeating' ? subsets(copies) : [copies]).map((gone) => ({
            state: without(state, ...gone.filter(({ isLie }) => !isLie)),
            response,
            optional: optional || gone.length < count,
          }));
        });
      },
      ignore(state, ...which) {
        return { state: ignoring(state, this.caller, filterOf(this, ...which)) };
      },
    },
    events: {
      lose: (state) =>
        (lossy ? [...state.copies] : []).map((copy) => ({ state: without(state, copy), optional: true })),
      discard: (state) => (state.stray ? { state: { ...state, stray: false } } : []),
    },
    close(state) {
      const [copies, heard, ignored] = [state.copies, state.heard, state.ignored].map((set) =>
        only(set, ({ to }) => to !== this.caller),
      );
      return { state: { ...state, copies, heard, ignored, closed: plus(state.closed, this.caller) } };
    },
  });
  return extended(type, (net) => ({ quiescent: ({ state }) => state(net).copies.size === 0 && !state(net).stray }));
}

export const channels = (options?) => links(options);
export const identifiedChannels = (options?) => links(options, true);
