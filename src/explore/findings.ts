/** What a search has found, gathered from the reports of its threads. */
import type { BivalentError } from '../model/errors.js';
import type { Unmerged } from '../model/local-state.js';
import { DEADLOCK_FREE } from '../model/property.js';
import type { Run } from '../model/run.js';
import type { Report, Sightings } from './engine.js';

export interface Findings {
  transitions: number;
  /** The steps that partial-order reduction left out. */
  postponed: number;
  /** The first level at which a configuration settles each watched property, or is a deadlock. */
  readonly settled: Map<string, number>;
  /** The properties that earlier passes of a reduced search have settled. */
  readonly earlier: Set<string>;
  /** The properties that a look at the first levels has found violated. A limit may have kept it from giving the run. */
  readonly refuted: Map<string, Run | undefined>;
  /** Whether a process is blocked in some configuration. */
  blocked: boolean;
  /** Whether some step has a task or a duty of its own. */
  tasks: boolean;
  readonly bounds: Set<string>;
  readonly unmerged: Map<string, Unmerged>;
  readonly sightings: Sightings<Set<string>>;
  /** A mistake in the protocol, and the level at which it showed. */
  error?: { readonly error: BivalentError; readonly level: number };
}

type Found = Pick<Report, 'blocked' | 'tasks' | 'bounds' | 'unmerged' | 'sightings'>;

/** As a checkpoint stores them. */
export type SavedFindings = Found &
  Pick<Findings, 'transitions' | 'postponed'> & {
    settled: [string, number][];
    earlier: string[];
    refuted: [string, Run | undefined][];
  };

export function noFindings(): Findings {
  const sightings = {
    lines: new Set<string>(),
    outputs: new Set<string>(),
    labels: new Set<string>(),
    faults: new Set<string>(),
    signs: new Set<string>(),
  };
  return {
    transitions: 0,
    postponed: 0,
    settled: new Map(),
    earlier: new Set(),
    refuted: new Map(),
    blocked: false,
    tasks: false,
    bounds: new Set(),
    unmerged: new Map(),
    sightings,
  };
}

function add(findings: Findings, { blocked, tasks, bounds, unmerged, sightings }: Found): void {
  findings.blocked ||= blocked;
  findings.tasks ||= tasks;
  for (const bound of bounds) findings.bounds.add(bound);
  for (const one of unmerged) findings.unmerged.set(JSON.stringify([one.source, one.reason]), one);
  for (const kind of ['lines', 'outputs', 'labels', 'faults', 'signs'] as const) {
    // A checkpoint of 0.1.0 has no signs.
    for (const one of sightings[kind] ?? []) findings.sightings[kind].add(one);
  }
}

export function record(findings: Findings, report: Report, level: number): void {
  for (const name of report.deadlock ? [...report.settled, DEADLOCK_FREE] : report.settled) {
    if (!findings.settled.has(name)) findings.settled.set(name, level);
  }
  add(findings, report);
}

export function saveFindings({
  settled,
  earlier,
  refuted,
  bounds,
  unmerged,
  sightings,
  error: _,
  ...counts
}: Findings): SavedFindings {
  const seen = {
    lines: [...sightings.lines],
    outputs: [...sightings.outputs],
    labels: [...sightings.labels],
    faults: [...sightings.faults],
    signs: [...sightings.signs],
  };
  return {
    ...counts,
    settled: [...settled],
    earlier: [...earlier],
    refuted: [...refuted].filter(([, run]) => run),
    bounds: [...bounds],
    unmerged: [...unmerged.values()],
    sightings: seen,
  };
}

export function restoreFindings(saved: SavedFindings): Findings {
  const findings = {
    ...noFindings(),
    transitions: saved.transitions,
    postponed: saved.postponed,
    settled: new Map(saved.settled),
    earlier: new Set(saved.earlier),
    refuted: new Map(saved.refuted),
  };
  add(findings, saved);
  return findings;
}
