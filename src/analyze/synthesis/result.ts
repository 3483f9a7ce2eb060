/** What `synthesize` takes and returns. */
import type { Limits, Stop } from '../../explore/limits.js';
import type { Json } from '../../model/run.js';
import type { CheckResult } from '../result.js';

/** Some objects of one type, in one initial state. */
export interface SynthesisObject {
  /** A built-in name such as `test-and-set`, or `FILE#EXPORT`. */
  readonly type: string;
  /** How many. One by default. */
  readonly count?: number;
  /** In place of the type's own initial state, such as `[0]` for a queue that holds one item. */
  readonly initial?: unknown;
}

/** Or `FILE#EXPORT`. */
export type SynthesisTask = 'consensus' | 'set-agreement' | (string & {});

/** How far `synthesize` has got. */
export interface SynthesisProgress {
  /** The bound that is being tried. Each smaller one has been refuted. */
  readonly steps: number;
  /** How many protocols the solver has proposed for it. */
  readonly candidates: number;
}

/** The options of `synthesize`. */
export interface SynthesizeOptions extends Omit<Limits, 'maxStates'> {
  /** The shared objects. A name alone stands for one object. */
  readonly objects: readonly (string | SynthesisObject)[];
  readonly processes: number;
  /** The most operations that one process may apply. */
  readonly steps: number;
  /** `consensus` by default. */
  readonly task?: SynthesisTask;
  /** For `set-agreement`: how many decisions may differ. */
  readonly k?: number;
  /** How many different inputs there are, counted from 0. By default, one more than may be decided. */
  readonly values?: number;
  /** What may be written to a `register`, which starts with the first of them. By default 0, 1 and 2. */
  readonly registerValues?: readonly unknown[];
  /** Whether all processes must run the same code, without ids. */
  readonly anonymous?: boolean;
  /** A file to save the protocol to, if one is found. */
  readonly out?: string;
  readonly onProgress?: (progress: SynthesisProgress) => void;
}

/** Everything that limits the protocols searched. */
export interface SynthesisBounds {
  task: SynthesisTask;
  /** 1, unless the task is set agreement. */
  k: number;
  /** The possible inputs. Those of a task from a file are in `own`, and these are their places there. */
  values: number[];
  own?: { values: Json[]; outputs: Json[] };
  processes: number;
  steps: number;
  anonymous: boolean;
  objects: { type: string; count: number; initial: Json; invocations: [operation: string, ...args: Json[]][] }[];
}

/** The protocol that `synthesize` has found. */
export interface SynthesizedProtocol {
  /** The most steps that a process takes. No protocol within the other bounds needs fewer. */
  steps: number;
  /** The text of the protocol file. */
  source: string;
  /** Where it was saved. */
  file?: string;
  /** What `check` says of it. Every property holds. */
  check: CheckResult;
}

/** What `synthesize` returns. */
export interface SynthesisResult {
  format: 1;
  /** `none`: no deterministic wait-free protocol exists within the bounds. `unknown`: the search stopped early. */
  verdict: 'found' | 'none' | 'unknown';
  bounds: SynthesisBounds;
  /** The largest number of steps with which no protocol exists, as far as the search got. */
  refutedSteps: number | null;
  protocol?: SynthesizedProtocol;
  stopped?: Stop;
}
