import type { Audit, Repeat } from '../../analyze/result.js';
import { listNames } from '../distinct-runs.js';
import { count, printable } from '../text.js';

function repeatLine({ without, states, confirmed }: Repeat): string {
  const outcome =
    confirmed.length > 0 ? `confirmed ${listNames(confirmed)}` : 'stopped at a limit, with nothing decided';
  return printable(`  Without ${without}: ${outcome} (${count(states, 'state')}).`);
}

export function auditLines({ merges, runs, steps, repeats }: Audit): string[] {
  const followed = `${count(merges, 'merged history', 'merged histories')} and ${count(runs, 'random run')}`;
  return [
    'The audit found no disagreement.',
    ...(runs + merges > 0 ? [`  Followed ${followed} of ${count(steps, 'step')} in all.`] : []),
    ...repeats.map(repeatLine),
  ];
}
