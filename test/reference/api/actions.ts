/** What a process can do. Each yields requests to the scheduler of ../processes.ts. */

import { subsets } from '../values.js';

export const action = (request) => ({
  request,
  *[Symbol.iterator]() {
    return yield request;
  },
});

export const choose = (options) => action({ kind: 'choose', options: [...options] });
export const chooseFairly = (name, options, owed = options) =>
  action({ kind: 'choose', options: [...options], name, owed });
export const label = (name) => action({ kind: 'label', name });
export const expose = (fields) => action({ kind: 'expose', fields });
export const decide = (value) => action({ kind: 'decide', value });
export const completed = () => action({ kind: 'completed' });
export const cut = (reason) => action({ kind: 'cut', reason });
export const crash = () => action({ kind: 'crash' });
export const processId = () => action({ kind: 'id' });
export const until = (condition) => action({ kind: 'until', condition });
export const withNextStep = ({ request }) => action({ ...request, timing: 'next' });
export const withLastStep = ({ request }) => action({ ...request, timing: 'last' });
export const spawn = (name, code) => action({ kind: 'spawn', name, code });
export const abandon = (handle) => action({ kind: 'abandon', handle });
export const parallel = (codes) => action({ kind: 'parallel', codes });
export const race = (codes) => action({ kind: 'race', codes });

export function* atomically(code) {
  yield { kind: 'begin' };
  try {
    return yield* code();
  } finally {
    yield { kind: 'end' };
  }
}

export function* idle(wait) {
  yield { kind: 'idle', change: 1 };
  const result = yield* typeof wait === 'function' ? wait() : wait;
  yield { kind: 'idle', change: -1 };
  return result;
}

/** Each call is a task that may outlive the wait. A process may use it once. */
export function* quorum(objects, count, question) {
  const answers = yield { kind: 'locals', name: 'quorum', initial: objects.map(() => []) };
  for (const [index, object] of objects.entries()) {
    yield* spawn(`call${index}`, function* () {
      answers[index].push(yield* question(object));
    });
  }
  yield* until(() => answers.flat().length >= count);
  return yield* choose(subsets(answers.flat()).filter(({ length }) => length === count));
}

/**
 * The reference cannot look into a generator, so it tells local states apart by their whole history. Code that loops
 * gives it notes instead. `variables` says how to read all that the tasks share, and `place` says that a task's
 * own past comes down to these values. `past` gives that past, or puts back one that it gave.
 */
export const note = {
  variables: (read) => action({ kind: 'variables', read }),
  place: (...values) => action({ kind: 'place', values }),
  past: (past?) => action({ kind: 'past', past }),
};
