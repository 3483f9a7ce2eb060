/**
 * A process and its tasks, from "Steps" and "Several tasks in one process" in docs/protocols.md.
 *
 * - point: `{ request, next(answer) }`. The request is a `call`, `choose`, `crash`, `impossible` or `rest`.
 * - local, which is the `local` of a `rest`: `{ key, done, idle, output, labels, exposed, cuts, tasks, next(task) }`.
 */
import { label, note } from './api/actions.js';
import { contextOf } from './roles.js';
import { copyOf, keyOf, mapValues, NO_ANSWER } from './values.js';

export const FAILED_ASSERT = 'an assert fails';

const opensStep = ({ kind, timing }) => timing === 'next' || (!timing && ['call', 'until', 'begin'].includes(kind));

class Process {
  tasks = new Map();
  locals = {};
  shown = { done: false, output: undefined, exposed: {} };
  arrival = { completes: false, abandoned: [] };

  constructor(context, isServer) {
    this.context = context;
    this.isServer = isServer;
  }

  *live(code) {
    try {
      yield* this.stepAfterStep(code);
    } catch (error) {
      if (error.name !== 'AssertionError') throw error;
      for (const task of this.tasks.values()) task.request = { kind: 'cut', reason: FAILED_ASSERT };
      yield { kind: 'rest', ...this.arrival, local: this.standing() };
    }
  }

  *stepAfterStep(code) {
    yield* this.start('main', code, (output) => this.decide(output));
    for (;;) {
      const task = this.tasks.get(yield { kind: 'rest', ...this.arrival, local: this.standing() });
      this.arrival = { completes: false, abandoned: [] };
      task.label = undefined;
      yield* this.run(task, true);
    }
  }

  standing() {
    const tasks = [...this.tasks.values()].sort((a, b) => a.name.localeCompare(b.name));
    const labels = [...new Set([...tasks.map((task) => task.label), this.lastLabel])].filter(Boolean);
    const past = tasks.map(({ name, label, past, request }) => [name, label, request.reason ?? past]);
    const state = tasks.every(({ request }) => request.kind === 'cut')
      ? past
      : this.variables && [this.variables(), this.locals, past];
    return {
      ...this.shown,
      labels,
      key: state && keyOf([this.shown, labels, state]),
      idle: this.isServer || (tasks.length > 0 && tasks.every(({ idle, children }) => idle > 0 || children.length > 0)),
      request: this.tasks.get('main')?.request,
      cuts: tasks.filter(({ request }) => request.kind === 'cut').map(({ request }) => request.reason),
      tasks: tasks.filter(({ request, waits }) => !waits && request.kind !== 'cut').map(({ name }) => name),
    };
  }

  decide(output) {
    if (this.shown.done || this.isServer) return;
    this.shown = { ...this.shown, done: true, output: copyOf(output) };
    this.arrival.completes = true;
  }

  *start(name, code, onEnd, handle?, serves?) {
    if (this.tasks.has(name)) throw new Error(`Two tasks are named ${name}.`);
    const task = {
      name,
      onEnd,
      handle,
      generator: code()[Symbol.iterator](),
      past: [],
      atomic: 0,
      serves,
      idle: serves ? 1 : 0,
      children: [],
    };
    this.tasks.set(name, task);
    yield* this.resume(task, undefined, false);
  }

  drop(name) {
    const task = this.tasks.get(name);
    if (!task) return;
    this.tasks.delete(name);
    this.arrival.abandoned.push(name);
    for (const child of task.children) this.drop(child);
  }

  *resume(task, answer, open) {
    if (yield* this.advance(task, answer)) yield* this.run(task, open);
  }

  /** Whether the task has another request. */
  *advance(task, answer) {
    const { done, value } = task.generator.next(answer);
    task.request = value;
    if (!done) return true;
    this.tasks.delete(task.name);
    if (task.name === 'main') this.lastLabel = task.label;
    yield* task.onEnd(value) ?? [];
  }

  /** Runs to the start of the task's next step. A step is `open` until it has made its call. */
  *run(task, open) {
    while (task.request.kind !== 'cut' && (open || task.atomic > 0 || !opensStep(task.request))) {
      const { request } = task;
      const answer = yield* this.serve(task, request);
      if (task.waits || this.tasks.get(task.name) !== task || task.request !== request) return;
      if (request.kind === 'end' || (!request.timing && ['call', 'until'].includes(request.kind))) open = false;
      if (!(yield* this.advance(task, answer))) return;
    }
  }

  *serve(task, request) {
    switch (request.kind) {
      case 'call': {
        const response = yield { ...request, task: task.name, shown: this.shown };
        task.past.push(keyOf(response));
        task.waits = response === NO_ANSWER;
        return copyOf(response);
      }
      case 'choose': {
        const index = yield request;
        task.past.push(index);
        return request.options[index];
      }
      case 'until':
        if (!request.condition()) yield { kind: 'impossible' };
        task.past.push('waited');
        return;
      case 'crash':
        return yield { ...request, shown: this.shown };
      case 'begin':
        task.atomic++;
        return;
      case 'end':
        task.atomic--;
        task.past.push('atomic');
        return;
      case 'label':
        task.label = request.name;
        return;
      case 'expose':
        this.shown = { ...this.shown, exposed: { ...this.shown.exposed, ...copyOf(request.fields) } };
        return;
      case 'decide':
        return this.decide(request.value);
      case 'completed':
        this.arrival.completes ||= !this.isServer && !task.serves;
        return;
      case 'id':
        return this.context.id;
      case 'members':
        return this.context.roles[request.role];
      case 'locals':
        this.locals[request.name] ??= request.initial;
        return this.locals[request.name];
      case 'variables':
        this.variables = request.read;
        return;
      case 'place':
        task.past = [keyOf(request.values)];
        return;
      case 'past':
        task.past = [...(request.past ?? task.past)];
        return [...task.past];
      case 'idle':
        task.idle += request.change;
        return;
      case 'spawn': {
        const handle = { done: false, result: undefined };
        yield* this.start(
          task.serves ? `${task.name}/${request.name}` : request.name,
          request.code,
          (result) => void Object.assign(handle, { done: true, result }),
          handle,
          task.serves || request.serves,
        );
        return handle;
      }
      case 'abandon':
        for (const other of this.tasks.values()) if (other.handle === request.handle) this.drop(other.name);
        return;
      default:
        return yield* this.fork(task, request);
    }
  }

  /** `parallel` and `race`. The task goes on within the step that ends them. */
  *fork(task, request) {
    const { kind, codes } = request;
    const results = Array.isArray(codes) ? codes.map(() => undefined) : mapValues(codes, () => undefined);
    const keys = Object.keys(codes);
    let left = keys.length;
    task.waits = true;
    task.children = keys.map((key) => `${task.name}/${key}`);
    for (const [index, key] of keys.entries()) {
      if (task.request !== request) return;
      yield* this.start(
        task.children[index],
        codes[key],
        (result) => {
          results[key] = result;
          task.past = [...task.past.slice(0, 1), keyOf(results)];
          if (kind === 'parallel' && --left > 0) return;
          for (const child of task.children.splice(0)) this.drop(child);
          task.waits = false;
          return this.resume(task, kind === 'race' ? result : results, false);
        },
        undefined,
        task.serves,
      );
    }
  }
}

function* automatonCode({ initial, pending, next, at }, context) {
  let state = initial(context);
  yield* note.variables(() => state);
  for (;;) {
    yield* label(at?.(state));
    const action = pending(state);
    if (!action.request) return action.output;
    yield* note.place();
    state = next(state, yield* action);
  }
}

/** The first point of a process. A generator cannot be copied, so a point is reached again by its answers. */
export function firstPoint(spec, process, input, autostarts = []) {
  const own = spec.members?.[process] ?? spec;
  function* code() {
    const context = { input: copyOf(input), ...contextOf(spec, process) };
    for (const serve of autostarts) yield* serve();
    return yield* own.automaton ? automatonCode(own.automaton, context) : own.process(context);
  }
  const replay = (answers) => {
    const life = new Process(contextOf(spec, process), own.server).live(code);
    for (const answer of answers) life.next(answer);
    return life;
  };
  const locals = new Map();
  const pointAfter = (answers, life) => {
    const request = life.next(answers.at(-1)).value;
    const known = new Map();
    let unused = life;
    const next = (answer) => {
      const key = keyOf(answer);
      if (!known.has(key)) {
        known.set(key, pointAfter([...answers, answer], unused ?? replay(answers)));
        unused = undefined;
      }
      return known.get(key);
    };
    if (request.kind === 'rest') {
      const key = request.local.key ?? keyOf(answers);
      if (!locals.has(key)) locals.set(key, { ...request.local, key, next });
      request.local = locals.get(key);
    }
    return { request, next };
  };
  return pointAfter([undefined], replay([]));
}
