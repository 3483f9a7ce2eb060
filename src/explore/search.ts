/** Breadth-first search, one level at a time. What it finds at a level does not depend on who expanded what. */

import { availableParallelism } from 'node:os';
import { copiesMatter } from '../load/identity.js';
import type { Instance } from '../load/instantiate.js';
import { BivalentError, messageOf } from '../model/errors.js';
import { paramsToJson } from '../model/params.js';
import { showCount } from '../model/show.js';
import { hasSymmetry, type System } from '../model/system.js';
import { sharedInts } from './buffers.js';
import { CheckpointFile, digestOf } from './checkpoint.js';
import { Crew } from './crew.js';
import { MAX_SLOTS } from './dictionary.js';
import { createEdges, MAX_LABELLED_PROCESSES, withRows } from './edge-store.js';
import { Engine, type Range, type Report, type Round } from './engine.js';
import { type Findings, noFindings, record, restoreFindings, type SavedFindings, saveFindings } from './findings.js';
import { Interner, type SavedInterner } from './interner.js';
import type { Plan } from './layout.js';
import { type Limits, type SearchProgress, Watchdog } from './limits.js';
import { MAX_REDUCED_PROCESSES } from './reduction/ample-sets.js';
import { Forecaster } from './reduction/forecast.js';
import { type Reduction, type Stage, Stages, type StepCounts, type Tally } from './reduction/stages.js';
import { Room } from './room.js';
import { initialVectors, packVector } from './starts.js';
import { StateSpace } from './state-space.js';
import { StateStore } from './state-store.js';

export interface SearchOptions extends Limits {
  /** How many threads may search. By default, one for each core. */
  readonly workers?: number;
  /** Whether to treat configurations that only permute interchangeable processes as one. On by default. */
  readonly symmetry?: boolean;
  /** Called several times a second while the search runs. */
  readonly onProgress?: (progress: SearchProgress) => void;
}

export interface CheckpointOptions {
  /** A file to save the search in, and to resume from if it exists. It is removed once the check has its answer. */
  readonly checkpoint?: string;
  /** The seconds between two saves. By default 60. A search that a limit or a signal stops is saved too. */
  readonly checkpointInterval?: number;
}

/** Switches for tests and audits, which drive a search down paths that its size would not. */
export interface Stress {
  /** Start the workers and compile the loops at once. */
  readonly eager?: boolean;
  readonly constantHash?: boolean;
  /** Compile no loop that expands configurations. */
  readonly interpreted?: boolean;
  /** Cross-examine for a fixed number of steps, however slow the machine. */
  readonly unhurried?: boolean;
}

export interface Goal {
  /** The invariants and "sometimes" properties to evaluate. */
  readonly watched: readonly string[];
  /** Allows partial-order reduction, which keeps the watched properties, deadlocks, bounds and mistakes. */
  readonly reduction?: Reduction;
  /** Whether an analysis will go over every edge, so that it pays to record them. */
  readonly edges?: boolean;
  /** Asked after each level. If it says yes, the search ends there. */
  readonly isReached?: (findings: Findings) => boolean;
}

export interface Exploration extends Findings {
  readonly space: StateSpace;
  /** Whether every reachable configuration was expanded. */
  readonly complete: boolean;
  /** Its `stop` says which limit ended the search, if one did. Analyses go on under the same limits. */
  readonly watchdog: Watchdog;
  /** Why the last save failed, if it did. */
  readonly checkpointFailure: string | undefined;
  /** Says so, if it found a checkpoint that it could not go on from. */
  readonly migration: string | undefined;
  /** Whether it was large enough for the generated loops. */
  readonly specialized: boolean;
  discardCheckpoint(): void;
}

const SPECIALIZE_AT = 20_000;
const CHECKPOINT_SECONDS = 60;

/** All that a search needs to go on with the last of `levels`. Step tables are filled again as they are needed. */
interface Snapshot {
  readonly copies: Instance['copies'];
  readonly stage: Stage;
  readonly levels: number[];
  readonly findings: SavedFindings;
  readonly plan: Plan;
  readonly packed: Int32Array;
  readonly names: SavedInterner;
  readonly lessons: readonly Int32Array[];
}

class Search {
  private readonly engine: Engine;
  private readonly watchdog: Watchdog;
  private readonly crew: Crew;
  private readonly room: Room;
  private readonly stages: Stages | undefined;
  private readonly maxStates: number;
  private findings = noFindings();
  private stage: Stage;
  /** Where each level of this pass begins, and where the last one ends. */
  private levels = [0];
  /** The configurations whose edges are recorded. */
  private linked: Range = [0, 0];
  /** Whether the first level is whole, so that the search could go on from `levels`. */
  private resumable = false;
  private readonly checkpoint: CheckpointFile<Snapshot> | undefined;
  private savedAt = 0;
  private checkpointFailure: string | undefined;

  constructor(
    private readonly instance: Instance,
    system: System,
    private readonly goal: Goal,
    private readonly options: SearchOptions & CheckpointOptions & Stress & { readonly por?: boolean },
  ) {
    const { eager = false, workers = availableParallelism() } = options;
    const hashMask = options.constantHash ? 0 : -1;
    const symmetric = options.symmetry !== false && hasSymmetry(system);
    const linking = Boolean(goal.edges) && system.processes <= MAX_LABELLED_PROCESSES;
    const specializeAt = options.interpreted ? Number.POSITIVE_INFINITY : eager ? 0 : SPECIALIZE_AT;
    const setup = { symmetric, linking, watched: goal.watched, specializeAt };
    const store = StateStore.create(hashMask);
    this.engine = new Engine(system, setup, Interner.create(MAX_SLOTS + 1, hashMask), store);
    this.watchdog = new Watchdog(options);
    this.maxStates = options.maxStates ?? Number.POSITIVE_INFINITY;
    const onSlice = (claimed: number) =>
      options.onProgress?.({ states: store.count, depth: this.levels.length - 1, frontier: store.count - claimed });
    this.crew = new Crew(this.engine, this.watchdog, { instance, options: setup }, workers, eager, onSlice);
    this.room = new Room(this.engine, this.crew, this.watchdog, (report) => this.take(report));
    const reduction = system.processes <= MAX_REDUCED_PROCESSES ? goal.reduction : undefined;
    this.stages = reduction && new Stages(new Forecaster(this.engine.dictionary), reduction, eager);
    this.stage = { kind: this.stages ? 'first look' : 'plain' };
    if (options.checkpoint === undefined) return;
    this.checkpoint = new CheckpointFile(options.checkpoint, {
      check: {
        'another protocol, or another text of it': instance.program.digest,
        'other params': paramsToJson(system.params),
        'other inputs or faults': [system.inputs, instance.faulty],
        'other properties': instance.properties,
        'other reductions': [options.symmetry !== false, options.por !== false],
      },
      engine: [digestOf(instance.program.code), goal.watched, symmetric, reduction],
    });
  }

  async run(): Promise<Exploration> {
    const { engine, watchdog } = this;
    let complete = false;
    try {
      if (!(await this.resume())) await this.begin(this.stage);
      for (let outcome = await this.pass(); outcome !== 'ended'; outcome = await this.pass()) {
        const next = this.stages
          ? await watchdog.drive(this.stages.after(this.stage, outcome === 'complete', this.tally))
          : null;
        complete = next === null;
        if (!next) break;
        await this.begin(next);
      }
    } catch (error) {
      if (!(error instanceof BivalentError && error.code === 'limit')) throw error;
      watchdog.stop ??= { reason: 'capacity', message: error.message };
    } finally {
      await this.crew.dismiss();
    }
    if (watchdog.stop && !this.findings.error) this.save();
    const { findings, levels, checkpointFailure, checkpoint } = this;
    const space = new StateSpace(engine, levels, this.linked, !findings.tasks);
    return {
      ...findings,
      space,
      complete,
      watchdog,
      checkpointFailure,
      migration: checkpoint?.migration,
      specialized: space.size >= engine.options.specializeAt,
      discardCheckpoint: () => checkpoint?.remove(),
    };
  }

  private get tally(): Tally {
    const { levels, findings } = this;
    return {
      ...findings,
      size: levels[levels.length - 1],
      depth: levels.length - 2,
      anySettled: findings.settled.size > 0,
    };
  }

  private get overfull(): boolean {
    return this.engine.store.count > this.maxStates;
  }

  private enter(stage: Stage): void {
    const { engine } = this;
    this.stage = stage;
    const forecast = stage.kind === 'reduced' ? stage.forecast : undefined;
    engine.adopt({ pass: engine.mode.pass + 1, learning: stage.kind !== 'plain', forecast });
    if (engine.options.linking) engine.edges = createEdges();
    this.linked = [0, 0];
  }

  /** Starts a pass at the initial configurations. Of earlier ones, the step tables stay. */
  private async begin(stage: Stage): Promise<void> {
    const { engine, watchdog, room } = this;
    this.enter(stage);
    this.findings = { ...this.findings, transitions: 0, postponed: 0, settled: new Map() };
    this.levels = [0];
    this.resumable = false;
    engine.store.clear();
    for (const { vector } of initialVectors(engine)) {
      while (!watchdog.stop) {
        const packed = packVector(engine, vector);
        const added = packed && engine.store.addAll(packed, 1);
        engine.store.close([engine.store.release()]);
        if (added) break;
        await (packed ? room.grow() : room.widen());
      }
      if (watchdog.due) await watchdog.pause();
      if (this.overfull || watchdog.stop) break;
    }
    this.resumable = !this.overfull && !watchdog.stop;
    this.levels.push(Math.min(engine.store.count, this.maxStates));
  }

  private async pass(): Promise<'complete' | 'given up' | 'ended'> {
    const { engine, levels, findings, watchdog } = this;
    while (!watchdog.stop) {
      if (watchdog.elapsed - this.savedAt >= 1000 * (this.options.checkpointInterval ?? CHECKPOINT_SECONDS))
        this.save();
      const level = levels.slice(-2) as [number, number];
      engine.store.advance(level[0]);
      if (engine.edges) engine.edges = withRows(engine.edges, level[1], level[0]);
      const { transitions, postponed } = await this.cover('expand', level);
      if (this.overfull && !findings.error) {
        // The successors are dropped, but the level itself is checked to its end, whoever got how far with it.
        await this.cover('inspect', level);
        watchdog.stop ??= {
          reason: 'max-states',
          message: `it reached the limit of ${showCount(this.maxStates)} states`,
        };
      }
      if (watchdog.stop || findings.error) break;
      findings.transitions += transitions;
      findings.postponed += postponed;
      this.linked = [this.linked[1] === level[0] ? this.linked[0] : level[0], level[1]];
      if (engine.store.count === level[1]) {
        this.resumable = false;
        return 'complete';
      }
      levels.push(engine.store.count);
      if (this.goal.isReached?.(findings)) break;
      if (this.stages?.givesUp(this.stage, this.tally, { transitions, postponed })) {
        this.resumable = false;
        return 'given up';
      }
    }
    return 'ended';
  }

  /** Does `job` for a whole range, making room whenever a thread runs out. */
  private async cover(job: Round['job'], whole: Range): Promise<StepCounts> {
    const { watchdog, findings, room } = this;
    const level = this.levels.length - 2;
    const counts = { transitions: 0, postponed: 0 };
    const todo = [whole];
    for (let range = todo.pop(); range; range = todo.pop()) {
      if (range[0] === range[1]) continue;
      const { reports, rest } = await this.crew.run(job, range);
      for (const report of reports) {
        const { error } = report;
        counts.transitions += report.transitions;
        counts.postponed += report.postponed;
        this.take(report);
        if (error?.code === 'limit') watchdog.stop ??= { reason: 'capacity', message: error.message };
        else if (error) findings.error ??= { error: new BivalentError(error.code, error.message, error), level };
      }
      if (watchdog.stop || findings.error || (job === 'expand' && this.overfull)) break;
      const unfinished = reports.flatMap((report) => report.unfinished ?? []);
      if (unfinished.some(({ lacks }) => lacks === 'bits')) await room.widen();
      if (unfinished.some(({ lacks }) => lacks === 'states')) await room.grow();
      if (unfinished.some(({ lacks }) => lacks === 'edges')) room.growEdges();
      if (unfinished.some(({ lacks }) => lacks === 'names')) this.engine.interner.enlarge();
      if (watchdog.stop) break;
      todo.push(rest, ...unfinished.map(({ range }) => range));
    }
    return counts;
  }

  private take(report: Report): void {
    this.stages?.forecaster.add(report.lessons);
    record(this.findings, report, this.levels.length - 2);
  }

  private save(): void {
    if (!this.checkpoint || !this.resumable) return;
    const { stage, levels, findings, engine } = this;
    const { packed, words } = engine.store.memory;
    try {
      this.checkpoint.write({
        copies: this.instance.copies,
        stage,
        levels,
        findings: saveFindings(findings),
        plan: engine.layout.plan,
        packed: packed.subarray(0, levels[levels.length - 1] * words),
        names: engine.interner.save(),
        lessons: stage.kind === 'plain' ? [] : (this.stages?.forecaster.lessons ?? []),
      });
      this.checkpointFailure = undefined;
    } catch (error) {
      // The search itself is worth more than its checkpoint.
      this.checkpointFailure = `The checkpoint ${this.checkpoint.path} could not be written: ${messageOf(error)}`;
    }
    this.savedAt = this.watchdog.elapsed;
  }

  private async resume(): Promise<boolean> {
    const saved = this.checkpoint?.read((bytes) => sharedInts(Math.ceil(bytes / 4)).buffer);
    if (saved?.copies === 'marked' && this.instance.copies !== 'marked') throw copiesMatter();
    if (!saved || saved.copies !== this.instance.copies) return false;
    const { interner, layout, store } = this.engine;
    interner.restore(saved.names);
    layout.adopt(saved.plan);
    store.restore(saved.packed, saved.plan.words);
    for (const lessons of saved.lessons) this.stages?.forecaster.add(lessons);
    this.findings = restoreFindings(saved.findings);
    this.levels = saved.levels;
    this.resumable = true;
    this.enter(saved.stage);
    await this.room.reindex();
    return true;
  }
}

export function search(
  instance: Instance,
  system: System,
  goal: Goal,
  options: SearchOptions & CheckpointOptions & Stress,
): Promise<Exploration> {
  return new Search(instance, system, goal, options).run();
}
