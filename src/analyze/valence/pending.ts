/** What can happen next in a configuration: a step of each task of each process, a crash, or an object's own step. */
import { usageError } from '../../model/errors.js';
import { mentionsNode } from '../../model/facade.js';
import type { LocalState } from '../../model/local-state.js';
import { type Configuration, type Move, movesOf, taskOf } from '../../model/semantics.js';
import type { Call } from '../../model/shared.js';
import { compact, describeMove, describeWaiting } from '../describe.js';
import type { PendingStep } from './result.js';

/** One pending step. Its moves are the ways in which it can go. */
export interface Candidate {
  readonly call: Omit<PendingStep, 'outcomes'>;
  movesFrom(configuration: Configuration): Move[];
}

const calls = new WeakMap<LocalState, readonly Call[]>();

/** The calls that the tasks of a process are poised to make. Finding them replays the process, so they are kept. */
export function callsOf(local: LocalState): readonly Call[] {
  const found = calls.get(local) ?? local.waiting().flatMap(({ call }) => call ?? []);
  calls.set(local, found);
  return found;
}

export function onOneObject(poised: readonly Call[]): boolean {
  // Each process has its own numbers for nodes, so two names say nothing.
  if (poised.some(({ object }) => mentionsNode(object.name)))
    throw usageError('Valence cannot be combined with a heap whose nodes are called in a critical configuration.');
  return new Set(poised.map(({ object }) => object)).size === 1;
}

/** A call without what varies between like configurations: `prefer[].write`. */
export function operationName(object: string, operation: string): string {
  return object === '' ? operation : `${object.replace(/\[\d+\]/g, '[]')}.${operation}`;
}

/** Equal for the moves of one process that are outcomes of one step. */
function stepKey(move: Move): string {
  const { role } = move.after.locals[move.process];
  const [first] = move.events;
  if (role === 'byzantine' && 'choice' in first) return `call ${first.choice}`;
  const crashesAtOnce = role === 'crashed' && describeMove(move).object === '';
  return crashesAtOnce ? 'crash' : `task ${taskOf(move)}`;
}

export function candidatesOf(configuration: Configuration): Candidate[] {
  return configuration.locals.flatMap((local, process) => {
    const described = describeWaiting(configuration, process);
    const found = new Map<string, Candidate['call']>(
      local.waiting().map(({ task }, k) => [`task ${task}`, described[k]]),
    );
    for (const move of movesOf(configuration, process)) {
      if (found.has(stepKey(move))) continue;
      const { process: taker, task, object, operation, args } = describeMove(move);
      found.set(stepKey(move), compact({ process: taker, task, object, operation, args }));
    }
    return Array.from(found, ([key, call]) => ({
      call,
      movesFrom: (from: Configuration) => [...movesOf(from, process)].filter((move) => stepKey(move) === key),
    }));
  });
}
