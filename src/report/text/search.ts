/** The parts of a report that any search has: what it ranged over, and why it ended. */
import type { CheckResult, Coverage, SearchResult } from '../../analyze/result.js';
import { nameOf } from '../../model/roles.js';
import { listNames } from '../distinct-runs.js';
import { type Colors, count, printable, showParams, showSource } from '../text.js';
import { stopSentence } from './stop.js';

const LISTED_OBJECTS = 4;

const MEMORY_MODELS = { sc: 'sequential consistency', tso: 'TSO store buffers', pso: 'PSO store buffers' };

function faultsText({ mode, objects, budget, perObject, total }: Coverage['faults'][number]): string {
  const names = objects.length > LISTED_OBJECTS ? `${objects[0]} … ${objects.at(-1)}` : objects.join(', ');
  const limits = [
    typeof perObject === 'number' && `at most ${perObject} in each`,
    typeof total === 'number' && `at most ${total} in total`,
    perObject === 'all' && total === 'all' && 'any number in each',
  ].filter(Boolean);
  const where = `${mode} faults in ${budget === 'all' ? 'any' : `up to ${budget}`} of ${names}`;
  return limits.length > 0 ? `${where} (${limits.join(', ')})` : where;
}

function processFaultsText({
  processFaults: { crashes, correctSets, byzantine, restarts },
  fairness,
  names: all,
}: Coverage): string[] {
  const names = (processes: readonly number[]) => processes.map((process) => nameOf(process, all)).join(', ');
  return [
    crashes > 0 && `up to ${count(crashes, 'crash', 'crashes')} in a fair run`,
    restarts && `up to ${count(restarts, 'restart')}`,
    correctSets && `correct sets ${correctSets.map((set) => `{${names(set)}}`).join(' ')}`,
    byzantine && (typeof byzantine === 'number' ? `up to ${byzantine} Byzantine` : `Byzantine: ${names(byzantine)}`),
    fairness === 'strong' && 'strong fairness',
  ].filter((text) => typeof text === 'string');
}

/** What must follow the words that every state was explored, so that they do not sound like a pass. */
export function leftOpen({ properties }: CheckResult): string {
  const open = properties.filter(({ verdict }) => verdict === 'incomplete').map(({ name }) => name);
  return open.length > 0 ? `, but did not finish judging ${printable(listNames(open))}` : '';
}

export function titleLine({ protocol, params }: Pick<SearchResult, 'protocol' | 'params'>, colors: Colors): string {
  return `${colors.bold(printable(protocol))}  ${showParams(params)}`.trimEnd();
}

export function coverageLines({ coverage, stopped, warnings }: SearchResult, colors: Colors): string[] {
  const {
    processes,
    inputVectors,
    faults,
    bounds,
    reductions,
    memory = 'sc',
    assumptions = [],
    unchecked = [],
  } = coverage;
  const covered = [
    count(processes, 'process', 'processes'),
    count(inputVectors, 'input vector'),
    MEMORY_MODELS[memory],
    ...faults.map(faultsText),
    ...processFaultsText(coverage),
    reductions.length > 0 ? `reduced by ${reductions.join(' and ')}` : 'no reduction',
    ...unchecked.map((name) => `${name} is turned off`),
  ];
  const assumed = assumptions.length > 0 ? ` Assumes: ${assumptions.join(' ')}` : '';
  return [
    colors.dim(printable(`Covers ${covered.join('; ')}.${assumed}`)),
    ...bounds.map((bound) => colors.yellow(`Reached a bound: ${printable(bound)}`)),
    ...(stopped ? [colors.yellow(stopSentence(stopped, 'search'))] : []),
    ...warnings.map(({ message, source }) =>
      [colors.yellow('warning:'), source && `${showSource(source)}:`, printable(message)].filter(Boolean).join(' '),
    ),
  ];
}
