/** From a question to the interval that a result gives. */
import Fraction from 'fraction.js';
import type { Pass } from '../../explore/limits.js';
import { approximate } from '../../model/chance.js';
import { Enclosure, type Interval } from './enclose.js';
import type { Question } from './equations.js';
import { exactValue } from './exact.js';
import type { Bracket } from './game.js';
import { type Amount, isNarrow } from './result.js';

/** The share of the precision that the arithmetic gets, and the one that rounding for print gets on each side. */
const [FOR_SOLVING, FOR_PRINT] = [0.05, 0.1];
/** Equations of this size are solved in fractions where floating point is too coarse for them. */
const MOST_UNASKED = 3000;
const INFINITE = 'inf';

export interface Answer {
  readonly interval: Interval;
  readonly exact?: string;
}

export interface Demands {
  readonly precision: number;
  readonly exact: boolean;
}

function around(value: Fraction): Answer {
  const [near, exact] = [approximate(value), value.toFraction()];
  const error = Number.isSafeInteger(near) && value.equals(near) ? 0 : 4 * Number.EPSILON * near + Number.MIN_VALUE;
  return { interval: [Math.max(0, Math.min(near, Number.MAX_VALUE) - error || 0), near + error], exact };
}

function* solve(question: Question, { precision, exact }: Demands): Pass<Answer> {
  if (typeof question === 'number')
    return { interval: [question, question], exact: Number.isFinite(question) ? `${question}` : INFINITE };
  const enclosure = yield* Enclosure.of(question);
  const interval = yield* enclosure.narrow(FOR_SOLVING * precision);
  const needed = !isNarrow(interval, precision / 2) && question.mdp.size <= MOST_UNASKED;
  return exact || needed ? around(yield* exactValue(enclosure)) : { interval };
}

export function* answerTo([low, high]: Bracket, demands: Demands): Pass<Answer> {
  const lower = yield* solve(yield* low(), demands);
  const upper = high ? yield* solve(yield* high(), demands) : lower;
  return {
    interval: [lower.interval[0], upper.interval[1]],
    exact: lower.exact === upper.exact ? lower.exact : undefined,
  };
}

/** For the chance of the opposite. */
export function opposite({ interval: [low, high], exact }: Answer): Answer {
  const rest = (value: number, direction: number) =>
    Number.isInteger(value) ? 1 - value : Math.max(0, Math.min(1, 1 - value + direction * Number.EPSILON));
  return { interval: [rest(high, -1), rest(low, 1)], exact: exact && new Fraction(1).sub(exact).toFraction() };
}

/** Rounded outward to the digits that mean something. */
export function printed([low, high]: Interval, precision: number): [Amount, Amount] {
  const round = (value: number, direction: number): Amount => {
    if (!Number.isFinite(value) || Number.isInteger(value)) return Number.isFinite(value) ? value : INFINITE;
    const unit = Math.min(FOR_PRINT * precision * Math.max(1, value), Math.max(value / 1000, 1e-200));
    const exponent = Math.floor(Math.log10(unit) + 1e-9);
    const units = Math.round(value / 10 ** exponent);
    const nearest = Number(`${units}e${exponent}`);
    return direction * nearest > direction * value ? nearest : Number(`${units + direction}e${exponent}`);
  };
  return [round(low, -1), round(high, 1)];
}
