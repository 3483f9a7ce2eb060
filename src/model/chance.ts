/** Chances are exact fractions, written as in `1/3`. */
import Fraction from 'fraction.js';
import { protocolError } from './errors.js';
import { showValue } from './show.js';

export type Chance = string;

export const CERTAIN: Chance = '1';

/** A weight such as `0.1` or `1 - 1 / 3` is the simplest fraction that lies this close to it. */
const ROUNDING = new Fraction(1n, 10n ** 14n);

function exactly(value: number): Fraction {
  let [scaled, denominator] = [value, 1n];
  for (; !Number.isInteger(scaled); scaled *= 2) denominator *= 2n;
  return new Fraction(BigInt(scaled), denominator);
}

function intended(weight: number): Fraction {
  const exact = exactly(weight);
  let [n, d, earlierN, earlierD] = [1n, 0n, 0n, 1n];
  for (const term of exact.toContinued()) {
    [n, d, earlierN, earlierD] = [term * n + earlierN, term * d + earlierD, n, d];
    if (exact.sub(n, d).abs().lte(exact.mul(ROUNDING))) break;
  }
  return new Fraction(n, d);
}

/** `owner` is what messages call whoever gave them. */
export function assertWeights(weights: readonly unknown[], owner: string): asserts weights is number[] {
  const wrong = weights.findIndex((weight) => !Number.isFinite(weight) || (weight as number) < 0);
  if (wrong >= 0) throw protocolError(`${owner} has the weight ${showValue(weights[wrong])}. Give a number from 0.`);
  if (!weights.some(Boolean)) throw protocolError(`${owner} needs some weight above 0.`);
}

const known = new Map<string, readonly Chance[]>();
const MOST_KNOWN = 10_000;

/** The share of each weight in their sum. */
export function chancesOf(weights: readonly number[]): readonly Chance[] {
  const key = weights.join();
  if (!known.has(key)) {
    const parts = weights.map(intended);
    const sum = parts.reduce((a, b) => a.add(b));
    if (known.size === MOST_KNOWN) known.clear();
    known.set(
      key,
      parts.map((part) => part.div(sum).toFraction()),
    );
  }
  return known.get(key) as Chance[];
}

export function product(first: Chance, second: Chance): Chance {
  return second === CERTAIN ? first : new Fraction(first).mul(second).toFraction();
}

export function addUpToOne(chances: readonly Chance[]): boolean {
  return chances.reduce((sum, chance) => sum.add(chance), new Fraction(0)).equals(1);
}

/** Within two roundings of it, however long its digits are. */
export function approximate(value: Fraction | Chance): number {
  const { n, d } = new Fraction(value);
  const shift = 72 - 4 * (n.toString(16).length - d.toString(16).length);
  const scaled = Number(shift >= 0 ? (n << BigInt(shift)) / d : n / (d << BigInt(-shift)));
  return scaled * 2 ** -(shift >> 1) * 2 ** ((shift >> 1) - shift);
}
