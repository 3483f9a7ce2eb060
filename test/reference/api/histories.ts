/** Implementations and their monitors, as in docs/implementations.md. */
import { distinct, FAILED, keyOf, sorted, VIOLATED } from '../values.js';
import { action, withNextStep } from './actions.js';
import { ghost } from './types.js';

export function implementation(type, base, operations, { autostart = false } = {}) {
  function derive(objects, self) {
    const own = operations(objects, self);
    if (!own.serve) return own;
    const serve = (...args) =>
      action({ kind: 'spawn', name: `${self.name}.serve`, code: () => own.serve(...args), serves: true });
    if (autostart) self.autostarts.push(serve);
    return { ...own, serve };
  }
  return { type, base, derive };
}

export const monitor = (automaton) => () => automaton;

/** Keeps every way in which the open calls may have taken effect: `{ state, calls }`, where those have a `result`. */
export function linearizable({ initial, operations }) {
  const who = ({ caller, task }) => keyOf([caller, task]);
  const closure = (ways) => {
    const reached = new Map(ways.map((way) => [keyOf(way), way]));
    for (const { state: before, calls } of reached.values()) {
      for (const [index, call] of calls.entries()) {
        if (call.result) continue;
        for (const { state, response } of [operations[call.operation].call(call, before, ...call.args)].flat()) {
          const way = { state, calls: calls.with(index, { ...call, result: keyOf(response ?? null) }) };
          reached.set(keyOf(way), way);
        }
      }
    }
    return sorted([...reached.values()]);
  };
  return {
    initial: [{ state: initial, calls: [] }],
    invoke: (ways, call) =>
      closure(
        ways.map(({ state, calls }) => ({
          state,
          calls: [...calls, call].sort((a, b) => who(a).localeCompare(who(b))),
        })),
      ),
    respond(ways, call, response) {
      const left = ways
        .filter(({ calls }) => calls.some((one) => who(one) === who(call) && one.result === keyOf(response)))
        .map(({ state, calls }) => ({ state, calls: calls.filter((one) => who(one) !== who(call)) }));
      return left.length === 0 || response === FAILED ? VIOLATED : sorted(distinct(left));
    },
  };
}

/** Each condition is a ghost that sees a call open with its first step, and close with its last. */
export function observed(object, conditions) {
  const watcher = (condition, property) => {
    const automaton = condition(object.type ?? object);
    const event = (name) =>
      function (state, call, response) {
        const seen = { ...call, caller: this.caller, task: this.task };
        return { state: state === VIOLATED ? state : automaton[name](state, seen, response) };
      };
    const operations = { invoke: event('invoke'), respond: event('respond') };
    return ghost({ initial: automaton.initial, operations, seesCaller: true, hidden: true, property });
  };
  const watchers = Object.entries(conditions).map(([property, condition]) => watcher(condition, property));
  const derive = ({ '': inner, ...monitors }) => {
    const watched = (operation) =>
      function* (...args) {
        for (const one of Object.values(monitors)) yield* withNextStep(one.invoke({ operation, args }));
        const response = yield* inner[operation](...args);
        for (const one of Object.values(monitors)) yield* one.respond({ operation, args }, response ?? null);
        return response;
      };
    return Object.fromEntries(
      Object.keys(inner).map((operation) => [operation, operation === 'serve' ? inner.serve : watched(operation)]),
    );
  };
  return { base: { '': object, ...watchers }, derive };
}
