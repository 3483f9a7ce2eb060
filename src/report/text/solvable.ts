import type { SolvableResult, ViewedRun } from '../../analyze/solvability/result.js';
import { nameOf } from '../../model/roles.js';
import { showJson } from '../../model/show.js';
import { listNames } from '../distinct-runs.js';
import { colorsFor, count, printable, type TextOptions, table, wrap } from '../text.js';
import { coverageLines, titleLine } from './search.js';

const SHOWN_ROWS = 40;
const PARAGRAPH = 120;

const KNOWS = {
  unique: 'its id and the value that it returns',
  shared: 'the value that it returns and the id or role that it shares',
  none: 'the value that it returns, with no id',
};

export function verdictSentence({ verdict, task, views, facets }: SolvableResult): string {
  const size = `${count(views, 'view')} in ${count(facets, 'facet')}`;
  const names = listNames(task.properties);
  if (verdict === 'unknown') return `Unknown: some runs were left out, and the ${size} of the others settle nothing.`;
  return verdict === 'solvable'
    ? `Solvable: a rule on the ${size} meets ${names}.`
    : `Unsolvable: no rule on the ${size} meets ${names}.`;
}

export function scopeSentence({ task, ids }: SolvableResult): string {
  return (
    `This rules out each protocol in which a process takes just these steps, and then decides one of ` +
    `${task.outputs.map(showJson).join(', ')} from ${KNOWS[ids]}. It rules out others only if they can learn no more than that.`
  );
}

export function reasonSentence({ reason, runs = [] }: SolvableResult): string {
  const amount = count(runs.length, 'run');
  return reason === 'chain'
    ? `Each of these ${amount} must decide as the next, yet the first and the last have no input in common.`
    : `No rule serves ${runs.length === 1 ? 'this run' : `these ${amount} together`}.`;
}

function alikeText({ alike, run }: ViewedRun): string {
  if (!alike) return '';
  const [here, next] = alike.map((process) => nameOf(process, run.names));
  return here === next ? here : `${here}, as ${next}`;
}

/** The rule, or the runs that have none, under a heading. */
export function evidenceRows({ rule, runs = [], reason, coverage }: SolvableResult): string[][] {
  if (rule) {
    const rows = rule.map(({ who, view, decision }) => [who, showJson(view), showJson(decision)]);
    return [['who', 'view', 'decision'], ...rows.sort((a, b) => (a.join() < b.join() ? -1 : 1))];
  }
  const processes = [...Array(coverage.processes).keys()];
  const last = <T>(cell: T) => (reason === 'chain' ? [cell] : []);
  const viewOf = ({ views }: ViewedRun, process: number) => views.find((one) => one.process === process)?.view;
  return [
    [
      'run',
      'inputs',
      ...processes.map((process) => `${nameOf(process, coverage.names)} sees`),
      ...last('like the next to'),
    ],
    ...runs.map((one, k) => [
      `${k + 1}`,
      one.run.inputs.map(showJson).join(','),
      ...processes.map((process) => viewOf(one, process)).map((view) => (view === undefined ? '-' : showJson(view))),
      ...last(alikeText(one)),
    ]),
  ];
}

export function checkSentence({ check, file }: SolvableResult): string {
  const names = check?.properties.map(({ name }) => name).join(', ');
  return `Verified by check over ${count(check?.states ?? 0, 'state')}: ${names}.${file ? ` Saved to ${file}.` : ''}`;
}

/** A result as `bivalent solvable` prints it. */
export function formatSolvable(result: SolvableResult, options: TextOptions = {}): string {
  const colors = colorsFor(options);
  const { verdict, rule, runs } = result;
  const paint = { solvable: colors.green, unsolvable: colors.red, unknown: colors.yellow }[verdict];
  const paragraph = (text: string) => wrap(printable(text), Math.min(options.width ?? PARAGRAPH, PARAGRAPH));
  const [head, ...rows] = evidenceRows(result);
  const more = rows.length > SHOWN_ROWS ? [`--json and --html show ${rows.length - SHOWN_ROWS} more.`] : [];
  const evidence = [...table([head, ...rows.slice(0, SHOWN_ROWS)]), ...more].map((line) => `  ${line}`);
  return [
    [titleLine(result, colors)],
    [paint(printable(verdictSentence(result)))],
    rule ? [...evidence, '', printable(checkSentence(result))] : [],
    runs ? [...paragraph(reasonSentence(result)), ...evidence] : [],
    verdict === 'unsolvable' ? paragraph(scopeSentence(result)) : [],
    coverageLines(result, colors),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
