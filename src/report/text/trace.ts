/** A run as a table with one column for each process. */
import { nameOf } from '../../model/roles.js';
import type { Run, Standing, Step } from '../../model/run.js';
import { showJson } from '../../model/show.js';
import { withoutBookkeeping } from '../messages.js';
import { showsInput, withNames } from '../names.js';
import { bufferNote, type Part, partsOf, picksOf, showPick, withAnswers } from '../step-parts.js';
import {
  type Colors,
  colorsFor,
  count,
  printable,
  showAnswer,
  showCall,
  showFailure,
  showSource,
  type TextOptions,
  table,
  wrap,
} from '../text.js';
import { historyLines } from './history.js';
import { sequenceLines } from './sequence.js';

type Tone = 'reset' | 'bold' | 'dim' | 'red' | 'cyan' | 'yellow';

interface Line {
  readonly text: string;
  readonly tone?: Tone;
}

interface Row {
  readonly number?: string;
  /** The lines in each process's column. */
  readonly cells: ReadonlyMap<number, readonly Line[]>;
  readonly source?: string;
}

const GAP = '  ';
const MIN_COLUMN = 26;
/** With more columns than this, a process that does nothing gets none. */
const ALWAYS_SHOWN = 8;
const SHOWN_MOVES = 40;

function partLines(part: Part): Line[] {
  if ('choice' in part) return [{ text: showPick(part), tone: 'cyan' }];
  const answer = showAnswer(part.answer);
  if ('event' in part) {
    return [{ text: `${part.event.event === 'invoke' ? '┌' : '└'} ${showCall(part.event)}${answer}`, tone: 'cyan' }];
  }
  const { object, operation, fault, chance } = part.access;
  const note = chance ? `chance ${chance}` : bufferNote(part.access);
  const text = object === '' ? operation : showCall(part.access) + answer + (note ? ` (${note})` : '');
  return [{ text }, ...(fault ? [{ text: `fault: ${fault}`, tone: 'red' as const }] : [])];
}

function standingLines(standing: Standing & Pick<Step, 'restarts'>, before: Standing = {}): Line[] {
  const { at, output, revised, cut, failure, exposed, faulty } = standing;
  const lines: Line[] = picksOf(standing).flatMap(partLines);
  const add = (text: string, tone: Tone) => lines.push({ text, tone });
  if (standing.restarts) add('restarts', 'red');
  if (at !== undefined) add(`at ${at}`, 'cyan');
  for (const [field, value] of Object.entries(exposed ?? {})) {
    if (JSON.stringify(value) !== JSON.stringify(before.exposed?.[field])) add(`${field} = ${showJson(value)}`, 'cyan');
  }
  if (output !== undefined && before.output === undefined)
    add(output === null ? 'returns' : `returns ${showJson(output)}`, 'bold');
  if (revised !== undefined && before.revised === undefined) add(`now returns ${showJson(revised)}`, 'red');
  if (cut !== undefined && before.cut === undefined) add(`cut: ${cut}`, 'yellow');
  if (failure) add(showFailure(failure), 'red');
  if (faulty !== before.faulty) add(faulty === 'crashed' ? 'crashes' : 'is Byzantine', 'red');
  return lines;
}

function stepLines(step: Step, before: Standing | undefined): Line[] {
  const { task } = step;
  const lines = [...partsOf(step).flatMap(partLines), ...standingLines({ ...step, choices: [] }, before)];
  return task === undefined ? lines : lines.with(0, { ...lines[0], text: `${task}: ${lines[0].text}` });
}

/** What a step does, on one line. */
export function showStep(step: Step): string {
  const { faulty } = step;
  const lines = stepLines({ ...step, at: undefined, exposed: undefined }, faulty === 'byzantine' ? { faulty } : {});
  return printable(lines.map(({ text }) => text).join('; '));
}

/** The environment's steps go in a column after those of the processes. */
function stepRows({ start, steps, cycle }: Run): Row[] {
  const standings: (Standing | undefined)[] = [...start];
  return [...steps, ...cycle].map((step, index) => {
    const column = step.process ?? start.length;
    const lines = stepLines(step, standings[column]);
    standings[column] = step;
    return { number: `${index + 1}`, cells: new Map([[column, lines]]), source: showSource(step.source) };
  });
}

function endingLines({ stopped, stays, blocked, names: all }: Run): string[] {
  const names = stopped?.map((process) => nameOf(process, all)).join(', ');
  return [
    ...(names ? [`  ${names} ${stopped?.length === 1 ? 'takes' : 'take'} no more steps.`] : []),
    ...(stays && !blocked ? ['  Nothing more has to happen.'] : []),
  ];
}

export function trapSentence({ trap = [], steps }: Run): string {
  const size = count(new Set(trap.map(({ from }) => from)).size, 'configuration');
  return (
    `Whatever the coins say, the scheduler can stay among ${size} by these moves. ` +
    `The first is where the run ${steps.length > 0 ? `is after step ${steps.length}` : 'starts'}.`
  );
}

/** From where, who, what, and to where. */
export function trapRows({ trap = [], names }: Run): string[][] {
  return trap.map(({ from, to, step }) => [
    `#${from + 1}`,
    step.process === null ? 'environment' : nameOf(step.process, names),
    showStep(step),
    `#${to + 1}`,
  ]);
}

function trapLines(run: Run): string[] {
  if (!run.trap) return [];
  const rows = trapRows(run).map((row) => row.with(3, `to ${row[3]}`));
  const more = rows.length > SHOWN_MOVES ? [`--json and --html show ${rows.length - SHOWN_MOVES} more.`] : [];
  return ['', ...[trapSentence(run), ...table(rows.slice(0, SHOWN_MOVES)), ...more].map((line) => `  ${line}`)];
}

function headRow(run: Run): Row {
  const { inputs, start, steps, cycle, names } = run;
  const cells = inputs.map((input, process): [number, Line[]] => [
    process,
    [
      {
        text: `${nameOf(process, names)}${showsInput(run, process) ? ` (input ${showJson(input)})` : ''}`,
        tone: 'bold',
      },
      ...standingLines(start[process]),
    ],
  ]);
  if ([...steps, ...cycle].some(({ process }) => process === null)) {
    cells.push([inputs.length, [{ text: 'environment', tone: 'bold' }]]);
  }
  return { cells: new Map(cells) };
}

/** The columns that `body` has something in, or all if there are few. */
function shownColumns(head: Row, body: readonly Row[]): number[] {
  const all = [...head.cells.keys()];
  if (all.length <= ALWAYS_SHOWN || body.length === 0) return all;
  return all.filter((column) => body.some(({ cells }) => cells.has(column)));
}

/** The width of each column: what its text needs, with the widest ones narrowed until the table fits. */
function columnWidths(rows: readonly Row[], processes: number, room: number): number[] {
  const widths = new Array<number>(processes).fill(0);
  for (const { cells } of rows) {
    for (const [process, lines] of cells) {
      for (const { text } of lines) widths[process] = Math.max(widths[process], printable(text).length);
    }
  }
  let cap = Math.min(room, Math.max(...widths));
  const total = () => widths.reduce((sum, width) => sum + Math.min(width, cap) + GAP.length, 0);
  while (cap > MIN_COLUMN && total() > room) cap--;
  return widths.map((width) => Math.min(width, Math.max(cap, MIN_COLUMN)));
}

function renderRow(row: Row, margin: number, widths: readonly number[], colors: Colors): string[] {
  const columns = widths.map((width, process) =>
    (row.cells.get(process) ?? []).flatMap(({ text, tone }) =>
      wrap(printable(text), width).map((part) => ({ text: part, tone })),
    ),
  );
  return Array.from({ length: Math.max(...columns.map((lines) => lines.length)) }, (_, k) => {
    const cells = columns.map((lines, process) => {
      const { text = '', tone } = lines[k] ?? {};
      return (tone ? colors[tone](text) : text) + ' '.repeat(widths[process] - text.length);
    });
    const [number = '', source = ''] = k === 0 ? [row.number, row.source] : [];
    return [colors.dim(number.padStart(margin)), ...cells, source && colors.dim(source)].join(GAP).trimEnd();
  });
}

export const FUTURES = 'However the calls so far are ordered, one of these futures contradicts it.';

/** The run that goes on by each of its futures. */
export function futuresOf({ futures = [], ...run }: Run): Run[] {
  return futures.map((future) => ({ ...run, steps: [...run.steps, ...future] }));
}

export function formatRun(run: Run, options: TextOptions = {}): string {
  const futures = futuresOf(run).flatMap((one, k) => [
    '',
    `  ${colorsFor(options).bold(`Future ${k + 1}`)}`,
    formatFrom(one, run.steps.length, options),
  ]);
  return [formatFrom(run, 0, options), ...(run.futures ? ['', `  ${FUTURES}`] : []), ...futures].join('\n');
}

/** Leaves out the rows of the steps before `first`. */
function formatFrom(whole: Run, first: number, options: TextOptions): string {
  const run = withNames(withAnswers(withoutBookkeeping(whole)), whole.names);
  const colors = colorsFor(options);
  const steps = stepRows(run).slice(first);
  const blocked = (run.blocked ?? []).map((call): Row => {
    const text = `${call.task ? `${call.task}: ` : ''}blocked${call.object === '' ? '' : ` at ${showCall(call)}`}`;
    return { cells: new Map([[call.process, [{ text, tone: 'red' }]]]), source: showSource(call.source) };
  });
  const head = headRow(run);
  const shown = shownColumns(head, [...steps, ...blocked]);
  const rows = [head, ...steps, ...blocked].map((row) => ({
    ...row,
    cells: new Map(shown.map((column, place) => [place, row.cells.get(column) ?? []])),
  }));
  const margin = 2 + `${first + steps.length}`.length;
  const sources = rows.reduce((most, { source = '' }) => Math.max(most, source.length), 0);
  const widths = columnWidths(rows, shown.length, (options.width ?? 160) - margin - sources - GAP.length);
  const lines = rows.map((row) => renderRow(row, margin, widths, colors));
  if (run.cycle.length > 0) {
    lines.splice(1 + run.steps.length, 0, [
      `${' '.repeat(margin)}${GAP}${colors.yellow(`── ${run.trap ? 'may repeat' : 'repeats'} for ever ──`)}`,
    ]);
  }
  const history = historyLines(run);
  const calls = history.length > 0 ? ['', '  The history of calls:', ...history] : [];
  const hidden = head.cells.size - shown.length;
  const idle =
    hidden > 0 ? [`  Not shown: ${count(hidden, 'process that takes', 'processes that take')} no step.`] : [];
  const picked = (whole.undetermined ?? []).map((name) => printable(`${name} = ${showJson(run.objects[name])}`));
  const start = picked.length > 0 ? [`  From the start ${picked.join(', ')}`] : [];
  return [
    ...start,
    ...lines.flat(),
    ...idle,
    ...endingLines(run),
    ...trapLines(run),
    ...calls,
    ...sequenceLines(whole),
  ].join('\n');
}
