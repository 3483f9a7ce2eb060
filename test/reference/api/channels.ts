/** Channels. A copy is `{ from, to, message, ahead }`: under `fifo`, so many on its link are ahead of it. */
import { cutShort, extended, holds, minus, network, only, plus } from './messages.js';

function links({ delivery = 'unordered', capacity = Number.POSITIVE_INFINITY } = {}, identified = false) {
  const lossy = delivery.startsWith('lossy');
  const knowsSender = identified || lossy || delivery === 'fifo';
  const sameLink = (a, b) => a.from === b.from && a.to === b.to;

  function post(state, sender, receivers, message) {
    let { copies } = state;
    let bound;
    for (const to of receivers.filter((process) => !state.closed.has(process))) {
      const copy = { from: knowsSender ? sender : null, to, message, ahead: 0 };
      const { size } = only(copies, (other) => sameLink(other, copy));
      if (delivery === 'repeating' && holds(copies, copy)) continue;
      if (size >= capacity || (lossy && holds(copies, copy))) bound = 'a copy is dropped';
      else copies = plus(copies, delivery === 'fifo' ? { ...copy, ahead: size } : copy);
    }
    return { state: { ...state, copies }, bound };
  }

  /** A message that is for nobody is `stray` for a moment, so that `quiescent` sees it. */
  const send = (state, sender, receivers, message) =>
    receivers.every((process) => state.closed.has(process))
      ? { state: { ...state, stray: true } }
      : post(state, sender, receivers, message);

  function without(state, copy) {
    const advanced = (other) =>
      delivery === 'fifo' && sameLink(other, copy) ? { ...other, ahead: other.ahead - 1 } : other;
    return { ...state, copies: new Set([...minus(state.copies, copy)].map(advanced)) };
  }

  function receptions(state, copy, { object, idOf }) {
    const response = identified ? { from: idOf(copy.from), message: copy.message } : copy.message;
    const taken = { state: without(state, copy), response, duty: [object, copy.from, copy.message] };
    if (delivery === 'repeating') return [taken, { state, response, optional: true }];
    if (delivery !== 'lossy-once') return taken;
    if (holds(state.heard, copy)) return { ...taken, duty: undefined };
    return { ...taken, state: { ...taken.state, heard: plus(state.heard, copy) } };
  }

  const type = network({
    initial: { copies: new Set(), heard: new Set(), closed: new Set(), stray: false },
    operations: {
      broadcast(state, message) {
        const reaching = (receivers) => post(state, this.caller, receivers, message);
        return [send(state, this.caller, this.processes, message), ...cutShort(this, this.processes, reaching)];
      },
      send(state, id, message) {
        return send(state, this.caller, [this.processes[id]], message);
      },
      next(state) {
        const due = only(state.copies, ({ to, ahead }) => to === this.caller && ahead === 0);
        return [...due].flatMap((copy) => receptions(state, copy, this));
      },
    },
    events: {
      lose: (state) =>
        (lossy ? [...state.copies] : []).map((copy) => ({ state: without(state, copy), optional: true })),
      discard: (state) => (state.stray ? { state: { ...state, stray: false } } : []),
    },
    close(state) {
      const [copies, heard] = [state.copies, state.heard].map((set) => only(set, ({ to }) => to !== this.caller));
      return { state: { ...state, copies, heard, closed: plus(state.closed, this.caller) } };
    },
  });
  return extended(type, (net) => ({ quiescent: ({ state }) => state(net).copies.size === 0 && !state(net).stray }));
}

export const channels = (options?) => links(options);
export const identifiedChannels = (options?) => links(options, true);
