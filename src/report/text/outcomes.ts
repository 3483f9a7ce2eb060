import type { CheckResult, FinalOutcome } from '../../analyze/result.js';
import { nameOf } from '../../model/roles.js';
import { showJson } from '../../model/show.js';
import { count, printable } from '../text.js';

const LISTED = 50;

function cellsOf({ endings, outputs, objects }: FinalOutcome): string[] {
  const processes = endings.map((ending, process) =>
    ending === 'returned' && outputs[process] !== null ? showJson(outputs[process]) : ending,
  );
  return [...processes, ...Object.values(objects).map(showJson)].map(printable);
}

/** A title, and a table with a row for each outcome. */
export function outcomeLines({ outcomes, complete, coverage }: CheckResult): string[] {
  if (!outcomes) return [];
  if (outcomes.length === 0)
    return [complete ? 'No run ends, so there is no final outcome.' : 'No final outcome so far.'];
  const head = [
    ...outcomes[0].endings.map((_, process) => nameOf(process, coverage.names)),
    ...Object.keys(outcomes[0].objects),
  ];
  const rows = [head.map(printable), ...outcomes.slice(0, LISTED).map(cellsOf)];
  const widths = head.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return [
    `${count(outcomes.length, 'final outcome')}${complete ? '' : ' so far'}`,
    ...rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd()),
    ...(outcomes.length > LISTED ? [`  and ${outcomes.length - LISTED} more, which --json lists`] : []),
  ];
}
