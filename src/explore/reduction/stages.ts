/** The passes of a search with partial-order reduction. They go on until one confirms the forecast that it went by. */
import type { Pass } from '../limits.js';
import { type Doubts, doubtsAbout } from './doubts.js';
import type { Forecast, Forecaster } from './forecast.js';
import type { Sample } from './sample.js';

/** A plain search goes first, up to this size. It finds shallow violations by shortest runs, and teaches a lot. */
const FIRST_LOOK = 20_000;
/** A reduced search that still takes this share of the steps, after its trial, does not pay for its extra passes. */
const MOST_KEPT = 0.8;
/** The first levels seldom reduce. So the trial lasts this many states, or several times those of a pass that paid. */
const TRIAL = 30_000;
const TRIAL_GROWTH = 4;
/** Deeper than this, one process is probably running ahead for ever while the others wait. */
const MOST_DEPTH = 1000;
/** Later passes assume the worst of unknown local states, and so need no further pass for each new one. */
const OPTIMISTIC_PASSES = 3;
const MOST_PASSES = 40;
/**
 * A pass that is larger than this is too costly to make again and again. The first ones go on with a sample of each
 * level, only to learn. Later ones are mended.
 */
export const LARGE_PASS = 250_000;
const SCOUTING_PASSES = 2;
/** A sample is this part of a large pass. */
const SAMPLE_SHARE = 1 / 64;

/** A pass that keeps the configurations of the last, and expands only the doubtful ones again. */
export interface Mending {
  readonly doubts: Doubts;
  /** How many configurations and levels there were. */
  readonly size: number;
  readonly levels: number;
  /** That of the last pass that began at the start. The levels beyond it are no distances. */
  readonly depth: number;
}

interface Reduced {
  readonly kind: 'reduced';
  readonly count: number;
  readonly trial: number;
  readonly forecast: Forecast;
  readonly scouts?: boolean;
  readonly mends?: Mending;
}

export type Stage = { readonly kind: 'first look' } | Reduced | { readonly kind: 'plain' };

export interface Reduction {
  /** Whether progress is to be judged, which a reduced search can do only where nothing loops or blocks. */
  readonly progress: boolean;
}

/** The steps that were taken, and those that were left out. */
export interface StepCounts {
  readonly transitions: number;
  readonly postponed: number;
}

/** How a pass stands, after a level. */
export interface Tally extends StepCounts {
  readonly size: number;
  readonly depth: number;
  readonly blocked: boolean;
  readonly anySettled: boolean;
  /** Whether its edges or a run through it may be needed, or there is little room for more states. */
  readonly mustBeWhole: boolean;
  /** Where each level begins, and where the last ends. */
  readonly levels: readonly number[];
}

function pays({ transitions, postponed }: StepCounts): boolean {
  return transitions <= MOST_KEPT * (transitions + postponed);
}

export class Stages {
  constructor(
    readonly forecaster: Forecaster,
    private readonly reduction: Reduction,
    /** Reduce even the smallest search, whether it pays or not. */
    private readonly eager: boolean,
    private readonly large: number,
  ) {}

  /** What to expand of a level, if not all. */
  sampleOf(stage: Stage, levels: readonly number[], depth: number): Sample | undefined {
    if (stage.kind !== 'reduced' || !stage.scouts || levels[depth] <= this.large) return undefined;
    const share = (SAMPLE_SHARE * this.large) / (levels[depth + 1] - levels[depth]);
    return share < 1 ? { share, seed: depth } : undefined;
  }

  hasSampled(stage: Stage, levels: readonly number[]): boolean {
    return levels.some((_, depth) => this.sampleOf(stage, levels, depth));
  }

  givesUp(stage: Stage, tally: Tally, lastLevel: StepCounts): boolean {
    if (stage.kind === 'plain') return false;
    if (stage.kind === 'first look') return tally.size > (this.eager ? 0 : FIRST_LOOK);
    const depth = tally.depth - (stage.mends?.levels ?? 0);
    return depth > MOST_DEPTH || (tally.size > stage.trial && !pays(tally) && !pays(lastLevel));
  }

  /** The stage after one that is `complete` or given up, or `null` if the search may stand on that one. */
  *after(stage: Stage, complete: boolean, tally: Tally): Pass<Stage | null> {
    const plain = { kind: 'plain' } as const;
    const sawAll = complete && stage.kind !== 'reduced';
    if (stage.kind === 'plain' || (sawAll && tally.anySettled)) return null;
    if (stage.kind === 'reduced' && !complete) return plain;
    const count = stage.kind === 'reduced' ? stage.count + 1 : 0;
    const forecast = yield* this.forecaster.forecast(count < OPTIMISTIC_PASSES);
    const scouted = this.hasSampled(stage, tally.levels);
    if (this.reduction.progress && (this.forecaster.cyclic || tally.blocked)) return sawAll ? null : plain;
    const trial = Math.max(TRIAL, count > 0 ? TRIAL_GROWTH * tally.size : 0);
    const next = { kind: 'reduced', count, trial, forecast } as const;
    // A pass that was small has been to the end of the runs, which is all that a sample could add.
    const fresh = { ...next, scouts: (count === 0 || scouted) && count < SCOUTING_PASSES && !tally.mustBeWhole };
    if (stage.kind !== 'reduced') return fresh;
    const doubts = doubtsAbout(stage.forecast, forecast);
    if (doubts.length === 0) return scouted ? next : null;
    if (count >= MOST_PASSES || !(this.eager || pays(tally))) return plain;
    if (scouted || tally.mustBeWhole || tally.size <= this.large) return fresh;
    const depth = stage.mends?.depth ?? tally.depth;
    return { ...next, mends: { doubts, size: tally.size, levels: tally.depth, depth } };
  }
}
