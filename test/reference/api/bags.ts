/** Bags. A copy is `{ message, owed }`, and `had` maps each process that has waited `again` to those it has received. */
import { distinct, equals, keyOf, product, sorted, subsets } from '../values.js';
import { action, atomically, cut, note, until, withLastStep } from './actions.js';
import { extended, holds, network, plus } from './messages.js';
import { array } from './types.js';

const messagesOf = (copies) => sorted(copies.map(({ message }) => message));

function bagType({ distinct: merges, groupBy, isPhase }) {
  const same = (a, b) => equals(a.message, b.message);
  const had = (state, caller) => state.had.get(caller) ?? [];

  function put(state, copy, { processes }) {
    if (state.left.size === processes.length) return state;
    const twin = merges && state.copies.find((other) => same(other, copy));
    if (twin && (twin.owed || !copy.owed)) return state;
    return { ...state, copies: sorted([...state.copies.filter((other) => other !== twin), copy]) };
  }

  function unreceived(state, caller) {
    const rest = [...state.copies];
    for (const copy of had(state, caller)) {
      rest.splice(
        rest.findIndex((other) => (merges ? same(other, copy) : equals(other, copy))),
        1,
      );
    }
    return rest;
  }

  /** To take a copy that is not owed before an equal one that is would only leave the adversary less freedom. */
  const takesOwedFirst = (taken, all) =>
    taken.every(
      (copy) => copy.owed || all.every((other) => !other.owed || !same(other, copy) || taken.includes(other)),
    );

  const having = (state, caller, more) => ({
    ...state,
    had: new Map(state.had).set(
      caller,
      sorted([...had(state, caller), ...more].map((copy) => (merges ? { ...copy, owed: true } : copy))),
    ),
  });

  /** In a phase, each traitor gives a process one of its copies at most. */
  function versionsOf(copies) {
    const liars = distinct(copies.flatMap(({ liar }) => liar ?? []));
    const picks = product(liars.map((one) => copies.filter(({ liar }) => liar === one)));
    return picks.map((lies) => [...copies.filter(({ liar }) => !liar), ...lies]);
  }

  /** Answers with the copies that are new, all that is then had, and what is had once the owed have arrived. */
  function look(state, all, { caller, object }) {
    const groups = groupBy && all.length > 0 ? distinct(all.map(({ message }) => [groupBy(message)])) : [[]];
    const seeing = (more) => messagesOf([...had(state, caller), ...more]);
    const outcomes = groups.flatMap((group) => {
      const copies = all.filter(({ message }) => group.length === 0 || holds(group, groupBy(message)));
      const due = copies.filter(({ owed }) => owed);
      const duty = group.length > 0 || state.had.has(caller) ? ['offered', object, group] : undefined;
      return subsets(copies)
        .filter((more) => takesOwedFirst(more, copies))
        .map((more) => {
          const hasAll = due.every((copy) => more.includes(copy));
          const response = { more, got: seeing(more), owed: hasAll && seeing(due) };
          return {
            state,
            response,
            optional: !hasAll || more.length > due.length,
            duty: hasAll ? duty : undefined,
          };
        });
    });
    const across = { state, response: { more: all, got: seeing(all), owed: false }, optional: true };
    const once = new Map(outcomes.map((one) => [keyOf([one.response, one.duty]), one]));
    return [...once.values(), ...(groups.length > 1 ? [across] : [])];
  }

  return network({
    betray(state, lies) {
      const copies = lies.map(({ message }) => ({ message, owed: false, ...(isPhase && { liar: this.caller }) }));
      return copies.reduce((rest, copy) => put(rest, copy, this), state);
    },
    initial: { copies: [], had: new Map(), left: new Set() },
    patient: true,
    stepless: ['keep'],
    operations: {
      broadcast(state, message) {
        const [whole, partial] = [true, false].map((owed) => put(state, { message, owed }, this));
        return [{ state: whole }, { state: partial, crashes: true, optional: true }];
      },
      next(state) {
        const all = unreceived(state, this.caller);
        return distinct(all.filter((copy) => takesOwedFirst([copy], all))).map((copy) => ({
          state: having(state, this.caller, [copy]),
          response: copy.message,
          optional: !copy.owed,
        }));
      },
      look(state) {
        return versionsOf(unreceived(state, this.caller)).flatMap((all) => look(state, all, this));
      },
      keep(state, more) {
        return { state: having(state, this.caller, more) };
      },
    },
    close(state) {
      const left = plus(state.left, this.caller);
      const others = new Map([...state.had].filter(([process]) => process !== this.caller));
      return { state: { copies: left.size === this.processes.length ? [] : state.copies, had: others, left } };
    },
  });
}

export function messageBag(options = {}) {
  return extended(bagType(options), (bag) => {
    /** A try that fails although all that is owed has arrived is a step, unless it shows that the wait is blocked. */
    function* attempt(read, condition, { again, afresh } = {}) {
      const { more, got, owed } = yield* bag.look();
      const reading = read && (yield* read());
      if (!condition(got, reading)) return yield* until(() => owed && (read || condition(owed)));
      if (!afresh) yield* again ? bag.keep(more) : bag.close();
      return [got, reading];
    }
    function* receiveWith(...args) {
      for (const past = yield* note.past(); ; yield* note.past(past)) {
        const passed = yield* atomically(() => attempt(...args));
        if (passed) return passed;
      }
    }
    return {
      *broadcast(message) {
        const own = options.eager && (yield* action({ kind: 'locals', name: 'eager', initial: { sent: false } }));
        yield* own?.sent ? withLastStep(bag.broadcast(message)) : bag.broadcast(message);
        if (own) own.sent = true;
      },
      *receive(...args) {
        return (yield* receiveWith(undefined, ...args))[0];
      },
      receiveWith,
      leave: bag.close,
    };
  });
}

export function messageRounds(count, phases, options?) {
  const derive = (bags) => {
    const round = (r) => (r > count ? undefined : Object.fromEntries(phases.map((phase) => [phase, bags[phase][r]])));
    function* leaveBefore(end) {
      for (let r = 1; r < end && r <= count; r++) for (const bag of Object.values(round(r))) yield* bag.leave();
    }
    function* enter(r) {
      yield* leaveBefore(r);
      return round(r) ?? (yield* cut(`a process goes beyond round ${count}`));
    }
    return { round, enter, close: () => leaveBefore(count + 1) };
  };
  const base = Object.fromEntries(
    phases.map((phase) => [phase, array(count + 1, messageBag({ ...options, isPhase: true }))]),
  );
  return { base, derive };
}
