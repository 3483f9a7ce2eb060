/**
 * A generator goes on in one way for free, and in each other way by replaying its whole past. So in a long run each
 * process tries its steps from the first state that had its key, and remembers them. Beside that it takes the steps of
 * the run itself, which must lead to the same states.
 */
import { ownFields } from '../model/environment.js';
import type { LocalState } from '../model/local-state.js';
import type { Configuration, Move } from '../model/semantics.js';
import type { Encoded } from '../model/value.js';

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function remembered(state: LocalState): LocalState {
  const successors = new Map<Encoded, LocalState>();
  return {
    ...ownFields(state),
    arrival: state.arrival,
    waiting: once(() => state.waiting()),
    locals: once(() => state.locals()),
    resume(response) {
      if (!successors.has(response)) successors.set(response, remembered(state.resume(response)));
      return successors.get(response) as LocalState;
    },
  };
}

export class Folding {
  /** Where the run stands, in the states that steps are tried from. */
  configuration: Configuration;
  private readonly firsts: Map<string, LocalState>[];
  /** For each process that has come back to a key: its state by its whole past. */
  private readonly actual: (LocalState | undefined)[] = [];

  constructor(from: Configuration) {
    this.configuration = { ...from, locals: from.locals.map(remembered) };
    this.firsts = from.locals.map(() => new Map());
  }

  /** Takes a move from `configuration`, and tells whether the process itself agrees with it. */
  take({ process, events, after }: Move): boolean {
    const reached = after.locals[process];
    let actual = this.actual[process];
    for (const event of events) {
      if (!actual || !event.local) continue;
      if (actual.pending.kind !== event.local.pending.kind) return false;
      actual = actual.resume('choice' in event ? `${event.choice}` : event.transition.response);
    }
    const first = this.firsts[process].get(reached.key) ?? reached;
    this.firsts[process].set(reached.key, first);
    this.actual[process] = actual ?? (first === reached ? undefined : reached);
    this.configuration = { ...after, locals: after.locals.with(process, first) };
    return !actual || actual.key === reached.key;
  }
}
