/** A run as results store it: plain JSON, with real process ids. */

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** A line of the protocol. `file` is relative to the folder of the protocol's file. */
export interface Source {
  file: string;
  line: number;
}

export interface Invocation {
  object: string;
  operation: string;
  args: Json[];
}

/** A call on a base object, with what came of it. */
export interface Access extends Invocation {
  response: Json;
  /** The object's state afterwards, if it changed. */
  state?: Json;
  /** How the object misbehaved, if it did. */
  fault?: string;
  /** If a coin picked this outcome: its chance, as in `1/3`. */
  chance?: string;
  /** Set for a write that has gone into its process's store buffer, and for a read that was answered from there. */
  buffered?: 'write' | 'read';
  /** Set for a write that leaves a store buffer and reaches memory: the process that issued it, as a caller. */
  landsFrom?: { $: 'caller'; value: number };
}

/** The nodes that can be reached, by name, each with the states of its fields. */
export interface HeapContents {
  nodes: Record<string, Record<string, Json>>;
  freed: string[];
}

/** An `assert` that has failed. */
export interface Failure {
  message?: string;
  source?: Source;
}

/** Where a process stands between two steps. */
export interface Standing {
  /** What `choose` gave on the way there. */
  choices?: Json[];
  /** Present if a coin made one of the `choices`: the chance of each, or `null` where the adversary made it. */
  chances?: (string | null)[];
  at?: string;
  /** Present once the process has returned or decided. */
  output?: Json;
  /** Present once the process has restarted and given another output. */
  revised?: Json;
  /** The reason, once the process has reached a `cut`. */
  cut?: string;
  /** Present once an `assert` has failed in the process. */
  failure?: Failure;
  /** The fields that it has set with `expose`. */
  exposed?: Record<string, Json>;
  /** Present once the process has crashed, or from the start if it is Byzantine. */
  faulty?: 'crashed' | 'byzantine';
  /** Its live variables. */
  locals?: Record<string, Json>;
}

/** One end of a call on an observed object. */
export interface CallEvent extends Invocation {
  event: 'invoke' | 'respond';
  response?: Json;
}

/** The main call of a step, or an entry of its `also`, `history` or `choices`. */
export type StepPart = 'call' | 'also' | 'history' | 'choice';

/** A step that calls no object has `''` as its object, and `crash`, `restart`, `fence` or `continue` as its operation. */
export interface Step extends Access, Standing {
  /** `null` for a step that an object takes by itself. */
  process: number | null;
  /** Set if the process restarts at the end of it. */
  restarts?: true;
  /** The task that takes it, unless that is the main one. */
  task?: string;
  /** The calls on observed objects that begin or end with it. */
  history?: CallEvent[];
  source?: Source;
  /** Further accesses that belong to the same step. */
  also?: Access[];
  /** Its calls, as `object.operation`, for which a `response` of `null` is an answer and not the lack of one. */
  answering?: string[];
  /**
   * Present if a choice is followed by a call, or the main call is not the first: the order of its parts. Each stands
   * for the next one of its kind.
   */
  order?: StepPart[];
  /** Present if the protocol has a heap: what is in it afterwards. */
  heap?: HeapContents;
}

/** A call that a process has yet to make. A wait for a condition has `''` as its object. */
export interface PendingCall extends Invocation {
  process: number;
  task?: string;
  source?: Source;
}

/** A step between two configurations of a trap. They count from 0, which is where the run's `steps` end. */
export interface TrapStep {
  from: number;
  to: number;
  step: Step;
}

/** A counterexample or a witness. */
export interface Run {
  /** What each process is called, as in `acceptor1`. Present if the protocol has roles. */
  names?: string[];
  /** One input for each process; `null` where the protocol has none. */
  inputs: Json[];
  /** Each process before its first step. */
  start: Standing[];
  /** The initial state of each object that the steps touch, or that is `undetermined`. */
  objects: Record<string, Json>;
  /** The objects that have several initial states. */
  undetermined?: string[];
  heap?: HeapContents;
  steps: Step[];
  /** Steps that follow `steps` and repeat for ever. */
  cycle: Step[];
  /** Where a coin could lead out of the `cycle`: steps among which the run can stay, whatever the coins say. */
  trap?: TrapStep[];
  /** Ways to go on after `steps`, of which no one linearization of `steps` serves all. Some may begin alike. */
  futures?: Step[][];
  /** The calls that cannot proceed at the end of the run. */
  blocked?: PendingCall[];
  /** In an endless run: the processes that count as crashed because they take no more steps. */
  stopped?: number[];
  /** Set if the run breaks a liveness property by staying as it ends, with no cycle. */
  stays?: true;
}
