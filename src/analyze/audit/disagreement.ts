/** What the checker throws when it finds a fault in a pass of its own. */
import { nameOf } from '../../model/roles.js';
import type { Json, Run, Step } from '../../model/run.js';
import { showJson } from '../../model/show.js';

function showStep({ process, object, operation, args, response, choices, source }: Step, names: Run['names']): string {
  const call = object ? `${object}.${operation}(${args.map(showJson).join(', ')}) → ${showJson(response)}` : operation;
  const chosen = choices ? `, chooses ${showJson(choices as Json)}` : '';
  return `${process === null ? 'env' : nameOf(process, names)}  ${call}${chosen}${source ? `  (${source.file}:${source.line})` : ''}`;
}

function showRun({ inputs, start, steps, cycle, names }: Run): string[] {
  const show = (step: Step) => showStep(step, names);
  const chosen = start.flatMap(({ choices }, process) =>
    choices ? `${nameOf(process, names)}  chooses ${showJson(choices)}` : [],
  );
  const repeated = cycle.length > 0 ? ['and then for ever:', ...cycle.map(show)] : [];
  return [`inputs ${showJson(inputs)}`, ...chosen, ...steps.map(show), ...repeated];
}

export class Disagreement extends Error {
  override readonly name = 'Disagreement';

  /** `evidence` is the run that shows it, or lines that tell of one. */
  constructor(what: string, evidence: Run | readonly string[] = []) {
    const lines = 'steps' in evidence ? showRun(evidence) : evidence;
    const head = `The cross-examination contradicts the search: ${what}. This is a bug in Bivalent, so there is no verdict.`;
    super([head, ...lines].join('\n  '));
    if ('steps' in evidence) Object.defineProperty(this, 'run', { value: evidence });
  }
}
