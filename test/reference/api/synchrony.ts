/** Lock-step rounds and timed channels. */
import { distinct, product, sorted, subsets } from '../values.js';
import { cutShort, extended, minus, network, only, plus } from './messages.js';

/**
 * A round is sent until all have done so or are closed, and is then received. `open` has `{ from, message }` for each
 * process that has yet to receive, `whole` what reaches all once it is sent, and `partial` what reaches any subset.
 */
export function lockStep({ late = 0 } = {}) {
  const ownIn = ({ open }, caller) => [...open].find(({ from }) => from === caller);
  function settle(state, { processes }) {
    if (state.open.size === 0 && (state.whole || state.closed.size === processes.length)) {
      return { ...state, whole: null, partial: [] };
    }
    const isSent = state.open.size + state.closed.size === processes.length;
    return isSent && !state.whole ? { ...state, whole: sorted([...state.open].map(({ message }) => message)) } : state;
  }
  const type = network({
    initial: { open: new Set(), whole: null, partial: [], closed: new Set(), lies: new Set() },
    betray: (state, lies) => ({
      ...state,
      lies: plus(state.lies, sorted(distinct(lies.map(({ message }) => message)))),
    }),
    operations: {
      broadcast(state, message) {
        const open = plus(state.open, { from: this.caller, message });
        return state.whole ? [] : { state: settle({ ...state, open }, this) };
      },
      collect(state) {
        if (!state.whole) return [];
        const own = ownIn(state, this.caller);
        const others = state.whole.toSpliced(state.whole.indexOf(own.message), 1);
        const isEnough = ([some, more]) =>
          some.length === others.length ||
          late === true ||
          some.length + more.length + 1 >= this.processes.length - late;
        const told = product([...state.lies].map((messages) => [[], ...messages.map((one) => [one])]));
        const extras = product([subsets(state.partial), told]).map(([some, lies]) => [...some, ...lies.flat()]);
        const heard = product([subsets(others), extras]);
        const after = settle({ ...state, open: minus(state.open, own) }, this);
        const responses = heard.filter(isEnough).map((parts) => sorted([own.message, ...parts.flat()]));
        return distinct(responses).map((response) => ({ state: after, response }));
      },
    },
    close(state) {
      const own = ownIn(state, this.caller);
      const partial = own && !state.whole ? sorted([...state.partial, own.message]) : state.partial;
      const closed = plus(state.closed, this.caller);
      return { state: settle({ ...state, open: minus(state.open, own), partial, closed }, this) };
    },
  });
  return extended(type, (net) => ({
    *exchange(message) {
      yield* net.broadcast(message);
      return yield* net.collect();
    },
  }));
}

/** A copy is `{ to, message, age }`, and a timer `{ to, name, left }`. */
export function timedChannels({ delta = 1, loss = 0, late = 0, rewrite, concerns, turns } = {}) {
  const dueIn = ({ copies }) => [...copies].filter(({ age }) => age === delta);
  const expiredIn = ({ timers }) => [...timers].filter(({ left }) => left === 0);
  const mustWait = ({ turn }, caller) => turn !== null && turn !== caller;

  /** With `turns`, a process keeps its turn while both it and another hold up time. */
  function outcome(before, change, response?) {
    const state = { ...before, ...change };
    const busy = new Set([...expiredIn(state), ...(state.late === 0 ? dueIn(state) : [])].map(({ to }) => to));
    return { state: turns && busy.has(state.turn) && busy.size > 1 ? state : { ...state, turn: null }, response };
  }
  const otherTimers = ({ timers }, caller, name) => only(timers, (one) => one.to !== caller || one.name !== name);

  const type = network({
    initial: { copies: new Set(), timers: new Set(), closed: new Set(), loss, late, turn: null, lies: [] },
    betray: (state, lies) => ({
      ...state,
      lies: sorted(distinct([...state.lies, ...lies.map(({ message }) => message)])),
    }),
    stepless: ['setTimer', 'stopTimer', 'rewrite'],
    operations: {
      broadcast(state, message) {
        const receivers = this.processes.filter(
          (process) => !state.closed.has(process) && (concerns?.(message, this.idOf(process)) ?? true),
        );
        const reaching = (some) =>
          outcome(state, { copies: plus(state.copies, ...some.map((to) => ({ to, message, age: 0 }))) });
        return [reaching(receivers), ...cutShort(this, receivers, reaching)];
      },
      next(state) {
        const arrived = [...state.copies].filter(({ to, age }) => to === this.caller && age > 0);
        if (mustWait(state, this.caller) || state.closed.has(this.caller)) return [];
        return [
          ...arrived.map((copy) =>
            outcome(state, { copies: minus(state.copies, copy), turn: this.caller }, copy.message),
          ),
          ...state.lies.map((response) => ({ state, response, optional: true })),
        ];
      },
      setTimer(state, name, left) {
        return outcome(state, { timers: plus(otherTimers(state, this.caller, name), { to: this.caller, name, left }) });
      },
      stopTimer(state, name = 'timer') {
        return outcome(state, { timers: otherTimers(state, this.caller, name) });
      },
      timeout(state, timer) {
        const hasExpired = expiredIn(state).some(({ to, name }) => to === this.caller && name === timer);
        return hasExpired && !mustWait(state, this.caller) ? outcome(state, { turn: this.caller }) : [];
      },
      rewrite(state, change, whose = 'own') {
        const changed = [...state.copies].map((copy) =>
          whose === 'all' || copy.to === this.caller ? { ...copy, message: rewrite(copy.message, change) } : copy,
        );
        return outcome(state, { copies: only(changed, ({ message }) => message !== undefined) });
      },
    },
    events: {
      tick(state) {
        const delayed = dueIn(state).length;
        if (delayed > state.late || expiredIn(state).length > 0 || state.copies.size + state.timers.size === 0)
          return [];
        const copies = new Set([...state.copies].map((copy) => ({ ...copy, age: Math.min(delta, copy.age + 1) })));
        const timers = new Set([...state.timers].map((timer) => ({ ...timer, left: timer.left - 1 })));
        return { ...outcome(state, { copies, timers, late: state.late - delayed }), optional: delayed > 0 };
      },
      lose: (state) =>
        (state.loss > 0 ? [...state.copies] : []).map((copy) => ({
          ...outcome(state, { copies: minus(state.copies, copy), loss: state.loss - 1 }),
          optional: true,
        })),
    },
    close(state) {
      const [copies, timers] = [state.copies, state.timers].map((set) => only(set, ({ to }) => to !== this.caller));
      return outcome(state, { copies, timers, closed: plus(state.closed, this.caller) });
    },
  });
  return extended(type, (net) => ({
    *sleep(ticks, name = 'timer') {
      yield* net.setTimer(name, ticks);
      yield* net.timeout(name);
    },
    quiescent: ({ state }) => state(net).copies.size === 0,
  }));
}
