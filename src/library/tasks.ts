/** Several tasks in one process, and steps that hold several accesses. */
import { Action, type Steps, until } from '../model/action.js';
import { protocolError } from '../model/errors.js';

/** Code for a task: a generator function, or a function that returns a call. */
export type Code<Result> = () => Steps<Result> | Action<Result>;

/** A task that `spawn` has started. */
export interface Spawned<Result> {
  readonly name: string;
  done: boolean;
  /** What it returned, once it is done. */
  result: Result | undefined;
}

function* perform<Result>(code: Code<Result>, task: Spawned<Result>): Steps {
  task.result = yield* code();
  task.done = true;
}

/**
 * Starts a task beside the caller. The tasks of a process share its variables, their steps interleave, and each is
 * treated fairly. A task goes on after the process has returned. No two running tasks may have one name.
 */
export function* spawn<Result>(name: string, code: Code<Result>): Steps<Spawned<Result>> {
  if (typeof name !== 'string' || name === '' || typeof code !== 'function') {
    throw protocolError('A task needs a name and a function, as in spawn("listen", function* () { ... }).');
  }
  const task = { name, done: false, result: undefined as Result | undefined };
  task.name = yield* new Action<string>({ kind: 'spawn', name, generator: perform(code, task) });
  return task;
}

/** Drops a task wherever it stands, with the tasks of any `race` or `parallel` that it is in. It takes no step. */
export function* abandon(task: Spawned<unknown>): Steps {
  if (!task.done) yield* new Action({ kind: 'abandon', name: task.name });
}

function* spawnAll<Result>(codes: Readonly<Record<string, Code<Result>>> | readonly Code<Result>[]) {
  const parent = yield* new Action<string>({ kind: 'task-name' });
  const tasks: Spawned<Result>[] = [];
  for (const [name, code] of Object.entries(codes)) tasks.push(yield* spawn(`${parent}/${name}`, code));
  return tasks;
}

/** Runs tasks side by side until one returns, abandons the others, and gives that one's result. */
export function* race<Result>(codes: Readonly<Record<string, Code<Result>>> | readonly Code<Result>[]): Steps<Result> {
  const tasks = yield* spawnAll(codes);
  yield* new Action({ kind: 'join', condition: () => tasks.some(({ done }) => done) });
  const winner = tasks.find(({ done }) => done) as Spawned<Result>;
  for (const task of tasks) yield* abandon(task);
  return winner.result as Result;
}

/** Runs tasks side by side until all have returned, and gives their results. */
export function* parallel<Result>(
  codes: Readonly<Record<string, Code<Result>>> | readonly Code<Result>[],
): Steps<Result[]> {
  const tasks = yield* spawnAll(codes);
  yield* new Action({ kind: 'join', condition: () => tasks.every(({ done }) => done) });
  return tasks.map(({ result }) => result as Result);
}

/**
 * Performs a call or some code in which the task may stay for ever, as a server does that waits for work. While all its
 * tasks are there, a process is not deadlocked, and is owed no progress.
 */
export function* idle<Result>(code: Code<Result> | Steps<Result> | Action<Result>): Steps<Result> {
  if (typeof code !== 'function' && typeof code?.[Symbol.iterator] !== 'function') {
    throw protocolError('idle() takes the wait itself, as in yield* idle(jobs.take()), or a generator function.');
  }
  yield* new Action({ kind: 'idle', depth: 1 });
  try {
    return yield* typeof code === 'function' ? code() : code;
  } finally {
    yield* new Action({ kind: 'idle', depth: -1 });
  }
}

const always = () => true;

/** Does all of `code` in one step. A way through it on which a call blocks, or an `until` fails, is not taken. */
export function* atomically<Result>(code: Code<Result>): Steps<Result> {
  yield* new Action({ kind: 'atomic', depth: 1 });
  try {
    // Or else the code up to its first call would run in the step before, and miss what other tasks do meanwhile.
    yield* until(always);
    return yield* code();
  } finally {
    yield* new Action({ kind: 'atomic', depth: -1 });
  }
}
