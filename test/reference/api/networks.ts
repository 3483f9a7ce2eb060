/**
 * Networks, as in docs/message-passing.md. Each is a plain list of the copies in transit. An outcome with `crashes`
 * is a crash of the caller in the middle of its call.
 */
import { distinct, keyOf, sorted, subsets } from '../values.js';
import { atomically, note, spawn } from './actions.js';

const without = (copies, copy) => copies.toSpliced(copies.indexOf(copy), 1);

const link = ({ from, to }) => keyOf([from, to]);
const byLink = (copies) => copies.toSorted((a, b) => link(a).localeCompare(link(b)));

/** The state is `{ copies, closed }`, and a copy is `{ from, to, message }`. */
function network(operations, order = sorted, keepsOne = false) {
  function close({ copies, closed }) {
    return {
      state: { copies: copies.filter(({ to }) => to !== this.caller), closed: new Set(closed).add(this.caller) },
    };
  }
  const post = (state, from, receivers, message, owed) => {
    const added = receivers.filter((to) => !state.closed.has(to)).map((to) => ({ from, to, message, owed }));
    const isDropped = ({ to }) =>
      keepsOne && state.copies.some((copy) => keyOf([copy.from, copy.to, copy.message]) === keyOf([from, to, message]));
    const copies = order([...state.copies, ...added.filter((copy) => !isDropped(copy))]);
    return { state: { ...state, copies }, bound: added.some(isDropped) ? 'a second copy' : undefined };
  };
  return {
    initial: { copies: [], closed: new Set() },
    seesCaller: true,
    hidden: true,
    stepless: 'close',
    onCrash: close,
    operations: {
      close,
      broadcast(state, message) {
        const reaching = (receivers, owed) => post(state, this.caller, receivers, message, owed);
        const others = this.processes.filter((process) => process !== this.caller);
        const partial = subsets(others).map((receivers) => ({ ...reaching(receivers, false), crashes: true }));
        return [reaching(this.processes, true), ...partial];
      },
      send(state, id, message) {
        const receivers = this.processes.filter((process) => this.idOf(process) === id);
        return post(state, this.caller, receivers, message, true);
      },
      ...operations,
    },
  };
}

/** Lossy links are exact only for finitely many sends, any of which may be lost. */
function links({ delivery = 'unordered' } = {}, answer) {
  function next(state) {
    const own = state.copies.filter(({ to }) => to === this.caller);
    const due = own.filter((copy) => delivery !== 'fifo' || copy === own.find(({ from }) => from === copy.from));
    return due.map((copy) => ({
      state: { ...state, copies: without(state.copies, copy) },
      response: answer(copy, this),
      ...(delivery.startsWith('lossy') ? { optional: true } : { duty: [this.object, copy] }),
    }));
  }
  return network({ next }, delivery === 'fifo' ? byLink : sorted, delivery.startsWith('lossy'));
}

export const channels = (options?) => links(options, ({ message }) => message);

export const identifiedChannels = (options?) =>
  links(options, ({ from, message }, { idOf }) => ({ from: idOf(from), message }));

/** A copy stays when it has `arrived`. The conditions of waits must stay true as more arrives. */
export function messageBag() {
  const arriving = (state, copies) => ({
    ...state,
    copies: sorted(state.copies.map((copy) => (copies.includes(copy) ? { ...copy, arrived: true } : copy))),
  });
  const due = ({ copies }, caller) => copies.filter(({ to, arrived }) => to === caller && !arrived);
  const bag = network({
    next(state) {
      return due(state, this.caller).map((copy) => ({
        state: arriving(state, [copy]),
        response: copy.message,
        ...(copy.owed ? { duty: [this.object, copy.message] } : { optional: true }),
      }));
    },
    receive(state, condition, { again } = {}) {
      const earlier = state.copies.filter(({ to, arrived }) => to === this.caller && arrived);
      const outcomes = subsets(due(state, this.caller)).map((copies) => ({
        state: again ? arriving(state, copies) : bag.onCrash.call(this, state).state,
        response: sorted([...earlier, ...copies].map(({ message }) => message)),
        optional: copies.some(({ owed }) => !owed),
        duty: due(state, this.caller).every((copy) => !copy.owed || copies.includes(copy)) ? this.object : undefined,
      }));
      return distinct(outcomes.filter(({ response }) => condition(response)));
    },
  });
  return bag;
}

export function onMessage(net, handler, name) {
  return spawn(name, function* () {
    for (;;) {
      yield* note.place('listening');
      yield* atomically(function* () {
        yield* handler(yield* net.next());
      });
    }
  });
}

/** A round takes the first copy from each process, and waits for one from each that is neither closed nor crashed. */
export function lockStep() {
  function collect(state) {
    const first = (sender) => state.copies.find(({ from, to }) => from === sender && to === this.caller);
    if (this.processes.some((sender) => !first(sender) && !state.closed.has(sender))) return [];
    const taken = this.processes.flatMap((sender) => first(sender) ?? []);
    const copies = state.copies.filter((copy) => !taken.includes(copy));
    return { state: { ...state, copies }, response: sorted(taken.map(({ message }) => message)) };
  }
  const derive = ({ '': net }) => ({
    close: net.close,
    *exchange(message) {
      yield* net.broadcast(message);
      return yield* net.collect();
    },
  });
  return { base: { '': network({ collect }, byLink) }, derive };
}
