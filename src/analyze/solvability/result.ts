import type { Json, Run } from '../../model/run.js';
import type { CheckResult, SearchResult } from '../result.js';

/** A run, and where it leaves the processes. */
export interface ViewedRun {
  /** Those that have returned, each with its view. */
  views: { process: number; view: Json }[];
  run: Run;
  /** In a chain: a process of this run, and one of the next that a rule cannot tell from it. */
  alike?: [number, number];
}

export interface RuleRow {
  /** A process, the id or the role that several share, or `any`. */
  who: string;
  view: Json;
  decision: Json;
}

/** The part of the protocol complex that a page draws. */
export interface Complex {
  /** A `decision` is the rule's, or else the only one that the task leaves. */
  vertices: { process: number; view: Json; decision?: Json }[];
  /** A facet is `marked` if it is one of the `runs` of the result. */
  facets: { vertices: number[]; run: Run; marked?: true }[];
  /** How many input vectors are left out for their size. */
  omitted: number;
}

/** What `solvable` returns. */
export interface SolvableResult extends SearchResult {
  /** `unknown`: what was searched has a rule, but a cut or a limit has left something out. */
  verdict: 'solvable' | 'unsolvable' | 'unknown';
  task: { properties: string[]; outputs: Json[] };
  /** Whether processes know who they are. */
  ids: 'unique' | 'shared' | 'none';
  states: number;
  /** The vertices of the protocol complex, and its largest simplices. */
  views: number;
  facets: number;
  /** If it is solvable: the rule, what `check` says of it, and where it was saved. */
  rule?: RuleRow[];
  check?: CheckResult;
  file?: string;
  /** If it is unsolvable: runs that no rule serves. In a `chain`, each must decide as the next. */
  reason?: 'chain' | 'core';
  runs?: ViewedRun[];
  /** On request. */
  complex?: Complex;
}
