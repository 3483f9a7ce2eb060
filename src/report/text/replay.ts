import type { Misfit, ReplayedRun, ReplayResult } from '../../analyze/replay/result.js';
import { groupByRun, listNames } from '../distinct-runs.js';
import { type Colors, colorsFor, count, printable, showParams, showSource, type TextOptions } from '../text.js';
import { formatRun, showStep } from './trace.js';

const LISTED_STEPS = 6;

function misfitText({ step, reason }: Misfit): string {
  if (step === null) return `takes all its steps, but ${reason}`;
  return `stops fitting at ${step === 0 ? 'the start' : `step ${step}`}: ${reason}`;
}

function summaryOf({ kind, misfit, run }: ReplayedRun): string {
  if (misfit) return `the ${kind} ${printable(misfitText(misfit))}`;
  const length = count((run?.steps.length ?? 0) + (run?.cycle.length ?? 0), 'step');
  return `the ${kind} replays, and still ${kind === 'witness' ? 'meets' : 'breaks'} it (${length})`;
}

function comparison({ step, saved, possible = [] }: Misfit, colors: Colors): string[] {
  if (!saved) return [];
  const now = possible
    .slice(0, LISTED_STEPS)
    .map(
      (one, k) =>
        `${k === 0 ? 'now' : 'or'}: `.padStart(11) + [showStep(one), colors.dim(showSource(one.source))].join('  '),
    );
  const more = possible.length > LISTED_STEPS ? [`       or: ${possible.length - LISTED_STEPS} more`] : [];
  return [`  Step ${step}`, `    saved: ${showStep(saved)}`, ...now.map((line) => line.trimEnd()), ...more];
}

/** A result as `bivalent replay` prints it: a line for each run, and then how far those got that no longer fit. */
export function formatReplay(
  { protocol, params, runs, missing = [] }: ReplayResult,
  options: TextOptions = {},
): string {
  const colors = colorsFor(options);
  const width = Math.max(...runs.map(({ property }) => printable(property).length));
  const lines = runs.map((one) => {
    const mark = one.fits ? '=' : colors.yellow('≠');
    return `  ${mark} ${printable(one.property).padEnd(width)}  ${summaryOf(one)}`;
  });
  const groups = groupByRun(runs, ({ kind, misfit, run }) => misfit && run && { kind, misfit, run });
  const details = groups.flatMap((group) => {
    const [{ kind, misfit, run }] = group;
    if (!misfit || !run) return [];
    const names = printable(listNames(group.map(({ property }) => property)));
    const title = colors.bold(`The ${kind} ${kind === 'witness' ? 'of' : 'to'} ${names}, as far as it fits`);
    const trace = run.steps.length > 0 ? [formatRun(run, options)] : [];
    return [[title, ...trace, ...comparison(misfit, colors)].join('\n')];
  });
  return [
    `${colors.bold(printable(protocol))}  ${showParams(params)}`.trimEnd(),
    lines.join('\n') || 'The result has no counterexample or witness to replay.',
    ...missing.map((name) => `The run for ${printable(name)} is not in the result. Check again with higher limits.`),
    ...details,
    ...(runs.every(({ fits }) => fits) ? [] : ['Only "bivalent check" can tell whether another run takes its place.']),
  ].join('\n\n');
}
