/** A run as a message sequence chart. Each arrow is drawn in the row of the step that receives the message. */

import { nameOf } from '../../model/roles.js';
import type { Run, Standing } from '../../model/run.js';
import { receptionNote, sendingNote } from '../chart-notes.js';
import { networksOf, showEnds } from '../links.js';
import { milestonesOf, type Reception, type Sending, trafficOf } from '../messages.js';
import { printable, table } from '../text.js';

const LANE = 6;
const WIDEST = 60;

/** A row before it is drawn: a mark on one line, or an arrow to it. */
interface Entry {
  readonly mark?: string;
  readonly from?: number;
  readonly note: string;
}

function received(reception: Reception, { names }: Run): Entry {
  const { from, sending, process } = reception;
  const note = `${receptionNote(reception, names)}${sending ? `, sent in step ${sending.position}` : ''}`;
  return from !== undefined && from !== process ? { from, note } : { mark: from === undefined ? '○' : '↺', note };
}

function sent(sending: Sending, { names }: Run): Entry {
  return { mark: '●', note: sendingNote(sending, names) };
}

/** The width of a lane, and the names above the lines. Where they would take too much room, they go in two rows. */
function heading({ start, names: given }: Run): { lane: number; rows: string[] } {
  const names = start.map((_, process) => printable(nameOf(process, given)));
  const wide = Math.max(LANE, ...names.map(({ length }) => length + 2));
  const rows = wide > LANE && wide * names.length > WIDEST ? 2 : 1;
  const lane = Math.max(LANE, Math.ceil(wide / rows));
  const rowOf = (k: number) =>
    names.reduce((text, name, process) => (process % rows === k ? text.padEnd(process * lane) + name : text), '');
  return { lane, rows: Array.from({ length: rows }, (_, k) => rowOf(k)) };
}

/** What is still on its way when the run ends, link by link. */
function transitLines(run: Run): string[] {
  return [...networksOf(run)].flatMap(([network, states]) => {
    const { links } = states[states.length - 1];
    const rows = links.map((link) => [showEnds(link, run.names), link.messages.join(', ')]);
    const title = `  In transit on ${printable(network)} ${run.cycle.length > 0 ? 'each time the cycle begins' : 'at the end'}:`;
    return rows.length === 0 ? [] : ['', title, ...table(rows).map((row) => `    ${row}`)];
  });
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
  if (sendings.length + receptions.length === 0) return [];
  const steps = [...run.steps, ...run.cycle];
  const margin = 2 + `${steps.length}`.length;
  const row = (label: string, text: string) => `${label.padStart(margin)}  ${text}`.trimEnd();
  const lifelines = run.start.map(() => '│');
  const standings: Standing[] = [...run.start];
  const { lane, rows } = heading(run);
  const lines = ['', '  The messages:', ...rows.map((names) => row('', names))];
  for (const [index, step] of steps.entries()) {
    if (index === run.steps.length) lines.push(row('', '── repeats for ever ──'));
    const { process } = step;
    if (process === null) continue;
    const here = ({ position }: Sending | Reception) => position === index + 1;
    const entries: Entry[] = [
      ...receptions.filter(here).map((one) => received(one, run)),
      ...sendings.filter(here).map((one) => sent(one, run)),
      ...milestonesOf(step, standings[process]).map((note) => ({ mark: note === 'crashes' ? '✗' : '◆', note })),
    ];
    for (const [k, entry] of entries.entries()) {
      lines.push(row(k === 0 ? `${index + 1}` : '', draw(lifelines, process, entry, lane) + printable(entry.note)));
    }
    standings[process] = step;
    if (step.faulty === 'crashed') lifelines[process] = '┊';
  }
  return [...lines, ...transitLines(run)];
}
