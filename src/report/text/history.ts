import { nameOf } from '../../model/roles.js';
import type { Run } from '../../model/run.js';
import { callIntervals } from '../calls.js';
import { printable, showAnswer, showCall } from '../text.js';

/** The calls on observed objects, each with the steps at which it began and ended. */
export function historyLines(run: Run): string[] {
  const calls = callIntervals(run);
  const spans = calls.map(({ from, to }) => (to === from ? `step ${from}` : `steps ${from}-${to ?? ''}`));
  const width = spans.reduce((most, span) => Math.max(most, span.length), 0);
  return calls.map(({ process, call, answer, to }, k) => {
    const end = to ? showAnswer(answer) : ', still pending';
    return printable(`    ${spans[k].padEnd(width)}  ${nameOf(process as number, run.names)}  ${showCall(call)}${end}`);
  });
}
