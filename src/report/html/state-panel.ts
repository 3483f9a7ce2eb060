/**
 * Object states and local variables along a run. Each value is written once, with the positions at which it holds,
 * so a long run costs only its changes. Position 0 is the start, and position k is after step k.
 */

import { mentionsNode } from '../../model/facade.js';
import type { Run, Standing } from '../../model/run.js';
import { showJson } from '../../model/show.js';
import { networksOf, statesOf } from '../links.js';
import { withNames } from '../names.js';
import { processTag } from './cards.js';
import { heapFigure } from './heap-figure.js';
import { html, type Markup } from './markup.js';
import { networkPanel } from './network-panel.js';
import { shownBetween } from './versions.js';

/** From `position` on, a variable has `value`, or is not live. */
interface Change {
  readonly position: number;
  readonly value: string | undefined;
}

class Histories {
  readonly changes = new Map<string, Change[]>();

  set(name: string, position: number, value: string | undefined): void {
    const changes = this.changes.get(name) ?? [];
    this.changes.set(name, changes);
    if (changes.at(-1)?.position === position) changes.pop();
    if (changes.at(-1)?.value !== value) changes.push({ position, value });
  }

  /** Whatever `values` leaves out is no longer live. */
  setAll(position: number, values: ReadonlyMap<string, string>): void {
    for (const name of new Set([...this.changes.keys(), ...values.keys()])) this.set(name, position, values.get(name));
  }
}

function versionsOf(changes: readonly Change[], end: number, show: (value: string, was?: string) => Markup): Markup[] {
  return changes.flatMap(({ position, value }, k) => {
    const until = changes[k + 1]?.position ?? end;
    if (value === undefined) return [];
    return html`<span ${shownBetween(position, until, end)}>${show(value, changes[k - 1]?.value)}</span>`;
  });
}

function valueCode(value: string, was?: string): Markup {
  return html`${was !== undefined && html`<del>${was}</del>`}<ins>${value}</ins>`;
}

function objectRows(run: Run, networks: ReadonlyMap<string, unknown>, end: number): Markup[] {
  const histories = new Histories();
  for (const [object, states] of statesOf(run)) {
    if (networks.has(object) || mentionsNode(object)) continue;
    for (const { position, state } of states) histories.set(object, position, showJson(withNames(state, run.names)));
  }
  return [...histories.changes]
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .map(([name, changes]) => html`<tr><th>${name}</th><td>${versionsOf(changes, end, valueCode)}</td></tr>`);
}

function statusOf({ output, cut, failure, at, faulty }: Standing): string | undefined {
  const parts = [
    output !== undefined && (output === null ? 'returned' : `returned ${showJson(output)}`),
    at !== undefined && `at ${at}`,
    cut !== undefined && `cut: ${cut}`,
    failure && 'failed an assert',
    faulty === 'byzantine' ? 'Byzantine' : faulty,
  ];
  return parts.filter(Boolean).join(', ') || undefined;
}

function processRow({ start, steps, cycle, names }: Run, process: number, end: number): Markup {
  const [locals, status] = [new Histories(), new Histories()];
  const note = (standing: Standing, position: number) => {
    const live = Object.entries({ ...standing.exposed, ...standing.locals });
    locals.setAll(position, new Map(live.map(([name, value]) => [name, showJson(value)])));
    status.set('', position, statusOf(standing));
  };
  note(start[process], 0);
  for (const [k, step] of [...steps, ...cycle].entries()) if (step.process === process) note(step, k + 1);
  const variables = Array.from(locals.changes, ([name, changes]) =>
    versionsOf(changes, end, (value, was) => html`<var>${name}</var> = ${valueCode(value, was)}`),
  );
  const statuses = versionsOf(status.changes.get('') ?? [], end, (value) => html`<ins><b>${value}</b></ins>`);
  return html`<tr><th>${processTag(process, names)}</th><td>${statuses}${variables}</td></tr>`;
}

export function statePanel(run: Run): Markup {
  const end = run.steps.length + run.cycle.length + 1;
  const networks = networksOf(run);
  const objects = objectRows(run, networks, end);
  return html`
    ${heapFigure(run, end)}
    ${objects.length > 0 && html`<h3>Objects</h3><table class="state objects">${objects}</table>`}
    ${Array.from(networks, ([network, states]) => networkPanel(network, states, run.names, end))}
    <h3>Processes</h3>
    <table class="state processes">${run.start.map((_, process) => processRow(run, process, end))}</table>`;
}
