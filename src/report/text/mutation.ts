import type { Fate, MutateResult } from '../../analyze/mutation/result.js';
import { listNames } from '../distinct-runs.js';
import { colorsFor, count, printable, showSource, type TextOptions, table } from '../text.js';
import { titleLine } from './search.js';
import { stopSentence } from './stop.js';

const MARKS: Record<Fate, string> = { killed: '✓', broken: '✓', survived: '✗', inert: '-', undecided: '?' };

/** As in "3 killed, 1 survived". */
export function tallyOf({ mutants }: MutateResult): string {
  const counts = Object.keys(MARKS).map((fate) => [mutants.filter((one) => one.fate === fate).length, fate] as const);
  return counts.flatMap(([number, fate]) => (number > 0 ? `${number} ${fate}` : [])).join(', ');
}

/** A result as `bivalent mutate` prints it. */
export function formatMutation(result: MutateResult, options: TextOptions = {}): string {
  const { mutants, properties, needless, score, stopped } = result;
  const colors = colorsFor(options);
  const rows = mutants.map(({ source, change, fate, violates }) => [
    `${MARKS[fate]} ${showSource(source)}`,
    violates ? `violates ${listNames(violates)}` : fate,
    change,
  ]);
  const idle = properties.filter(({ kills }) => kills === 0).map(({ name }) => name);
  const share = score === null ? '' : ` The score is ${Math.round(100 * score)}%.`;
  return [
    [titleLine(result, colors)],
    table(rows).map((line) => `  ${line}`),
    [
      mutants.length > 0
        ? `${count(mutants.length, 'mutant')}: ${tallyOf(result)}.${share}`
        : 'It has no step or test to change.',
      ...(needless.length > 0 ? [printable(`No property depends on ${listNames(needless.map(showSource))}.`)] : []),
      ...(idle.length > 0 && mutants.length > 0 ? [printable(`No mutant violates ${listNames(idle)}.`)] : []),
      ...(stopped ? [colors.yellow(stopSentence(stopped, 'search'))] : []),
    ],
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
