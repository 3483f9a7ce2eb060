/** One part of the valence graph as SVG, laid out by dagre. */

import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from '@dagrejs/dagre';
import type { GraphNode, Valence, ValenceGraph } from '../../analyze/valence/result.js';
import type { Names } from '../../model/roles.js';
import type { Step } from '../../model/run.js';
import { count } from '../text.js';
import { showActor, showDecisions, showInputs, showStep, showValence } from '../valence-words.js';
import type { Link, Part } from './graph-parts.js';
import { html, type Markup } from './markup.js';

/** Up to this many links, each is an arrow that names its call. Beyond, those into regions become small tabs. */
const DETAILED_LINKS = 20;
/** A layout of more nodes takes minutes. */
const MAX_NODES = 400;
/** Text is in a monospaced font, so its width is known without a browser. */
export const CHARACTER = 6.7;
const [NODE_HEIGHT, TAB_HEIGHT, TAB_WIDTH, LABEL_HEIGHT] = [28, 14, 20, 14];

function shortened(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

function nodeText(node: GraphNode): string {
  if (node.collapsed) return node.kind === 'bivalent' ? 'more bivalent' : shortened(showValence(node), 28);
  return `${node.isCritical ? 'critical ' : ''}${shortened(showDecisions(node.decisions), 20)}${node.exact ? '' : '+'}`;
}

/** A curve that rounds off the corners of a polyline. */
export function pathThrough(points: readonly Point[]): string {
  const at = ({ x, y }: Point) => `${x.toFixed(1)} ${y.toFixed(1)}`;
  const curves = points.slice(1, -1).map((point, k) => {
    const next = points[k + 2];
    const end = k + 3 === points.length ? next : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 };
    return `Q${at(point)} ${at(end)}`;
  });
  return `M${at(points[0])}${curves.join('') || `L${at(points[1])}`}`;
}

class Figure {
  private readonly layout = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  private readonly detailed: boolean;
  private readonly tabWidth: number;
  private readonly arrows: Link[];

  constructor(
    private readonly graph: ValenceGraph,
    private readonly part: Part,
    private readonly colorOf: (valence: Valence) => string,
    private readonly names: Names,
  ) {
    const longest = Math.max(0, ...(names ?? []).map(({ length }) => length));
    this.tabWidth = Math.max(TAB_WIDTH, Math.ceil(longest * CHARACTER) + 4);
    this.detailed = part.links.length <= DETAILED_LINKS;
    this.arrows = part.links.filter(({ to }) => this.detailed || !graph.nodes[to].collapsed);
    this.layout.setGraph({ nodesep: 18, edgesep: 12, ranksep: this.detailed ? 40 : 26, marginx: 8, marginy: 8 });
    for (const index of new Set([...part.nodes, ...this.arrows.map(({ to }) => to)])) {
      const tabs = this.tabsOf(index).length;
      const width = Math.max(nodeText(graph.nodes[index]).length * CHARACTER + 22, tabs * this.tabWidth + 16);
      this.layout.setNode(`${index}`, { width, height: NODE_HEIGHT + (tabs > 0 ? TAB_HEIGHT - 4 : 0) });
    }
    // dagre puts the last edge leftmost.
    for (const link of this.arrows.toReversed()) {
      const label = { width: this.labelOf(link).length * CHARACTER, height: LABEL_HEIGHT, labelpos: 'c' as const };
      this.layout.setEdge(`${link.from}`, `${link.to}`, label);
    }
    layout(this.layout);
  }

  render(): Markup {
    const { width = 0, height = 0 } = this.layout.graph();
    const [w, h] = [Math.ceil(width), Math.ceil(height)];
    return html`<svg viewBox="0 0 ${w} ${h}" style="--width: ${w}px">
      ${this.arrows.map((link) => this.arrow(link))}
      ${this.layout.nodes().map((name: string) => this.node(Number(name)))}
    </svg>`;
  }

  private stepsOf({ edges }: Link): Step[] {
    return edges.flatMap((edge) => this.graph.edges[edge].step ?? []);
  }

  private labelOf(link: Link): string {
    const steps = this.stepsOf(link);
    const calls = new Set(steps.map((step) => showStep(step, this.names)));
    if (this.detailed && calls.size === 1) return shortened([...calls][0], 30);
    return [...new Set(steps.map(({ process }) => showActor({ process }, this.names)))].join(' ');
  }

  /** For each process, the regions that its step can enter. */
  private tabsOf(index: number): { step: Step; region: GraphNode }[] {
    const { nodes } = this.graph;
    return this.part.links
      .filter(({ from, to }) => !this.detailed && from === index && nodes[to].collapsed)
      .flatMap((link) => [
        ...new Map(
          this.stepsOf(link).map((step) => [step.process ?? Number.MAX_SAFE_INTEGER, { step, region: nodes[link.to] }]),
        ),
      ])
      .sort(([a], [b]) => a - b)
      .map(([, tab]) => tab);
  }

  private arrow(link: Link): Markup {
    const { points = [], x = 0, y = 0 } = this.layout.edge(`${link.from}`, `${link.to}`);
    const steps = this.stepsOf(link);
    const faulty = steps.every(({ fault }) => fault !== undefined);
    return html`<g class="edge ${faulty && 'faulty'}" data-from="${link.from}" data-to="${link.to}">
      <title>${[...new Set(steps.map((step) => showStep(step, this.names)))].join('; ')}</title>
      <path d="${pathThrough(points)}" marker-end="url(#arrowhead)"/>
      <text x="${x.toFixed(1)}" y="${y.toFixed(1)}">${this.labelOf(link)}</text>
    </g>`;
  }

  private node(index: number): Markup {
    const node = this.graph.nodes[index];
    const { x = 0, y = 0, width, height } = this.layout.node(`${index}`);
    const tabs = this.tabsOf(index).map(({ step, region }, k, { length }) => {
      const left = (k - length / 2) * this.tabWidth;
      return html`<g class="tab"><title>${showStep(step, this.names)} leads to: ${showValence(region)}</title>
        <rect x="${left}" y="${NODE_HEIGHT - 4}" width="${this.tabWidth - 1}" height="${TAB_HEIGHT}" rx="3"
          fill="${this.colorOf(region)}"/>
        <text x="${left + this.tabWidth / 2}" y="${NODE_HEIGHT - 4 + TAB_HEIGHT / 2}"
          >${showActor({ process: step.process }, this.names)}</text></g>`;
    });
    const shape = html`<g transform="translate(${x.toFixed(1)} ${(y - height / 2).toFixed(1)})">
      <title>${showValence(node)}</title>
      <rect x="${(-width / 2).toFixed(1)}" width="${width.toFixed(1)}" height="${NODE_HEIGHT}"
        rx="${node.collapsed ? 4 : NODE_HEIGHT / 2}" fill="${this.colorOf(node)}"/>
      <text y="${NODE_HEIGHT / 2}">${nodeText(node)}</text>${tabs}</g>`;
    if (node.collapsed) return html`<g class="node region">${shape}</g>`;
    const via = node.via === undefined ? undefined : this.graph.edges[node.via];
    const facts = html`class="node ${node.isCritical && 'critical'} ${!via && 'initial'}" data-node="${index}"
      ${via?.step && html`data-parent="${via.from}" data-step="${showStep(via.step, this.names)}"`}`;
    return node.critical === undefined
      ? html`<g ${facts} tabindex="0">${shape}</g>`
      : html`<a ${facts} href="#critical-${node.critical + 1}">${shape}</a>`;
  }
}

export function graphFigure(
  graph: ValenceGraph,
  part: Part,
  colorOf: (valence: Valence) => string,
  names: Names,
): Markup {
  const { inputs = [] } = graph.nodes[part.nodes[0]];
  const size = count(part.nodes.length, 'configuration');
  const drawing =
    part.nodes.length > MAX_NODES
      ? html`<p>Too many to draw here. Lower --max-nodes, or use --dot.</p>`
      : new Figure(graph, part, colorOf, names).render();
  return html`<figure>
    <figcaption>
      ${inputs.some((input) => input !== null) && html`<b>Inputs ${showInputs(inputs)}</b> · `}${size}
    </figcaption>
    <div class="drawing">${drawing}</div>
  </figure>`;
}
