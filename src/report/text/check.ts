import type { CheckResult, PropertyResult, Verdict } from '../../analyze/result.js';
import type { Run } from '../../model/run.js';
import { groupByRun, listNames } from '../distinct-runs.js';
import { type Colors, colorsFor, count, printable, type TextOptions } from '../text.js';
import { auditLines } from './audit.js';
import { outcomeLines } from './outcomes.js';
import { coverageLines, leftOpen, titleLine } from './search.js';
import { formatRun } from './trace.js';

const MARKS: Record<Verdict, [mark: string, color: 'green' | 'red' | 'yellow']> = {
  holds: ['✓', 'green'],
  violated: ['✗', 'red'],
  bounded: ['~', 'yellow'],
  incomplete: ['?', 'yellow'],
};

export const DEADLOCK_ADVICE = [
  'If a process may wait there for ever, as an idle server does, write yield* idle(...) around the wait.',
  'To turn this check off, put deadlockFree: false in the spec.',
];

export function lengthOf({ steps, cycle, trap, futures, blocked, stays }: Run): string {
  if (futures) return `by ${futures.length} futures that disagree, after ${count(steps.length, 'step')}`;
  if (trap) return `by a trap that no coin leads out of, after ${count(steps.length, 'step')}`;
  if (cycle.length > 0) return `by a cycle of ${count(cycle.length, 'step')}, after ${steps.length}`;
  return `${blocked ? 'by a process that is blocked after' : stays ? 'by a run that ends after' : 'in'} ${count(steps.length, 'step')}`;
}

function detailOf({ kind, verdict, counterexample, witness, missingRun, worstCaseSteps }: PropertyResult): string {
  if (counterexample) return ` ${lengthOf(counterexample)}`;
  if (witness) return `: met ${lengthOf(witness)}`;
  if (missingRun) return `: ${kind === 'sometimes' ? 'met ' : ''}by a run that was not rebuilt, since ${missingRun}`;
  if (worstCaseSteps !== undefined) return `: at most ${count(worstCaseSteps, 'step')} an operation`;
  const unseen = kind === 'sometimes' ? 'not met' : 'no violation';
  if (verdict === 'bounded') return `: ${unseen} up to the bound`;
  if (verdict === 'incomplete') return `: ${unseen} so far`;
  return verdict === 'violated' ? ': no configuration meets it' : '';
}

function verdictLines(properties: readonly PropertyResult[], colors: Colors): string[] {
  const width = Math.max(...properties.map(({ name }) => printable(name).length));
  return properties.map((property) => {
    const [mark, color] = MARKS[property.verdict];
    const paint = colors[color];
    return `  ${paint(mark)} ${printable(property.name).padEnd(width)}  ${paint(property.verdict)}${detailOf(property)}`;
  });
}

/** A title and a trace for each distinct counterexample. */
export function counterexampleSections(
  properties: readonly Pick<PropertyResult, 'name' | 'kind' | 'counterexample'>[],
  options: TextOptions,
): string[][] {
  return groupByRun(properties, ({ counterexample }) => counterexample).map((group) => [
    colorsFor(options).bold(`Counterexample to ${printable(listNames(group.map(({ name }) => name)))}`),
    formatRun(group[0].counterexample as Run, options),
    ...(group.some(({ kind }) => kind === 'deadlock') ? DEADLOCK_ADVICE.map((line) => `  ${line}`) : []),
  ]);
}

/** A result as `bivalent check` prints it: a verdict for each property, and then the counterexamples. */
export function formatCheck(result: CheckResult, options: TextOptions = {}): string {
  const colors = colorsFor(options);
  const { properties, states, transitions, depth, complete } = result;
  const traces = counterexampleSections(properties, options);
  const size = `${count(states, 'state')}, ${count(transitions, 'transition')}, depth ${depth}`;
  const explored = complete
    ? `Explored all ${size}${leftOpen(result)}.`
    : `Explored ${size}${result.stopped ? '' : ', which settled every property'}.`;
  return [
    [titleLine(result, colors)],
    verdictLines(properties, colors),
    ...traces,
    outcomeLines(result),
    [explored, ...coverageLines(result, colors)],
    result.audit ? auditLines(result.audit) : [],
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
