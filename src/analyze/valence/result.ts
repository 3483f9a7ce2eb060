/** What `valence` returns, and `--json` prints. */
import type { Json, PendingCall, Run, Step } from '../../model/run.js';
import type { SearchResult } from '../result.js';

/**
 * - `bivalent`: two or more decisions can be reached.
 * - `univalent`: exactly one can.
 * - `nullvalent`: none can.
 * - `undetermined`: fewer than two were found, but a bound or a limit hides part of the future.
 */
export type ValenceKind = 'bivalent' | 'univalent' | 'nullvalent' | 'undetermined';

/** The decisions that a configuration can still reach. */
export interface Valence {
  kind: ValenceKind;
  /** The outputs that some process has given, or gives in some continuation. */
  decisions: Json[];
  /** Whether the whole future is known. If not, there may be more decisions. */
  exact: boolean;
}

export interface InputValence extends Valence {
  inputs: Json[];
}

export interface ValenceCount extends Valence {
  configurations: number;
}

/** What can happen next in a critical configuration: a call, a crash, or a step that an object takes by itself. */
export interface PendingStep extends Omit<PendingCall, 'process'> {
  /** `null` for a step that an object takes by itself. */
  process: number | null;
  /** Each way in which the step can go, with the one decision that remains. Empty if the call is blocked. */
  outcomes: { step: Step; decision: Json }[];
}

/** Two schedules from a critical configuration, with different valences, that leave all objects in the same states. */
export interface Indistinguishable {
  /** Indices into `pending`. */
  schedules: [number[], number[]];
  /** The processes that are in the same state after both. None of them can decide on its own from there. */
  processes: number[];
}

/**
 * Two pending steps that lead to different decisions, by their indices in `pending`. Each relation is about object
 * states, and holds in some outcome.
 */
export interface Conflict {
  steps: [number, number];
  sameObject: boolean;
  /** Whether both orders leave the objects in the same states. */
  commute: boolean;
  /** Those of the two that, taken second, leave the objects as if the other had not been taken. */
  overwrites: number[];
  /** Those of the two after which the other cannot be taken. */
  blocks: number[];
  indistinguishable: Indistinguishable[];
}

/** A bivalent configuration from which every step leads to a univalent one, with a shortest run to it. */
export interface Critical extends Run {
  decisions: Json[];
  pending: PendingStep[];
  /** Whether all calls that correct processes are poised to make are on one object. */
  sameObject: boolean;
  conflicts: Conflict[];
}

/** Critical configurations that have one explanation, apart from process ids, array indices and values. */
export interface Explanation {
  /** The pending calls, as in `prefer[].write`, each once. */
  operations: string[];
  sameObject: boolean;
  /** Indices into `critical`. */
  critical: number[];
}

/** A run in which every configuration is bivalent and no process decides. */
export interface Adversary extends Run {
  /**
   * - `fair-cycle`: it goes on for ever, is fair, and every correct process keeps stepping.
   * - `unfair-cycle`: it goes on for ever, but some process or task is left out. No fair cycle was found.
   * - `longest-run`: no cycle was found, and no such run is longer.
   */
  kind: 'fair-cycle' | 'unfair-cycle' | 'longest-run';
}

export interface GraphNode extends Valence {
  /** Present if the node stands for a whole region: how many configurations that holds. */
  collapsed?: number;
  /** The inputs of a single configuration. */
  inputs?: Json[];
  /** The edge by which a shortest run enters a single configuration. An initial one has none. */
  via?: number;
  /** Whether it is a critical configuration. */
  isCritical?: boolean;
  /** Its index in `critical`, if it is listed there. */
  critical?: number;
}

export interface GraphEdge {
  from: number;
  to: number;
  /** Absent on an edge out of a collapsed region. */
  step?: Step;
}

/** The bivalent configurations one by one, as far as there is room, and one node for each other valence. */
export interface ValenceGraph {
  nodes: GraphNode[];
  edges: GraphEdge[];
  /** For each distance from the start, how many configurations have each entry of `valences`. */
  levels: number[][];
}

/** Under symmetry, each count is of classes of configurations. */
export interface ValenceResult extends SearchResult {
  /** The sum of the next four. */
  configurations: number;
  bivalent: number;
  univalent: number;
  nullvalent: number;
  undetermined: number;
  criticalCount: number;
  /** In how many of the critical configurations `sameObject` is true. */
  criticalOnOneObject: number;
  /** The number of configurations with each valence. */
  valences: ValenceCount[];
  /** The valence of each input vector. */
  initial: InputValence[];
  /** Up to `maxCritical` of the critical configurations, the nearest first. */
  critical: Critical[];
  explanations: Explanation[];
  /** Absent if no configuration is bivalent. */
  adversary?: Adversary;
  /** A shortest run in which two processes decide differently, if there is one. */
  disagreement?: Run;
  /** Present if the option `graph` is set. */
  graph?: ValenceGraph;
}
