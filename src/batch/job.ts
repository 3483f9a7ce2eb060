/** The work that a thread, a process or another machine is given, and what comes back. All of it is plain JSON. */
import type { Coverage } from '../analyze/result.js';
import type { Program } from '../load/program.js';
import type { ParamType } from '../model/params.js';
import type { Encoded } from '../model/value.js';
import type { FaultySet } from '../objects/faults/placement.js';
import type { Analysis, RunError, RunLimits, RunRequest, RunResult } from './row.js';

/** The share of a check that one job explores. */
export interface Part {
  readonly inputs?: readonly Encoded[];
  readonly faulty?: FaultySet;
}

export interface Split extends Pick<Coverage, 'inputVectors' | 'faults'> {
  readonly parts: readonly Part[];
}

/** What each kind of job answers. Even looking at a file runs its code, which may hang, so that is a job too. */
interface Answers extends Record<Analysis, RunResult> {
  /** The params, if the file is a protocol. */
  inspect: { params?: Record<string, ParamType | null> };
  split: Split;
}

export type JobKind = keyof Answers;

export interface Job<Kind extends JobKind = JobKind> {
  readonly kind: Kind;
  readonly name: string;
  /** Absent for a built-in object type. */
  readonly program?: Program;
  readonly request: RunRequest;
  readonly limits: RunLimits;
  readonly part?: Part;
}

export type Answer<Kind extends JobKind = JobKind> = Answers[Kind];

export type Outcome<Kind extends JobKind = JobKind> = { seconds: number } & (
  | { answer: Answer<Kind>; error?: undefined }
  | { answer?: undefined; error: RunError }
);

export interface Listener {
  /** Must keep the outcome before it returns. If it throws, the remaining jobs are given up. */
  finished(index: number, outcome: Outcome<Analysis>): void;
  running(count: number): void;
  notice(message: string): void;
}

/** Runs jobs, here or elsewhere. */
export interface Executor {
  /** Ends when every job has finished, or `close` was called. */
  runAll(jobs: readonly Job<Analysis>[], listener: Listener): Promise<void>;
  close(): Promise<void>;
}

export function failure(code: RunError['code'], message: string, seconds = 0): Outcome<never> {
  return { error: { code, message }, seconds };
}

/** `FILE#EXPORT` as its two halves. */
export function splitTypeName(name: string): [file: string, exportName?: string] {
  const [, file = name, exportName] = /^(.+)#([^#./\\]+)$/.exec(name) ?? [];
  return [file, exportName];
}
