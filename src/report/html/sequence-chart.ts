/** A run as a message sequence chart: a line for each process, and an arrow from each sending to each reception. */

import { nameOf } from '../../model/roles.js';
import type { Run, Standing } from '../../model/run.js';
import { receptionNote, sendingNote, showMessage } from '../chart-notes.js';
import { type Endpoint, milestonesOf, type Reception, type Sending, trafficOf } from '../messages.js';
import { laneClass } from './cards.js';
import { type Content, html, type Markup } from './markup.js';

const [LEFT, LANE, HEAD, ROW, LETTER, STUB] = [72, 96, 26, 24, 7.4, 26];

const xOf = (process: number) => LEFT + process * LANE;
const yOf = (position: number) => (position - 0.5) * ROW;

function pointOf({ process, position }: Endpoint): string {
  return `${xOf(process)} ${yOf(position)}`;
}

function arrow(reception: Reception): Content {
  const { from, forged, position } = reception;
  // A lie has no step of sending, so it sets out just before it arrives.
  const lie = forged && from !== undefined ? { process: from, position: position - 0.4, cutShort: true } : undefined;
  const sending = reception.sending ?? lie;
  if (!sending) return undefined;
  const [x, y] = [xOf(reception.process), yOf(reception.position)];
  // A message to oneself bows out of the line.
  const bend = sending.process === reception.process ? 40 : 0;
  const [viaX, viaY] = [(xOf(sending.process) + x) / 2 - bend, (yOf(sending.position) + y) / 2];
  const degrees = ((Math.atan2(y - viaY, x - viaX) * 180) / Math.PI).toFixed(1);
  return html`<g class="message ${laneClass(sending.process)} ${sending.cutShort && 'cut-short'}"
    data-received="${reception.position}"><title>${showMessage(reception)}</title>
    <path d="M ${pointOf(sending)} Q ${viaX} ${viaY} ${pointOf(reception)}"/>
    <polygon points="0,0 -10,-3.5 -10,3.5" transform="translate(${pointOf(reception)}) rotate(${degrees})"/></g>`;
}

/** A name that is too long for its lane is squeezed. */
function heading(process: number, name: string): Markup {
  const squeezed = name.length * LETTER > LANE - 6 && html`textLength="${LANE - 6}" lengthAdjust="spacingAndGlyphs"`;
  return html`<text class="${laneClass(process)}" x="${xOf(process)}" y="${HEAD / 2}" ${squeezed}>${name}</text>`;
}

/** A short line towards a receiver that never gets the message in this run. */
function stub(sending: Sending, to: number): Markup {
  const [x, y] = [xOf(sending.process), yOf(sending.position)];
  const toX = x + (to > sending.process ? STUB : -STUB);
  return html`<g class="unreceived ${laneClass(sending.process)}"><title>Not received in this run</title>
    <path d="M ${x} ${y} L ${toX} ${y + 8}"/><circle cx="${toX}" cy="${y + 8}" r="2.5"/></g>`;
}

function lifeline(process: number, crashedAt: number, end: number): Markup {
  const [x, y] = [xOf(process), yOf(crashedAt || end)];
  return html`<g class="lifeline ${laneClass(process)}">
    <path d="M ${x} 0 V ${y}"/>
    ${crashedAt > 0 && html`<path class="crash" d="M ${x - 6} ${y - 6} l 12 12 m 0 -12 l -12 12"/>`}</g>`;
}

/** The chart, or nothing if the run sends no message. */
export function sequenceChart(run: Run): Content {
  const { sendings, receptions } = trafficOf(run);
  if (sendings.length + receptions.length === 0) return undefined;
  const steps = [...run.steps, ...run.cycle];
  const standings: Standing[] = [...run.start];
  const notes = steps.map((step, index) => {
    if (step.process === null) return `${step.object}.${step.operation}`;
    const here = ({ position }: Endpoint) => position === index + 1;
    const parts = [
      ...receptions.filter(here).map((one) => receptionNote(one, run.names)),
      ...sendings.filter(here).map((one) => sendingNote(one, run.names)),
      ...milestonesOf(step, standings[step.process]),
    ];
    standings[step.process] = step;
    return parts.length > 0 ? `${nameOf(step.process, run.names)} ${parts.join('; ')}` : '';
  });
  const notesAt = xOf(run.start.length) - LANE / 2;
  const width = Math.ceil(notesAt + LETTER * notes.reduce((most, note) => Math.max(most, note.length), 0));
  const end = steps.length + 0.5;
  const crashOf = (process: number) => 1 + steps.findIndex((s) => s.process === process && s.faulty === 'crashed');
  const rows = notes.map(
    (note, index) => html`<g class="row ${index >= run.steps.length && 'repeats'}" data-position="${index + 1}">
      <rect y="${yOf(index + 0.5)}" width="100%" height="${ROW}"/>
      <text class="number" x="28" y="${yOf(index + 1)}">${index + 1}</text>
      <text x="${notesAt}" y="${yOf(index + 1)}">${note}</text></g>`,
  );
  const dots = sendings.map(
    ({ process, position }) =>
      html`<circle class="${laneClass(process)}" cx="${xOf(process)}" cy="${yOf(position)}" r="4"/>`,
  );
  const stubs = sendings.flatMap((sending) =>
    (sending.to ?? [])
      .filter((to) => !receptions.some((one) => one.sending === sending && one.process === to))
      .map((to) => stub(sending, to)),
  );
  const names = run.start.map((_, process) => heading(process, nameOf(process, run.names)));
  return html`<details class="sequence" open><summary>Messages</summary><div>
    <svg class="names" width="${width}" height="${HEAD}">${names}</svg>
    <svg width="${width}" height="${yOf(end)}" role="img" aria-label="Message sequence chart">
      ${rows}${run.start.map((_, process) => lifeline(process, crashOf(process), end))}${stubs}${receptions.map(arrow)}${dots}
    </svg></div></details>`;
}
