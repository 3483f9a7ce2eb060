/** What a checkpoint holds of a search, and when it is written. */
import { copiesMatter } from '../load/identity.js';
import type { Instance } from '../load/instantiate.js';
import { messageOf } from '../model/errors.js';
import { paramsToJson } from '../model/params.js';
import { sharedInts } from './buffers.js';
import { CheckpointFile, digestOf } from './checkpoint.js';
import type { Engine, Range } from './engine.js';
import type { SavedFindings } from './findings.js';
import type { Watchdog } from './limits.js';
import type { Reduction, Stage } from './reduction/stages.js';
import type { SavedStore } from './store/state-store.js';
import type { SavedInterner } from './tables/interner.js';

export interface CheckpointOptions {
  /** A file to save the search in, and to resume from if it exists. It is removed once the check has its answer. */
  readonly checkpoint?: string;
  /** The seconds between two saves. By default 60. A search that a limit or a signal stops is saved too. */
  readonly checkpointInterval?: number;
}

const CHECKPOINT_SECONDS = 60;

/** How a pass has ended: at its goal, given up, complete, or complete and such that the search may stand on it. */
export type Outcome = 'reached' | 'given up' | 'complete' | 'confirmed';

export interface Work {
  readonly todo: Range[];
  transitions: number;
  postponed: number;
}

/** How far a pass has got beyond its `levels`. With none of these, the last level is yet to be expanded. */
export interface Position {
  /** While the initial configurations are listed: how many input vectors are done. */
  vectors?: number;
  /** Within a level: what is left of it, and the steps of the rest, whose successors are stored. */
  level?: Work;
  outcome?: Outcome;
}

/** All that a search needs to go on, beside its states and their names. Step tables are filled again. */
interface Progress {
  readonly stage: Stage;
  readonly levels: number[];
  readonly position?: Position;
  readonly looked: number;
  readonly findings: SavedFindings;
  readonly lessons: readonly Int32Array[];
}

interface Snapshot extends Progress, SavedStore {
  readonly copies: Instance['copies'];
  readonly names: SavedInterner;
}

export class Saver {
  readonly file: CheckpointFile<Snapshot>;
  /** Why the last save failed, if it did. */
  failure: string | undefined;
  private readonly interval: number;
  private savedAt = 0;

  constructor(
    private readonly instance: Instance,
    private readonly engine: Engine,
    private readonly watchdog: Watchdog,
    reduction: Reduction | undefined,
    options: CheckpointOptions & { readonly symmetry?: boolean; readonly por?: boolean },
  ) {
    const { system } = engine;
    this.interval = 1000 * (options.checkpointInterval ?? CHECKPOINT_SECONDS);
    this.file = new CheckpointFile(options.checkpoint as string, {
      check: {
        'another protocol, or another text of it': instance.program.digest,
        'other params': paramsToJson(system.params),
        'other inputs or faults': [system.inputs, instance.faulty],
        'other properties': instance.properties,
        'other reductions': [options.symmetry !== false, options.por !== false],
      },
      engine: [digestOf(instance.program.code), engine.options.watched, engine.options.symmetric, reduction],
    });
  }

  get isDue(): boolean {
    return this.watchdog.elapsed - this.savedAt >= this.interval;
  }

  restartClock(): void {
    this.savedAt = this.watchdog.elapsed;
  }

  /** Tells whether it could. The search itself is worth more than its checkpoint, so it does not throw. */
  save(progress: Progress): boolean {
    const { store, interner } = this.engine;
    try {
      this.file.write({ copies: this.instance.copies, ...progress, ...store.save(), names: interner.save() });
      this.failure = undefined;
    } catch (error) {
      this.failure = `The checkpoint ${this.file.path} could not be written: ${messageOf(error)}`;
    }
    this.restartClock();
    return this.failure === undefined;
  }

  /** Puts the saved states into the engine, if there are any to go on from. Their hash tables must then be filled. */
  restore(): Progress | undefined {
    const saved = this.file.read((bytes) => sharedInts(Math.ceil(bytes / 4)).buffer);
    if (saved?.copies === 'marked' && this.instance.copies !== 'marked') throw copiesMatter();
    if (!saved || saved.copies !== this.instance.copies) return undefined;
    const { interner, layout, store } = this.engine;
    interner.restore(saved.names);
    layout.adopt(saved.plan);
    store.restore(saved, saved.levels.at(-2) ?? 0);
    return saved;
  }
}
