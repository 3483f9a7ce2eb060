/** The passes of a search with partial-order reduction. They go on until one confirms the forecast that it went by. */
import type { Pass } from '../limits.js';
import { confirms, type Forecast, type Forecaster } from './forecast.js';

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

export type Stage =
  | { readonly kind: 'first look' }
  | { readonly kind: 'reduced'; readonly count: number; readonly trial: number; readonly forecast: Forecast }
  | { readonly kind: 'plain' };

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
  ) {}

  givesUp(stage: Stage, tally: Tally, lastLevel: StepCounts): boolean {
    if (stage.kind === 'plain') return false;
    if (stage.kind === 'first look') return tally.size > (this.eager ? 0 : FIRST_LOOK);
    return tally.depth > MOST_DEPTH || (tally.size > stage.trial && !pays(tally) && !pays(lastLevel));
  }

  /** The stage after one that is `complete` or given up, or `null` if the search may stand on that one. */
  *after(stage: Stage, complete: boolean, tally: Tally): Pass<Stage | null> {
    const plain = { kind: 'plain' } as const;
    const sawAll = complete && stage.kind !== 'reduced';
    if (stage.kind === 'plain' || (sawAll && tally.anySettled)) return null;
    if (stage.kind === 'reduced' && !complete) return plain;
    const count = stage.kind === 'reduced' ? stage.count + 1 : 0;
    const forecast = yield* this.forecaster.forecast(count < OPTIMISTIC_PASSES);
    if (this.reduction.progress && (this.forecaster.cyclic || tally.blocked)) return sawAll ? null : plain;
    if (stage.kind === 'reduced') {
      if (confirms(forecast, stage.forecast)) return null;
      if (count === MOST_PASSES || !(this.eager || pays(tally))) return plain;
    }
    const trial = Math.max(TRIAL, count > 0 ? TRIAL_GROWTH * tally.size : 0);
    return { kind: 'reduced', count, trial, forecast };
  }
}
