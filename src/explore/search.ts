/** Breadth-first search, one level at a time. What it finds at a level does not depend on who expanded what. */

import { availableParallelism } from 'node:os';
import type { Instance } from '../load/instantiate.js';
import { BivalentError } from '../model/errors.js';
import { showCount } from '../model/show.js';
import { hasSymmetry, type System } from '../model/system.js';
import { CHUNK } from './batch-expander.js';
import { Engine, type Range, type Report } from './engine.js';
import { type Findings, noFindings, record, restoreFindings, saveFindings } from './findings.js';
import { type Limits, type SearchProgress, Watchdog } from './limits.js';
import { FIRST_LOOK, levelsToLookAt } from './looks.js';
import { MAX_REDUCED_PROCESSES } from './reduction/ample-sets.js';
import { Forecaster } from './reduction/forecast.js';
import { LARGE_PASS, type Mending, type Reduction, type Stage, Stages, type Tally } from './reduction/stages.js';
import { Room } from './room.js';
import { type CheckpointOptions, type Outcome, type Position, Saver, type Work } from './saver.js';
import { initialVectors, packVector } from './starts.js';
import { StateSpace } from './state-space.js';
import { createEdges, MAX_LABELLED_PROCESSES, withRows } from './store/edge-store.js';
import { StateStore } from './store/state-store.js';
import { MAX_SLOTS } from './tables/dictionary.js';
import { Interner } from './tables/interner.js';
import { Crew } from './threads/crew.js';

export interface SearchOptions extends Limits {
  /** How many threads may search. By default, one for each core. */
  readonly workers?: number;
  /** Whether to treat configurations that only permute interchangeable processes as one. On by default. */
  readonly symmetry?: boolean;
  /** Called several times a second while the search runs. */
  readonly onProgress?: (progress: SearchProgress) => void;
}

export type { CheckpointOptions };

/** Switches for tests and audits, which drive a search down paths that its size would not. */
export interface Stress {
  /** Start the workers and compile the loops at once. */
  readonly eager?: boolean;
  readonly constantHash?: boolean;
  /** Move configurations to the archive as soon as they fill a page or two. */
  readonly cramped?: boolean;
  /** In place of `FIRST_LOOK`. */
  readonly firstLook?: number;
  /** In place of `LARGE_PASS`. */
  readonly largePass?: number;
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
  /** Now and then it is given the first levels, expanded and not reduced. It adds to `refuted` what they show. */
  readonly look?: (part: Exploration) => Promise<void>;
  /** Asked after each level and look. If it says yes, the search ends there. */
  readonly isReached?: (findings: Findings) => boolean;
  /** Hears of each property as soon as some run is known to settle it. */
  readonly onSettled?: (name: string, findings: Findings) => void;
}

export interface Exploration extends Findings {
  readonly space: StateSpace;
  /** Whether every reachable configuration was expanded. */
  readonly complete: boolean;
  /** Its `stop` says which limit ended the search, if one did. Analyses go on under the same limits. */
  readonly watchdog: Watchdog;
  /** Why the last save failed, if it did. */
  checkpointFailure(): string | undefined;
  /** Whether it has got no further than its checkpoint, which ends where an analysis begins. */
  readonly resumedAtAnalysis: boolean;
  /** Says so, if it found a checkpoint that it could not go on from. */
  readonly migration: string | undefined;
  /** Whether it was large enough for the generated loops. */
  readonly specialized: boolean;
  /** Tells `onSettled` of a property that an analysis has settled. */
  announce(name: string): void;
  /** For when a limit stops what follows the search. */
  saveCheckpoint(): void;
  discardCheckpoint(): void;
}

const SPECIALIZE_AT = 20_000;

function workOn(range: Range): Work {
  return { todo: range[0] < range[1] ? [range] : [], transitions: 0, postponed: 0 };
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
  private position: Position = { vectors: 0 };
  /** How many configurations the last look was at. */
  private looked = 0;
  private resumedAtAnalysis = false;
  /** After a resume, rounds begin this small, so that a limit cannot keep undoing the first one. */
  private roundSize = Number.POSITIVE_INFINITY;
  /** Whether the checkpoint holds all that has been done. */
  private saved = true;
  private readonly saver: Saver | undefined;

  constructor(
    instance: Instance,
    system: System,
    private readonly goal: Goal,
    private readonly options: SearchOptions & CheckpointOptions & Stress & { readonly por?: boolean },
  ) {
    const { eager = false, cramped = false, workers = availableParallelism() } = options;
    const hashMask = options.constantHash ? 0 : -1;
    const symmetric = options.symmetry !== false && hasSymmetry(system);
    const linking = Boolean(goal.edges) && system.processes <= MAX_LABELLED_PROCESSES;
    const specializeAt = options.interpreted ? Number.POSITIVE_INFINITY : eager ? 0 : SPECIALIZE_AT;
    const setup = { symmetric, linking, watched: goal.watched, specializeAt };
    const store = StateStore.create(hashMask, cramped);
    this.engine = new Engine(system, setup, Interner.create(MAX_SLOTS + 1, hashMask), store);
    this.watchdog = new Watchdog(options, 'search', system.locate);
    this.maxStates = options.maxStates ?? Number.POSITIVE_INFINITY;
    const onSlice = (claimed: number) => {
      options.onProgress?.({ states: store.count, depth: this.levels.length - 1, frontier: store.count - claimed });
      return this.saver?.isDue ?? false;
    };
    this.crew = new Crew(this.engine, this.watchdog, { instance, options: setup }, workers, eager, onSlice);
    this.room = new Room(this.engine, this.crew, this.watchdog, cramped, (report) => this.take(report));
    // A forecast is learned for each process where it stands, and would not hold for the members that it stands for.
    const reducible = system.processes <= MAX_REDUCED_PROCESSES && !this.engine.tables.members;
    const reduction = reducible ? goal.reduction : undefined;
    const { largePass = LARGE_PASS } = options;
    this.stages = reduction && new Stages(new Forecaster(this.engine.dictionary), reduction, eager, largePass);
    this.stage = { kind: this.stages ? 'first look' : 'plain' };
    if (options.checkpoint !== undefined)
      this.saver = new Saver(instance, this.engine, this.watchdog, reduction, options);
  }

  async run(): Promise<Exploration> {
    const { engine, watchdog } = this;
    try {
      if (!(await this.resume())) this.restart(this.stage);
      this.resumedAtAnalysis = this.isOver || this.dueLook !== undefined;
      // With a checkpoint, each run gets something done, however short its time.
      watchdog.allowGrace(this.saver !== undefined && !this.isOver);
      while (!watchdog.stop && !this.findings.error && !this.isOver) await this.advance();
    } catch (error) {
      if (!(error instanceof BivalentError && error.code === 'limit')) throw error;
      watchdog.end({ reason: 'capacity', message: error.message });
    } finally {
      watchdog.allowGrace(false);
      watchdog.renewGrace();
      await this.crew.dismiss();
    }
    if (watchdog.stop && !this.findings.error) this.save();
    const listing = this.position.vectors !== undefined;
    return this.explorationOf(listing ? [0, Math.min(engine.store.count, this.maxStates)] : this.levels);
  }

  private explorationOf(levels: readonly number[]): Exploration {
    const { engine, watchdog, findings, saver } = this;
    const distances = this.mending ? [...levels.slice(0, this.mending.depth + 1), ...levels.slice(-1)] : levels;
    const space = new StateSpace(engine, distances, this.linked, !findings.tasks);
    space.isMended = this.mending !== undefined;
    space.hasStuckStep = watchdog.stop?.source !== undefined;
    return {
      ...findings,
      space,
      complete: this.position.outcome === 'confirmed',
      watchdog,
      checkpointFailure: () => saver?.failure,
      resumedAtAnalysis: this.resumedAtAnalysis,
      migration: saver?.file.migration,
      specialized: space.size >= engine.options.specializeAt,
      announce: (name) => this.goal.onSettled?.(name, findings),
      saveCheckpoint: () => this.save(),
      discardCheckpoint: () => saver?.file.remove(),
    };
  }

  private get mending(): Mending | undefined {
    return this.stage.kind === 'reduced' ? this.stage.mends : undefined;
  }

  private get isOver(): boolean {
    return this.position.outcome === 'reached' || this.position.outcome === 'confirmed';
  }

  private get dueLook(): number[] | undefined {
    const { vectors, level, outcome } = this.position;
    const isBetweenLevels = vectors === undefined && !level && !outcome;
    // A reduced pass leaves out steps that fairness may demand.
    if (!this.goal.look || !isBetweenLevels || this.stage.kind === 'reduced') return undefined;
    return levelsToLookAt(this.levels, this.looked, this.options.firstLook ?? FIRST_LOOK);
  }

  private async advance(): Promise<void> {
    const { vectors, outcome } = this.position;
    if (vectors !== undefined) return this.listStarts(vectors);
    const { dueLook } = this;
    if (dueLook) return this.look(dueLook);
    if (outcome === undefined) return this.expandLevel();
    const next = this.stages
      ? await this.watchdog.drive(this.stages.after(this.stage, outcome === 'complete', this.tally))
      : null;
    if (next === undefined) return;
    if (next?.kind === 'reduced' && next.mends) {
      this.enter(next);
      this.position = { level: workOn([0, next.mends.size]) };
    } else if (next) this.restart(next);
    else this.position = { outcome: 'confirmed' };
    this.progressed();
  }

  private async look(levels: readonly number[]): Promise<void> {
    await this.goal.look?.(this.explorationOf(levels));
    this.saved = false;
    if (this.watchdog.stop) return;
    this.looked = levels[levels.length - 1];
    if (this.goal.isReached?.(this.findings)) this.position = { outcome: 'reached' };
    this.progressed();
  }

  private progressed(): void {
    this.resumedAtAnalysis = false;
    this.saved = false;
    this.watchdog.allowGrace(false);
  }

  private get tally(): Tally {
    const { levels, findings } = this;
    const size = levels[levels.length - 1];
    const needsPaths = findings.settled.size + findings.earlier.size > 0 || this.engine.options.linking;
    return {
      ...findings,
      size,
      levels,
      // Mending adds states, which must not push a search that would fit over its limit.
      mustBeWhole: needsPaths || 4 * size > this.maxStates,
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
    engine.adopt({ pass: engine.mode.pass + 1, learning: stage.kind !== 'plain', forecast, mends: this.mending });
    if (engine.options.linking) engine.edges = createEdges();
    this.linked = [0, 0];
  }

  /** Starts a pass. Of earlier ones, the step tables stay. */
  private restart(stage: Stage): void {
    const { findings } = this;
    this.enter(stage);
    for (const name of findings.settled.keys()) findings.earlier.add(name);
    this.findings = { ...findings, transitions: 0, postponed: 0, settled: new Map() };
    this.levels = [0];
    this.position = { vectors: 0 };
    this.engine.store.clear();
  }

  private async listStarts(done: number): Promise<void> {
    const { engine, watchdog, room } = this;
    const starts = initialVectors(engine, engine.options.symmetric, done);
    let next = watchdog.attempt(() => starts.next());
    for (; next && !next.done; next = watchdog.attempt(() => starts.next())) {
      const { vector, ordinal } = next.value;
      if (ordinal !== this.position.vectors) this.progressed();
      this.position.vectors = ordinal;
      while (!watchdog.stop) {
        const packed = watchdog.attempt(() => packVector(engine, vector));
        const added = packed && engine.store.addAll(packed, 1);
        engine.store.close([engine.store.release()]);
        if (added || watchdog.stop) break;
        await (packed ? room.grow() : room.widen());
      }
      if (watchdog.due) await watchdog.pause();
      if (this.overfull || watchdog.stop) break;
    }
    // A checkpoint must hold what the starts have shown, such as a bound, before any round has reported it.
    for (const report of (await this.crew.run('inspect', [0, 0])).reports) this.take(report);
    this.saved = false;
    if (next?.done) {
      this.levels.push(engine.store.count);
      this.position = {};
    } else if (!watchdog.stop) await this.stopAtMaxStates([0, this.maxStates]);
  }

  private async expandLevel(): Promise<void> {
    const { engine, levels, findings, watchdog, position } = this;
    const level = levels.slice(-2) as [number, number];
    // The edges of a level that an earlier run began are not all recorded.
    const whole = position.level === undefined;
    position.level ??= workOn(level);
    engine.store.advance(level[0]);
    const sample = this.stages?.sampleOf(this.stage, levels, levels.length - 2);
    engine.adopt({ ...engine.mode, sample });
    if (engine.edges) engine.edges = withRows(engine.edges, level[1], level[0]);
    await this.cover('expand', position.level);
    if (this.overfull && !findings.error) await this.stopAtMaxStates(level);
    if (watchdog.stop?.source) await this.judgeRest(position.level);
    if (
      this.stage.kind === 'reduced' &&
      (this.mending || this.stages?.hasSampled(this.stage, levels)) &&
      (findings.settled.size > 0 || findings.error)
    ) {
      // A run to what was found needs whole levels.
      findings.error = undefined;
      return this.restart({ ...this.stage, count: this.stage.count + 1, scouts: false, mends: undefined });
    }
    if (watchdog.stop || findings.error) return;

    findings.transitions += position.level.transitions;
    findings.postponed += position.level.postponed;
    if (whole) this.linked = [this.linked[1] === level[0] ? this.linked[0] : level[0], level[1]];
    this.position = { outcome: this.endLevel(position.level) };
    this.saved = false;
  }

  private endLevel(steps: Work): Outcome | undefined {
    const { count } = this.engine.store;
    if (count === this.levels[this.levels.length - 1]) return 'complete';
    this.levels.push(count);
    if (this.goal.isReached?.(this.findings)) return 'reached';
    return this.stages?.givesUp(this.stage, this.tally, steps) ? 'given up' : undefined;
  }

  /** A step that was broken off must not hide what is wrong with the configuration before it. It gets one slice. */
  private async judgeRest({ todo }: Work): Promise<void> {
    if (todo.length === 0) return;
    this.watchdog.allowGrace(false);
    const rest: Range = [Math.min(...todo.map(([start]) => start)), this.levels[this.levels.length - 1]];
    for (const report of (await this.crew.run('judge', rest)).reports) this.take(report);
  }

  /** The successors are left out, but the level itself is checked to its end, whoever got how far with it. */
  private async stopAtMaxStates(level: Range): Promise<void> {
    await this.cover('inspect', workOn(level));
    this.watchdog.end({ reason: 'max-states', message: `it reached the limit of ${showCount(this.maxStates)} states` });
  }

  /** Does `job` for all that is to do, making room whenever a thread runs out. Between rounds, `work` is exact. */
  private async cover(job: 'expand' | 'inspect', work: Work): Promise<void> {
    const { watchdog, findings, room } = this;
    const { todo } = work;
    const mayGoOn = () => !watchdog.stop && !findings.error && !(job === 'expand' && this.overfull);
    while (todo.length > 0 && mayGoOn()) {
      if (this.saver?.isDue) this.save();
      const [start, end] = todo[todo.length - 1];
      const middle = Math.min(end, start + this.roundSize);
      const { reports, rest } = await this.crew.run(job, [start, middle]);
      const unfinished = reports.flatMap((report) => report.unfinished ?? []);
      const undone = [...unfinished, ...reports.flatMap(({ error }) => error ?? [])].map(({ range }) => range);
      todo.splice(-1, 1, ...workOn([middle, end]).todo, ...workOn(rest).todo, ...undone);
      this.saved = false;
      for (const report of reports) {
        work.transitions += report.transitions;
        work.postponed += report.postponed;
        this.take(report);
      }
      if (undone.length === 0) {
        this.progressed();
        this.roundSize = this.roundSize < CHUNK ? 2 * this.roundSize : Number.POSITIVE_INFINITY;
      }
      if (!mayGoOn()) break;
      if (unfinished.some(({ lacks }) => lacks === 'bits')) await room.widen();
      if (unfinished.some(({ lacks }) => lacks === 'states')) await room.grow();
      if (unfinished.some(({ lacks }) => lacks === 'edges')) room.growEdges();
      if (unfinished.some(({ lacks }) => lacks === 'names')) this.engine.interner.enlarge();
    }
  }

  private take(report: Report): void {
    const { findings } = this;
    const { error } = report;
    const level = Math.max(0, this.levels.length - 2);
    const known = findings.settled.size;
    this.stages?.forecaster.add(report.lessons);
    record(findings, report, level);
    if (findings.settled.size > known) this.announce();
    if (error?.code === 'limit') this.watchdog.end({ reason: 'capacity', message: error.message }, error.source);
    else if (error) findings.error ??= { error: new BivalentError(error.code, error.message, error), level };
  }

  private announce(): void {
    const { findings } = this;
    for (const name of [...findings.earlier, ...findings.settled.keys(), ...findings.refuted.keys()])
      this.goal.onSettled?.(name, findings);
  }

  private save(): void {
    const { saver, stage, levels, position, looked } = this;
    if (!saver || this.saved) return;
    const lessons = stage.kind === 'plain' ? [] : (this.stages?.forecaster.lessons ?? []);
    this.saved = saver.save({ stage, levels, position, looked, findings: saveFindings(this.findings), lessons });
  }

  private async resume(): Promise<boolean> {
    const saved = this.saver?.restore();
    if (!saved) return false;
    for (const lessons of saved.lessons) this.stages?.forecaster.add(lessons);
    this.findings = restoreFindings(saved.findings);
    this.levels = saved.levels;
    this.looked = saved.looked;
    // The goal may be another one this time.
    const goesOn = saved.position?.outcome === 'reached' && !this.goal.isReached?.(this.findings);
    this.position = goesOn ? {} : (saved.position ?? {});
    this.roundSize = 1;
    this.enter(saved.stage);
    this.announce();
    await this.room.reindex();
    this.watchdog.stop = undefined;
    this.saver?.restartClock();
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
