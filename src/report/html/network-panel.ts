/** The messages in transit along a run, with a row for each link that holds some. */
import type { Names } from '../../model/roles.js';
import { type Link, type NetworkState, showEnds } from '../links.js';
import { laneClass } from './cards.js';
import { html, type Markup } from './markup.js';
import { shownBetween } from './versions.js';

type States = readonly (NetworkState & { position: number })[];

/** The stretches of a run in which `read` gives the same list, each with the list before it. */
function stretchesOf(states: States, end: number, read: (state: NetworkState) => readonly string[]) {
  const lists = states.map((state) => ({ from: state.position, items: read(state) }));
  const changes = lists.filter(
    ({ items }, k) => k === 0 || JSON.stringify(items) !== JSON.stringify(lists[k - 1].items),
  );
  return changes.map((one, k) => ({ ...one, until: changes[k + 1]?.from ?? end, was: changes[k - 1]?.items ?? [] }));
}

/** Marks what a step has added, and what it has taken. */
function listing(items: readonly string[], was: readonly string[]): Markup[] {
  const gone = [...was];
  const lines = items.map((item) => {
    const at = gone.indexOf(item);
    if (at >= 0) gone.splice(at, 1);
    return html`<div>${at >= 0 ? item : html`<ins>${item}</ins>`}</div>`;
  });
  return [...gone.map((item) => html`<div><del>${item}</del></div>`), ...lines];
}

/** A row that has become empty stays for that step alone. */
function rowsOf(head: Markup, stretches: ReturnType<typeof stretchesOf>, end: number): Markup[] {
  return stretches
    .filter(({ items, was }) => items.length + was.length > 0)
    .map(
      ({ from, until, items, was }) => html`<tr ${shownBetween(from, items.length > 0 ? until : from + 1, end)}>
        ${head}<td>${listing(items, was)}</td></tr>`,
    );
}

export function networkPanel(network: string, states: States, names: Names, end: number): Markup {
  const keyOf = ({ from = -1, to }: Link) => from * 2 ** 16 + to;
  const used = new Map(states.flatMap(({ links }) => links.map((link) => [keyOf(link), link] as const)));
  const rows = [...used]
    .sort(([a], [b]) => a - b)
    .map(([key, link]) => {
      const head = html`<th class="${laneClass(link.from ?? link.to)}">${showEnds(link, names)}</th>`;
      const read = ({ links }: NetworkState) => links.find((one) => keyOf(one) === key)?.messages ?? [];
      return rowsOf(head, stretchesOf(states, end, read), end);
    });
  const empty = stretchesOf(states, end, ({ links }) => (links.length > 0 ? [] : ['nothing']))
    .filter(({ items }) => items.length > 0)
    .map(({ from, until }) => html`<tr ${shownBetween(from, until, end)}><td colspan="2"><var>nothing</var></td></tr>`);
  const others = stretchesOf(states, end, ({ rest }) => rest);
  return html`<h3>In transit on <code>${network}</code></h3>
    <table class="state links">${rows}${empty}${rowsOf(html`<th></th>`, others, end)}</table>`;
}
