import type { FenceSet, FencesResult } from '../../analyze/fences/result.js';
import { listNames } from '../distinct-runs.js';
import { colorsFor, count, printable, showSource, type TextOptions } from '../text.js';
import { counterexampleSections } from './check.js';
import { titleLine } from './search.js';
import { stopSentence } from './stop.js';

function setLine({ lines, verdict }: FenceSet): string {
  const where = lines.length === 0 ? 'no more fences' : `after ${listNames(lines.map(showSource))}`;
  return printable(verdict === 'holds' ? `  ✓ ${where}` : `  ~ ${where}, up to a bound`);
}

/** A result as `bivalent fences` prints it. */
export function formatFences(result: FencesResult, options: TextOptions = {}): string {
  const { memory, properties, sets, complete, checks, unfixable, stopped } = result;
  const colors = colorsFor(options);
  const goal = printable(`${listNames(properties)} under ${memory.toUpperCase()}`);
  const notes = (field: 'bounds' | 'assumptions') => [...new Set(sets.flatMap((set) => set[field]))].map(printable);
  const found = `${complete ? 'The' : 'Some'} minimal sets of fences for ${goal}:`;
  return [
    [titleLine(result, colors)],
    unfixable
      ? [colors.red(`No fences are enough for ${goal}: none would stop this run.`)]
      : [sets.length > 0 ? found : `No set of fences was found for ${goal}.`, ...sets.map(setLine)],
    ...counterexampleSections(unfixable ? [unfixable] : [], options),
    [
      colors.dim(`It took ${count(checks, 'check')}. A fence goes after each call of its line.`),
      ...notes('assumptions').map((sentence) => colors.dim(`Assumes: ${sentence}`)),
      ...notes('bounds').map((bound) => colors.yellow(`Reached a bound: ${bound}`)),
      ...(stopped ? [colors.yellow(stopSentence(stopped, 'search'))] : []),
    ],
  ]
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
