/** One thread's share of a search: its tables, and the loop that claims and expands configurations. */
import { readingOf, signsSeen } from '../model/assumptions.js';
import { BivalentError, type ErrorCode } from '../model/errors.js';
import type { Unmerged } from '../model/local-state.js';
import { isStateProperty, type StateProperty } from '../model/property.js';
import type { Source } from '../model/run.js';
import type { System } from '../model/system.js';
import { BatchExpander, type Filter, type LoopOptions } from './batch-expander.js';
import { Expander, isDeadlock, SOME_BLOCKED } from './expander.js';
import { AmpleSets } from './reduction/ample-sets.js';
import { isDoubtful } from './reduction/doubts.js';
import type { Forecast } from './reduction/forecast.js';
import { isSampled, type Sample } from './reduction/sample.js';
import type { Mending } from './reduction/stages.js';
import { Symmetry } from './reduction/symmetry.js';
import { type EdgeMemory, labelsOf, reserveEdges } from './store/edge-store.js';
import { Layout } from './store/layout.js';
import { type Chore, type Hole, isChore, type StateStore, type StoreMemory } from './store/state-store.js';
import { Dictionary } from './tables/dictionary.js';
import { type Interner, type InternerMemory, OutOfRoom } from './tables/interner.js';
import { PropertyTable } from './tables/property-table.js';
import { StepTables } from './tables/step-tables.js';

export type Range = readonly [start: number, end: number];

export type Lack = 'bits' | 'states' | 'names' | 'edges';

export interface EngineOptions extends LoopOptions {
  /** The names of the invariants and "sometimes" properties to evaluate. */
  readonly watched: readonly string[];
}

/** Work that threads share: each claims the next `chunk` indices of `range` until none are left. */
export interface Round {
  /** `inspect` checks configurations without storing their successors, and `judge` without taking a step. */
  readonly job: 'expand' | 'inspect' | 'judge' | Chore;
  readonly range: Range;
  readonly chunk: number;
  /** How many chunks are claimed, whether to stop claiming, and whether to break off the chunks under way. */
  readonly control: Int32Array;
  /** Neighbours meet the same new steps at the same moment, so half of the threads claim from the other end. */
  readonly backwards?: boolean;
}

export const CLAIMED = 0;
export const PAUSED = 1;
export const HALTED = 2;
/** How many chunks are taken from each end. */
const [FRONT, BACK] = [3, 4];
export const CONTROL_BYTES = 20;

function claim({ range, chunk, control, backwards }: Round): Range | undefined {
  const chunks = Math.ceil((range[1] - range[0]) / chunk);
  if (Atomics.add(control, CLAIMED, 1) >= chunks) return undefined;
  const start =
    range[0] + chunk * (backwards ? chunks - 1 - Atomics.add(control, BACK, 1) : Atomics.add(control, FRONT, 1));
  return [start, Math.min(start + chunk, range[1])];
}

/** What nobody has claimed, once the round is over. */
export function restOf({ range, chunk, control }: Round): Range {
  const chunks = Math.ceil((range[1] - range[0]) / chunk);
  const at = (ordinal: number) => Math.min(range[0] + chunk * ordinal, range[1]);
  return [at(control[FRONT]), at(chunks - control[BACK])];
}

/** A round, with the memory that it works on. */
export interface Assignment extends Round {
  readonly store: StoreMemory;
  readonly interner: InternerMemory;
  readonly notebook: InternerMemory;
  readonly edges: EdgeMemory | undefined;
  readonly mode: Mode;
}

/** How one pass of a search treats partial-order reduction. */
export interface Mode {
  /** Tells the passes apart. */
  readonly pass: number;
  readonly learning: boolean;
  /** What to reduce by, if anything. */
  readonly forecast?: Forecast;
  readonly mends?: Mending;
  /** Of the level under way, if not all of it is expanded. */
  readonly sample?: Sample;
}

/** What has been seen: the lines reached, the outputs, the labels, the objects that had a fault, and the signs. */
export type Sightings<Collection> = Record<'lines' | 'outputs' | 'labels' | 'faults' | 'signs', Collection>;

/** What one thread did in a round. */
export interface Report {
  transitions: number;
  /** The steps that partial-order reduction left out. */
  postponed: number;
  lessons: Int32Array;
  /** The watched properties that some configuration settles. */
  settled: string[];
  blocked: boolean;
  deadlock: boolean;
  /** Whether some step has a task or a duty of its own. */
  tasks: boolean;
  /** The cuts and bounds that were reached. */
  bounds: string[];
  unmerged: Unmerged[];
  sightings: Sightings<string[]>;
  /** A chunk that must be done again, once there is more of what it lacked. */
  unfinished?: { range: Range; lacks: Lack };
  /** What ended the chunk `range` before it was done. */
  error?: { code: ErrorCode; message: string; source?: Source; range: Range };
  hole: Hole;
}

export class Engine {
  readonly dictionary: Dictionary;
  readonly layout = new Layout();
  readonly tables: StepTables;
  readonly symmetry: Symmetry | undefined;
  readonly expander: Expander;
  readonly properties: PropertyTable;
  edges: EdgeMemory | undefined;
  mode: Mode = { pass: 0, learning: false };
  private readonly batch: BatchExpander;
  private statuses = 0;

  constructor(
    readonly system: System,
    readonly options: EngineOptions,
    readonly interner: Interner,
    readonly store: StateStore,
  ) {
    const { symmetric, watched } = options;
    this.dictionary = new Dictionary(system, interner);
    this.tables = new StepTables(this.dictionary, symmetric, () => store.count);
    this.symmetry = symmetric ? new Symmetry(this.dictionary, this.layout, this.tables.members) : undefined;
    this.expander = new Expander(this.tables, this.layout, this.symmetry);
    const properties = watched.map((name) => system.properties.find((one) => one.name === name) as StateProperty);
    this.properties = new PropertyTable(properties, this.tables, this.layout, symmetric);
    this.batch = new BatchExpander(this.expander, this.tables, this.layout, this.properties, options, this.symmetry);
  }

  adopt(mode: Mode): void {
    const { pass } = this.mode;
    this.mode = mode;
    if (mode.pass === pass) return;
    const { tables, layout, options, system } = this;
    const transient = system.properties.some(
      (one) => isStateProperty(one) && options.watched.includes(one.name) && !one.lasting,
    );
    tables.lessons = mode.learning ? (tables.lessons ?? []) : undefined;
    this.expander.ample = mode.forecast && new AmpleSets(mode.forecast, tables, layout, options.symmetric, transient);
  }

  /** Works on a round until it is over or paused, or `performance.now()` passes `deadline`. */
  work(round: Round, deadline = Number.POSITIVE_INFINITY): Report {
    const { job, control } = round;
    const outcome: Pick<Report, 'transitions' | 'postponed' | 'unfinished' | 'error'> = {
      transitions: 0,
      postponed: 0,
    };
    while (Atomics.load(control, PAUSED) === 0) {
      const range = claim(round);
      if (!range) break;
      const [start, end] = range;
      try {
        const lacks = isChore(job)
          ? void this.store[job](start, end)
          : job === 'judge'
            ? void this.batch.judge(this.store, start, end)
            : this.expand(start, end, job === 'expand');
        if (lacks) outcome.unfinished = { range, lacks };
        else if (job === 'expand') {
          outcome.transitions += this.batch.transitions;
          outcome.postponed += this.batch.postponed;
        }
      } catch (error) {
        if (error instanceof OutOfRoom) outcome.unfinished = { range, lacks: 'names' };
        else outcome.error = this.describe(error, range);
      }
      if (outcome.unfinished || outcome.error) Atomics.store(control, PAUSED, 1);
      if (performance.now() > deadline) break;
    }
    return {
      ...outcome,
      ...this.takeFindings(),
      lessons: Int32Array.from(this.tables.lessons?.splice(0) ?? []),
      hole: this.store.release(),
    };
  }

  private expand(start: number, end: number, keep: boolean): Lack | undefined {
    const { expander, store, batch, edges } = this;
    expander.tracking = edges !== undefined;
    batch.expand(store, start, end, this.filterUpTo(end));
    if (expander.overflowed) return 'bits';
    this.statuses |= batch.statuses;
    if (!keep) return undefined;
    if (!store.addAll(expander.successors, expander.count, batch.signatures)) return 'states';
    return edges && this.link(edges, start, end);
  }

  private filterUpTo(end: number): Filter | undefined {
    const { mends, sample } = this.mode;
    if (sample) return isSampled(sample, this.dictionary, this.layout);
    return mends && end <= mends.size ? isDoubtful(mends.doubts, this.layout) : undefined;
  }

  private link(edges: EdgeMemory, start: number, end: number): Lack | undefined {
    const { count, labels } = this.expander;
    const { rows } = this.batch;
    const first = reserveEdges(edges, count);
    if (first < 0) return 'edges';
    edges.targets.set(this.store.indices.subarray(0, count), first);
    labelsOf(edges).set(labels.subarray(0, count), first);
    for (let k = 0; k < 2 * (end - start); k += 2) rows[k] += first;
    edges.rows.set(rows.subarray(0, 2 * (end - start)), 2 * start);
    return undefined;
  }

  private describe(error: unknown, range: Range): Report['error'] {
    if (!(error instanceof BivalentError)) throw error;
    this.system.locate(error);
    return { code: error.code, message: error.message, source: error.source, range };
  }

  /** The objects that properties have read, among those whose states the check simplifies. */
  private readings(): string[] {
    const { objects } = this.system.omissions;
    const slots = objects.length > 0 ? [...new Set(this.properties.questions)].filter((slot) => slot > 0) : [];
    const names = slots.map((slot) => this.dictionary.nameOf(slot));
    return objects.filter((name) => names.includes(name)).map(readingOf);
  }

  private takeFindings(): Pick<
    Report,
    'settled' | 'blocked' | 'deadlock' | 'tasks' | 'bounds' | 'unmerged' | 'sightings'
  > {
    const { expander, tables } = this;
    const statuses = [0, 1, 2, 3, 4, 5, 6, 7].filter((status) => (this.statuses >> status) & 1);
    const cuts = Array.from(expander.cuts, (node) => tables.stateAt(node).cut as string);
    const findings = {
      settled: [...this.batch.answers].flatMap((answer) =>
        this.properties.answers[answer].map((k) => this.options.watched[k]),
      ),
      blocked: statuses.some((status) => status & SOME_BLOCKED),
      tasks: !tables.flags.plain,
      deadlock: statuses.some(isDeadlock),
      bounds: [...cuts, ...expander.walker.bounds],
      unmerged: [...tables.unmerged.values()],
      sightings: {
        lines: this.system.takeReachedLines(),
        outputs: [...tables.outputs],
        labels: [...tables.labels],
        faults: [...tables.faults],
        signs: [...signsSeen(this.system.memory), ...this.readings()],
      },
    };
    this.statuses = 0;
    for (const collection of [
      this.batch.answers,
      expander.cuts,
      expander.walker.bounds,
      tables.unmerged,
      tables.outputs,
      tables.labels,
      tables.faults,
    ])
      collection.clear();
    return findings;
  }
}
