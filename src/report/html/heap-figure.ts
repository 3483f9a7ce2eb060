/** The linked structure at each step of a run: the nodes, and the objects and variables that point to them. */
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from '@dagrejs/dagre';
import { mentionsNode } from '../../model/facade.js';
import { nameOf } from '../../model/roles.js';
import type { HeapContents, Json, Run, Standing } from '../../model/run.js';
import { showJson } from '../../model/show.js';
import { statesOf } from '../links.js';
import { laneClass } from './cards.js';
import { CHARACTER, pathThrough } from './graph-figure.js';
import { html, type Markup } from './markup.js';
import { shownBetween } from './versions.js';

interface Box {
  readonly name: string;
  readonly lines: readonly string[];
  readonly kind: string;
  readonly pointers: readonly string[];
}

const [LINE, PADDING] = [15, 5];

/** Without the name of its heap, which the drawing has no room for. */
const shortened = (text: string) => text.replace(/[\w.[\]]*\[(#\d+)\]/g, '$1');

function nodesIn(value: Json): string[] {
  return Array.from(JSON.stringify(value).matchAll(/"shared","value":"([^"]*\[#\d+\])/g), ([, node]) => node);
}

function rootBox(name: string, value: Json, kind: string): Box[] {
  const pointers = nodesIn(value);
  return pointers.length > 0 ? [{ name, lines: [name], kind, pointers }] : [];
}

function nodeBoxes({ nodes, freed }: HeapContents): Box[] {
  return Object.entries(nodes).map(([name, fields]) => ({
    name,
    kind: freed.includes(name) ? 'cell freed' : 'cell',
    lines: [
      shortened(name) + (freed.includes(name) ? ' freed' : ''),
      ...Object.entries(fields).map(([field, value]) => `${field}: ${shortened(showJson(value))}`),
    ],
    pointers: nodesIn(fields),
  }));
}

function drawing(boxes: readonly Box[]): Markup {
  if (boxes.length === 0) return html`<var>no nodes</var>`;
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'LR', nodesep: 10, ranksep: 26, marginx: 2, marginy: 2 });
  for (const { name, lines } of boxes) {
    const width = Math.max(...lines.map(({ length }) => length)) * CHARACTER + 2 * PADDING;
    graph.setNode(name, { width, height: lines.length * LINE + PADDING });
  }
  for (const { name, pointers } of boxes)
    for (const node of pointers) if (node !== name && graph.hasNode(node)) graph.setEdge(name, node, {});
  layout(graph);
  const arrows = graph
    .edges()
    .map(
      (edge: { v: string; w: string }) =>
        html`<path d="${pathThrough(graph.edge(edge).points ?? [])}" marker-end="url(#pointer)"/>`,
    );
  const shapes = boxes.map(({ name, lines, kind }) => {
    const { x = 0, y = 0, width, height } = graph.node(name);
    return html`<g class="${kind}" transform="translate(${(x - width / 2).toFixed(1)} ${(y - height / 2).toFixed(1)})">
      <title>${name}</title><rect width="${width.toFixed(1)}" height="${height}" rx="4"/>
      ${lines.map((line, k) => html`<text x="${PADDING}" y="${(k + 1) * LINE - 1}">${line}</text>`)}</g>`;
  });
  const [width, height] = [graph.graph().width, graph.graph().height].map((size) => Math.ceil(size ?? 0));
  return html`<svg viewBox="0 0 ${width} ${height}" style="--width: ${width}px">${arrows}${shapes}</svg>`;
}

/** What there is to draw at each position. */
function boxesAlong(run: Run, first: HeapContents): Box[][] {
  const objects = [...statesOf(run)].filter(([name]) => !mentionsNode(name));
  const standings: Standing[] = [...run.start];
  return [undefined, ...run.steps, ...run.cycle].map((step, now) => {
    if (step && step.process !== null) standings[step.process] = step;
    const variables = standings.flatMap(({ locals = {} }, process) =>
      Object.entries(locals).flatMap(([name, value]) =>
        rootBox(`${nameOf(process, run.names)}: ${name}`, value, `variable ${laneClass(process)}`),
      ),
    );
    const roots = objects.flatMap(([name, states]) =>
      rootBox(name, states.findLast(({ position }) => position <= now)?.state ?? null, 'root'),
    );
    return [...roots, ...variables, ...nodeBoxes(step?.heap ?? first)];
  });
}

export function heapFigure(run: Run, end: number): Markup | undefined {
  if (!run.heap) return undefined;
  const changes = [...boxesAlong(run, run.heap).entries()].filter(
    ([k, boxes], _, all) => k === 0 || JSON.stringify(boxes) !== JSON.stringify(all[k - 1][1]),
  );
  return html`<h3>Heap</h3><div class="heap">
    <svg class="markers"><marker id="pointer" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="7" markerHeight="7" orient="auto"
      ><path d="M0 0L8 4L0 8z"/></marker></svg>
    ${changes.map(([from, boxes], k) => html`<div ${shownBetween(from, changes[k + 1]?.[0] ?? end, end)}>${drawing(boxes)}</div>`)}
  </div>`;
}
