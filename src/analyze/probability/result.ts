import type { SearchResult } from '../result.js';

/** JSON has no infinity. */
export type Amount = number | 'inf';

/** The least and the greatest value over fair schedulers. Each pair is `[low, high]`, and encloses the true one. */
export interface Extremes<Value extends Amount = number> {
  min: [Value, Value];
  max: [Value, Value];
  /** On request, as in `49/128` or `inf`. One is missing if a cut or a limit leaves it open. */
  exact?: { min?: string; max?: string };
}

export interface ChanceResult extends Extremes {
  name: string;
}

/** The chance of having finished within each of `steps`, under the best and the worst scheduler for that number. */
export interface Finishing {
  steps: number[];
  best: number[];
  worst: number[];
}

/** What `probability` returns. */
export interface ProbabilityResult extends SearchResult {
  /** The configurations found, or their classes under symmetry. */
  states: number;
  /** The width that was asked of each interval. Above 1 it is relative. */
  precision: number;
  chances: ChanceResult[];
  /** The steps of all processes until all have returned, or until the chance named `until` has come true. */
  expectedSteps: Extremes<Amount> & { until?: string };
  /** On request. */
  finishing?: Finishing;
}

export function numberOf(amount: Amount): number {
  return amount === 'inf' ? Number.POSITIVE_INFINITY : amount;
}

export function isNarrow([low, high]: readonly [Amount, Amount], precision: number): boolean {
  return low === high || numberOf(high) - numberOf(low) <= precision * Math.max(1, numberOf(low));
}

/** Whether every interval is as narrow as was asked. */
export function isDecided({ chances, expectedSteps, precision }: ProbabilityResult): boolean {
  return [...chances, expectedSteps].every(({ min, max }) => isNarrow(min, precision) && isNarrow(max, precision));
}

/** The number with the fewest digits in a narrow interval. A wide one is given as a text. */
export function valueIn([low, high]: readonly [Amount, Amount], precision: number): number | string {
  if (low === high) return low;
  if (!isNarrow([low, high], precision)) return `${low} to ${high}`;
  const middle = (numberOf(low) + numberOf(high)) / 2;
  const rounded = Array.from({ length: 17 }, (_, k) => Number(middle.toPrecision(k + 1)));
  return rounded.find((one) => numberOf(low) <= one && one <= numberOf(high)) ?? low;
}
