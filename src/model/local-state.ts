/** The core's view of a process: a deterministic automaton, given by its states. */
import type { Chance } from './chance.js';
import type { Failure, Json, Source } from './run.js';
import type { Call } from './shared.js';
import { type Encoded, encode } from './value.js';

/** One way to go on from a choice. */
export interface Option {
  /** What a trace shows as chosen. */
  readonly shown?: Json;
  /** The task of the process that this lets run. Fairness is owed to each task. */
  readonly task?: string;
  /** No fair scheduler has to take it. */
  readonly optional?: boolean;
  /** From `dutyToPick`, if the choice is fair to it. */
  readonly duty?: Encoded;
  /** Set if a coin picks among the options. */
  readonly chance?: Chance;
}

const PICK = Symbol.for('pick');
const PICK_PREFIX = encode([PICK]).slice(0, -1);

export function dutyToPick(name: string, option: unknown): Encoded {
  return encode([PICK, name, option]);
}

/** The `duty` of an outcome that is owed as a fair choice is. */
export function owedIfOffered(name: string): unknown {
  return [PICK, name];
}

/** A fair choice is owed only to steps that are taken. If it could be enabled, it would make a process take them. */
export function canBeEnabled(duty: Encoded): boolean {
  return !duty.startsWith(PICK_PREFIX);
}

export type Pending =
  /** It is `atomic` inside `atomically`. */
  | ({ readonly kind: 'call'; readonly atomic?: boolean } & Call)
  /** Answered with the index of an option. With none, the process is blocked. */
  | { readonly kind: 'choice'; readonly options: readonly Option[]; readonly atCut?: boolean }
  /** It takes no more steps: it has returned, reached a cut or crashed. */
  | { readonly kind: 'end' };

/** Why a state can only be told from others by its history, which keeps it from merging with them. */
export interface Unmerged {
  readonly reason: string;
  readonly source: Source | undefined;
  /** For how many steps this has been so. */
  readonly steps: number;
}

/** A call that a task of the process is about to make, or waits on. */
export interface Waiting {
  readonly task: string;
  /** None if it waits for a condition. */
  readonly call?: Call;
  readonly source?: Source;
}

/** What happened on the way into a state. It belongs to the step, so it is no part of the key. */
export interface Arrival {
  /** The process completed an operation. */
  readonly completes?: boolean;
  /** The tasks that it gave up, to which no fairness is owed any more. */
  readonly abandoned?: readonly string[];
  /** It asks to crash here. */
  readonly crashes?: boolean;
}

export interface LocalState {
  /** Two states of one process that have equal keys and inputs have equal futures. */
  readonly key: string;
  readonly pending: Pending;
  /** Whether a step ends here. If not, `pending` is part of the step under way, and no configuration holds this. */
  readonly resting: boolean;
  /** Its output, once it has one. It may still take steps, to help others. */
  readonly output?: Encoded;
  /** Another output that it has given after a restart. */
  readonly revised?: Encoded;
  /** The reason, if it or one of its tasks has reached a cut. */
  readonly cut?: string;
  /** Set if that cut is a failed `assert`. Only whether it is set is part of the key. */
  readonly failure?: Failure;
  /** Unset for a correct process. Progress is owed to no other. */
  readonly role?: 'crashed' | 'byzantine' | 'environment';
  readonly at?: string;
  /** Whether it has said that it may stay here for ever. */
  readonly idle?: boolean;
  /** The fields that it has shown to properties. */
  readonly exposed?: Encoded;
  readonly source?: Source;
  readonly arrival?: Arrival;
  readonly unmerged?: Unmerged;
  resume(response: Encoded): LocalState;
  /** For traces. */
  waiting(): Waiting[];
  /** The live variables, for traces. */
  locals(): Record<string, Json>;
}

/** While it is on, `resume` may go on from any state that has the same key. That is faster, and hides a wrong key. */
export const trust = { inKeys: false };

export function trustingKeys<T>(code: () => T): T {
  const outer = trust.inKeys;
  trust.inKeys = true;
  try {
    return code();
  } finally {
    trust.inKeys = outer;
  }
}

/** Whether the process is correct, and has no output yet. Once false, that stays so. */
export function isUnfinished({ output, role }: LocalState): boolean {
  return output === undefined && role === undefined;
}

/** Whether a run that leaves the process like this for ever fails to make progress. */
export function isBusy(state: LocalState): boolean {
  return isUnfinished(state) && !state.idle;
}

/** The two answers to the choice that a process has `atCut`, where cuts may be passed. */
export const [STOP_AT_CUT, PAST_CUT] = ['0', '1'];

/** The name of the task that a process starts with. */
export const MAIN_TASK = '';

/** An operation that gives this as its response never answers: the task that called it waits for ever. */
export const NO_ANSWER: unique symbol = Symbol.for('no answer');
export const ENCODED_NO_ANSWER = encode(NO_ANSWER);

/** How many accesses and choices one step can hold. */
export const MAX_STEP_LENGTH = 1000;

export const ENDLESS_STEP = `A local loop made ${MAX_STEP_LENGTH} choices or ghost calls and never ended its step.`;
