import type {
  Bound,
  Classification,
  ConsensusNumberResult,
  Domain,
  InvocationJson,
  TeamRace,
  Witness,
} from '../../analyze/consensus-number/result.js';
import { showJson } from '../../model/show.js';
import { colorsFor, count, printable, type TextOptions, wrap } from '../text.js';
import { stopSentence } from './stop.js';

const DEFAULT_WIDTH = 100;
const LABEL_WIDTH = 12;
const LEAST_WIDTH = 30;

function showInvocations(invocations: readonly InvocationJson[]): string {
  return invocations.map(([operation, ...args]) => `${operation}(${args.map(showJson).join(', ')})`).join(', ');
}

export function showRange({ atLeast, atMost }: ConsensusNumberResult): string {
  if (atMost === null) return `at least ${atLeast}`;
  return atLeast === atMost ? `exactly ${atLeast}` : `from ${atLeast} to ${atMost}`;
}

/** Names only what is established. */
export function showClass({ deterministic, total, readable, readModifyWrite, oneShot }: Classification): string {
  return [
    oneShot ? 'one-shot' : 'long-lived',
    deterministic && 'deterministic',
    deterministic === false && 'nondeterministic',
    total === false && 'blocking',
    readable && 'readable',
    readable === false && 'not readable',
    readModifyWrite && 'read-modify-write',
  ]
    .filter(Boolean)
    .join(', ');
}

function domainLines({ description, invocations, states, complete, ports }: Domain): string[] {
  const reached = complete ? `the ${count(states, 'state')}` : `${count(states, 'state')} among those`;
  return [
    ...(description ? [description] : []),
    `${showInvocations(invocations)}, and ${reached} that they reach${ports ? ` with ${count(ports, 'port')}` : ''}`,
  ];
}

function raceLine({ start, teams, next, probe, probes = probe ? [probe] : [] }: TeamRace): string {
  const after = probes.length > 0 ? `, and then ${showInvocations(probes)}` : '';
  const scripts = teams.map((calls, team) =>
    calls
      .map((call, k) => [call, next?.[team][k]].flatMap((one) => (one ? showInvocations([one]) : [])).join(' then '))
      .join(', '),
  );
  return `From state ${showJson(start)}: ${scripts.join(' against ')}${after}.`;
}

function boundLines({ reason, theorem, race }: Bound & { race?: TeamRace }): string[] {
  return [reason, ...(race ? [raceLine(race)] : []), `By ${theorem}.`];
}

function witnessLines({ processes, restarts, verified, states, file }: Witness): string[] {
  const outcome = verified ? 'verified for arbitrary inputs in' : 'NOT verified: the check stopped after';
  return [
    `A protocol for ${count(processes, 'process', 'processes')}${restarts ? ` and ${count(restarts, 'restart')}` : ''}, ${outcome} ${count(states, 'state')}.`,
    file === undefined ? 'Save it with --witness FILE.' : `Saved as ${file}.`,
  ];
}

/** A result as `bivalent consensus-number` prints it. */
export function formatConsensusNumber(result: ConsensusNumberResult, options: TextOptions = {}): string {
  const colors = colorsFor(options);
  const { atLeast, atMost, upperBound, stopped } = result;
  const width = Math.max(Math.min(options.width ?? DEFAULT_WIDTH, DEFAULT_WIDTH) - LABEL_WIDTH - 2, LEAST_WIDTH);
  const section = (label: string, lines: string[]) =>
    lines
      .flatMap((line) => wrap(printable(line), width))
      .map((line, i) => `  ${colors.bold((i === 0 ? label : '').padEnd(LABEL_WIDTH))}${line}`);
  return [
    `${colors.bold(printable(result.type))}  ${result.recoverable ? 'recoverable ' : ''}consensus number ${colors.green(showRange(result))}`,
    '',
    ...section('Class', [showClass(result.classification)]),
    ...section('Domain', domainLines(result.domain)),
    ...section(`At least ${atLeast}`, boundLines(result.lowerBound)),
    ...section('Witness', witnessLines(result.witness)),
    ...(upperBound
      ? section(`At most ${atMost}`, boundLines(upperBound))
      : section('At most', [`No bound. ${result.noUpperBound}`])),
    ...(stopped ? ['', colors.yellow(stopSentence(stopped, 'classification'))] : []),
  ].join('\n');
}
