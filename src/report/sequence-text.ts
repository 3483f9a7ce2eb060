/** A run as a message sequence chart. Each arrow is drawn in the row of the step that receives the message. */
import { nameOf } from '../model/roles.js';
import type { Run, Standing } from '../model/run.js';
import { milestonesOf, type Reception, type Sending, showMessage, trafficOf } from './messages.js';
import { printable } from './text.js';

const LANE = 6;

/** A row before it is drawn: a mark on one line, or an arrow to it. */
interface Entry {
  readonly mark?: string;
  readonly from?: number;
  readonly note: string;
}

function received(reception: Reception): Entry {
  const { sending, process } = reception;
  const note = `${showMessage(reception)}${sending ? `, sent in step ${sending.position}` : ''}`;
  return sending && sending.process !== process ? { from: sending.process, note } : { mark: sending ? '↺' : '○', note };
}

function sent(sending: Sending, { names }: Run): Entry {
  const what = showMessage(sending);
  const note = sending.to === undefined ? `broadcasts ${what}` : `sends ${what} to ${nameOf(sending.to, names)}`;
  return { mark: '●', note: sending.cutShort ? `${note}, cut short` : note };
}

function draw(lifelines: readonly string[], process: number, { mark, from }: Entry, lane: number): string {
  const cells = [...lifelines.map((line) => line.padEnd(lane)).join('')];
  const to = process * lane;
  if (mark) cells[to] = mark;
  if (from !== undefined) {
    const start = from * lane;
    cells.fill('─', Math.min(start, to) + 1, Math.max(start, to));
    cells[start] = start < to ? '├' : '┤';
    cells[start < to ? to - 1 : to + 1] = start < to ? '▶' : '◀';
  }
  return cells.join('');
}

/** The chart with its title, or nothing if the run sends no message. */
export function sequenceLines(run: Run): string[] {
  const { sendings, receptions } = trafficOf(run);
  if (sendings.length === 0) return [];
  const steps = [...run.steps, ...run.cycle];
  const margin = 2 + `${steps.length}`.length;
  const row = (label: string, text: string) => `${label.padStart(margin)}  ${text}`.trimEnd();
  const lifelines = run.start.map(() => '│');
  const standings: Standing[] = [...run.start];
  const names = run.start.map((_, process) => printable(nameOf(process, run.names)));
  const lane = Math.max(LANE, ...names.map(({ length }) => length + 2));
  const lines = ['', '  The messages:', row('', names.map((name) => name.padEnd(lane)).join(''))];
  for (const [index, step] of steps.entries()) {
    if (index === run.steps.length) lines.push(row('', '── repeats for ever ──'));
    const { process } = step;
    if (process === null) continue;
    const here = ({ position }: Sending | Reception) => position === index + 1;
    const entries: Entry[] = [
      ...receptions.filter(here).map(received),
      ...sendings.filter(here).map((one) => sent(one, run)),
      ...milestonesOf(step, standings[process]).map((note) => ({ mark: note === 'crashes' ? '✗' : '◆', note })),
    ];
    for (const [k, entry] of entries.entries()) {
      lines.push(row(k === 0 ? `${index + 1}` : '', draw(lifelines, process, entry, lane) + printable(entry.note)));
    }
    standings[process] = step;
    if (step.faulty === 'crashed') lifelines[process] = '┊';
  }
  return lines;
}
