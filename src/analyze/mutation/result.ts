import type { Stop } from '../../explore/limits.js';
import type { Json, Source } from '../../model/run.js';

/**
 * - `killed`: it violates a property that the protocol passes.
 * - `broken`: its code fails, as by an exception.
 * - `survived`: it passes them all.
 * - `inert`: it does so with a search of the same size, so the change probably never comes into play.
 * - `undecided`: a limit came first.
 */
export type Fate = 'killed' | 'broken' | 'survived' | 'inert' | 'undecided';

export interface MutantResult {
  source: Source;
  change: string;
  fate: Fate;
  /** The properties that it was seen to violate. */
  violates?: string[];
}

/** What `mutate` returns. */
export interface MutateResult {
  format: 1;
  protocol: string;
  params: Record<string, Json>;
  /** Those that the protocol passes, each with the number of mutants that violate it. */
  properties: { name: string; kills: number }[];
  mutants: MutantResult[];
  /** The share that are killed or broken, among those and the survivors. `null` if there are none. */
  score: number | null;
  /** The lines all of whose mutants pass: no property depends on them, in this instance. */
  needless: Source[];
  stopped?: Stop;
}
