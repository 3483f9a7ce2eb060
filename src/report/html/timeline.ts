/**
 * A run as a table with a lane for each process and a row for each step. To show more, add rows, lanes, or further
 * content to `Row.cells`. Each cell carries its lane, and each row its position, for drawing across them.
 */

import type { PendingCall, Run, Source, Standing } from '../../model/run.js';
import { showJson } from '../../model/show.js';
import { type CallInterval, callIntervals } from '../calls.js';
import { withoutBookkeeping, withoutRecords } from '../messages.js';
import { showsInput, withNames } from '../names.js';
import { withAnswers } from '../step-parts.js';
import { trapRows, trapSentence } from '../text/trace.js';
import { showSource } from '../text.js';
import { callCode, laneClass, processTag, standingTags, stepCard, tag, taskNote } from './cards.js';
import { historyChart } from './history-chart.js';
import type { Listings } from './listings.js';
import { type Content, html, type Markup } from './markup.js';
import { sequenceChart } from './sequence-chart.js';
import { statePanel } from './state-panel.js';

/** A process, or `null` for the environment. */
export type Lane = number | null;

export interface Row {
  /** What the margin says. */
  readonly label: string;
  /** The number of steps taken once it has happened. A row without one shows what comes after the run. */
  readonly position?: number;
  readonly cells: ReadonlyMap<Lane, Content>;
  readonly source?: Source;
}

function laneHead(lane: Lane, run: Run): Markup {
  const { inputs, names } = run;
  const hasInput = lane !== null && showsInput(run, lane);
  return html`<th scope="col">${processTag(lane, names)}
    ${hasInput && html`<small>input ${showJson(inputs[lane])}</small>`}</th>`;
}

function renderRow(row: Row, lanes: readonly Lane[], calls: readonly CallInterval[], listings: Listings): Markup {
  const { label, position, cells, source } = row;
  const now = position ?? Number.POSITIVE_INFINITY;
  const cell = (lane: Lane) => {
    const busy = calls.some(({ process, from, to = now }) => process === lane && from <= now && now <= to);
    return html`<td class="${laneClass(lane)} ${busy && 'busy'}"
      data-lane="${lane ?? 'environment'}">${cells.get(lane)}</td>`;
  };
  return html`<tr ${position !== undefined && html`data-position="${position}"`} ${listings.cite(source)}>
    <th scope="row">${label}</th>${lanes.map(cell)}
    <td class="where" title="${showSource(source)}">${source && `line ${source.line}`}</td>
  </tr>`;
}

/** The start, and then a row for each step. */
function stepRows({ start, steps, cycle }: Run): Row[] {
  const standings = new Map<Lane, Standing>(start.entries());
  const rows = [...steps, ...cycle].map((step, k): Row => {
    const card = stepCard(step, standings.get(step.process) ?? {});
    standings.set(step.process, step);
    const source = step.failure?.source ?? step.source;
    return { label: `${k + 1}`, position: k + 1, cells: new Map([[step.process, card]]), source };
  });
  const cells = new Map(start.map((standing, process) => [process, standingTags(standing, {})]));
  return [
    { label: 'start', position: 0, cells, source: start.find(({ failure }) => failure)?.failure?.source },
    ...rows,
  ];
}

/** A call that has not been made. */
export function pendingCard(call: Omit<PendingCall, 'process'>, notes: Content): Markup {
  return html`<div class="card pending">${taskNote(call.task)}${callCode(call)}${notes}</div>`;
}

/** One row for what the processes do, or fail to do, once the run has ended. */
export function closingRow(label: string, entries: readonly (readonly [Lane, Markup, Source?])[]): Row[] {
  const cells = new Map<Lane, Markup[]>();
  for (const [lane, card] of entries) cells.set(lane, [...(cells.get(lane) ?? []), card]);
  const places = new Set(entries.map(([, , source]) => showSource(source)));
  return entries.length > 0 ? [{ label, cells, source: places.size === 1 ? entries[0][2] : undefined }] : [];
}

function endingRows({ blocked = [], stopped = [] }: Run): Row[] {
  return closingRow('then', [
    ...blocked.map((call) => [call.process, pendingCard(call, tag('fault', 'blocked')), call.source] as const),
    ...stopped.map((process) => [process, html`<div class="card pending">takes no more steps</div>`] as const),
  ]);
}

function controls(length: number): Markup {
  return html`<div class="controls">
    <button type="button" data-key="Home" aria-label="First step" title="First step (Home)">⇤</button>
    <button type="button" data-key="ArrowLeft" aria-label="Previous step" title="Previous step (←)">←</button>
    <button type="button" data-key="ArrowRight" aria-label="Next step" title="Next step (→)">→</button>
    <button type="button" data-key="End" aria-label="Last step" title="Last step (End)">⇥</button>
    <input type="range" min="0" max="${length}" value="${length}" aria-label="Step" autocomplete="off">
    <output aria-live="polite"></output>
  </div>`;
}

function trapTable(run: Run): Markup {
  const row = (cells: readonly string[]) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`;
  return html`<p class="notice">${trapSentence(run)}</p>
    <table class="extremes"><tr><th>from</th><th>who</th><th>step</th><th>to</th></tr>${trapRows(run).map(row)}</table>`;
}

export function timeline(whole: Run, listings: Listings, after: readonly Row[] = []): Markup {
  const run = withNames(withAnswers(withoutBookkeeping(whole)), whole.names);
  const rows = stepRows(run);
  const closing = [...endingRows(run), ...after];
  const hasEnvironment = [...rows, ...closing].some(({ cells }) => cells.has(null));
  const lanes: Lane[] = [...run.inputs.keys(), ...(hasEnvironment ? [null] : [])];
  const calls = callIntervals(run);
  const render = (some: readonly Row[]) => some.map((row) => renderRow(row, lanes, calls, listings));
  const banner = (text: string) => html`<tr><th colspan="${lanes.length + 2}" scope="rowgroup">${text}</th></tr>`;
  const cycle = [
    banner(`↻ These steps ${run.trap ? 'may ' : ''}repeat for ever`),
    render(rows.slice(run.steps.length + 1)),
  ];
  return html`<div class="run">
    ${historyChart(calls, rows.length - 1, run.names)}
    ${sequenceChart(whole)}
    <div class="columns">
      <div class="lanes">
        <table style="--lanes: ${lanes.length}">
          <thead><tr><td></td>${lanes.map((lane) => laneHead(lane, run))}<td class="where"></td></tr></thead>
          <tbody>${render(rows.slice(0, run.steps.length + 1))}</tbody>
          ${run.cycle.length > 0 && html`<tbody class="cycle">${cycle}</tbody>`}
          <tbody class="after">${run.stays && banner('The run can stay like this for ever')}${render(closing)}</tbody>
        </table>
      </div>
      <aside>${controls(rows.length - 1)}${statePanel(withoutRecords(whole))}</aside>
      <div class="source" hidden><h3></h3><div class="listing"></div></div>
    </div>
    ${run.trap && trapTable(run)}
  </div>`;
}
