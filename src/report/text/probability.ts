import { type Amount, type Extremes, type ProbabilityResult, valueIn } from '../../analyze/probability/result.js';
import { colorsFor, count, type TextOptions, table } from '../text.js';
import { coverageLines, titleLine } from './search.js';

function showInterval(interval: readonly [Amount, Amount], precision: number): string {
  const value = valueIn(interval, precision);
  return `${typeof value === 'number' && interval[0] !== interval[1] ? '≈ ' : ''}${value}`.replace('inf', 'infinite');
}

/** A name, the least value and the greatest. */
export function extremeRows({ chances, expectedSteps, precision }: ProbabilityResult): string[][] {
  const row = (name: string, extremes: Extremes<Amount>) => [
    name,
    ...(['min', 'max'] as const).map((which) => {
      const [near, exact] = [showInterval(extremes[which], precision), extremes.exact?.[which]];
      return exact?.includes('/') ? `${exact} ${near}` : near;
    }),
  ];
  const { until } = expectedSteps;
  return [
    ...chances.map((chance) => row(`chance of ${chance.name}`, chance)),
    row(`expected steps until ${until ?? 'all have returned'}`, expectedSteps),
  ];
}

export function proofSentence({ precision, states, complete }: ProbabilityResult): string {
  const within = `Each ≈ is proved to within ${precision.toExponential()}, or that share of a value above 1.`;
  return `Over all fair schedulers, from ${complete ? 'all ' : ''}${count(states, 'state')}. ${within}`;
}

/** A result as `bivalent probability` prints it. */
export function formatProbability(result: ProbabilityResult, options: TextOptions = {}): string {
  const colors = colorsFor(options);
  const [head, ...rows] = table([['', 'least', 'greatest'], ...extremeRows(result)]).map((line) => `  ${line}`);
  return [
    [titleLine(result, colors)],
    [colors.dim(head), ...rows],
    [proofSentence(result), ...coverageLines(result, colors)],
  ]
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
