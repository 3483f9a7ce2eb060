import type { Complex, SolvableResult } from '../../analyze/solvability/result.js';
import { nameOf } from '../../model/roles.js';
import type { Json, Run } from '../../model/run.js';
import { showJson } from '../../model/show.js';
import { checkSentence, evidenceRows, reasonSentence, scopeSentence, verdictSentence } from '../text/solvable.js';
import { formatRun } from '../text/trace.js';
import { count } from '../text.js';
import { laneClass, processTag } from './cards.js';
import { layOut, type Place } from './complex-layout.js';
import { frame } from './frame.js';
import { type Content, html, type Markup } from './markup.js';

const [SIZE, MARGIN] = [600, 32];
/** With more facets than this, a figure is drawn large. */
const CROWDED = 40;
const TONES = { solvable: 'holds', unsolvable: 'violated', unknown: 'incomplete' };

type Facet = Complex['facets'][number] & { readonly address: string };

/** It opens when a link to `address` is followed. */
function drawer(address: string, run: Run): Markup {
  const lines = formatRun(run).split('\n');
  return html`<aside class="drawer" id="${address}"><a href="#closed">close</a>
    <pre>${lines.map((line) => html`${line}<br>`)}</pre></aside>`;
}

function hueOf(decision: Json, outputs: readonly Json[]): string {
  const place = outputs.findIndex((output) => showJson(output) === showJson(decision));
  return `--hue: ${Math.round(50 + (300 * place) / outputs.length)}`;
}

function figure(facets: readonly Facet[], caption: string, { complex, task, coverage }: SolvableResult): Markup {
  const { vertices } = complex as Complex;
  const places = layOut(
    facets.map((facet) => facet.vertices),
    (vertex) => vertices[vertex].process,
  );
  const at = (vertex: number) => (places.get(vertex) as Place).map((share) => (MARGIN + SIZE * share).toFixed(1));
  const radius = Math.max(3, Math.min(MARGIN - 6, 100 / Math.sqrt(places.size)));
  const shape = ({ vertices: corners, address, marked }: Facet) =>
    html`<a href="#${address}"><polygon class="${marked && 'marked'} ${corners.length < 3 && 'thin'}"
      points="${corners.map((vertex) => at(vertex).join()).join(' ')}"/></a>`;
  const dot = (vertex: number) => {
    const [{ process, view, decision }, [x, y]] = [vertices[vertex], at(vertex)];
    const decides = decision !== undefined;
    return html`<g class="${laneClass(process)}" transform="translate(${x} ${y})">
      <title>${nameOf(process, coverage.names)} sees ${showJson(view)}${decides && ` and decides ${showJson(decision)}`}</title>
      <circle r="${radius}" stroke-width="${radius / 3.5}" ${decides && html`class="decided" style="${hueOf(decision, task.outputs)}"`}/>
      ${decides && radius > 7 && html`<text style="font-size: ${1.2 * radius}px">${showJson(decision).replace(/^"(.).*/, '$1')}</text>`}
    </g>`;
  };
  return html`<figure class="complex ${(facets.length > CROWDED || coverage.processes === 2) && 'large'}">
    <svg viewBox="0 0 ${SIZE + 2 * MARGIN} ${SIZE + 2 * MARGIN}" role="img" aria-label="${caption}">
      ${facets.map(shape)}${Array.from(places.keys(), dot)}
    </svg><figcaption>${caption}</figcaption></figure>`;
}

function picture(result: SolvableResult): Content {
  const { complex, coverage, task, verdict } = result;
  if (coverage.processes > 3) return html`<p class="notice">A complex is drawn for two or three processes only.</p>`;
  if (!complex) return undefined;
  const facets = complex.facets.map((facet, k) => ({ ...facet, address: `facet-${k + 1}` }));
  const groups = new Map<string, Facet[]>();
  for (const facet of facets) {
    const caption = coverage.processes < 3 ? 'All inputs' : `Inputs ${facet.run.inputs.map(showJson).join(', ')}`;
    if (!groups.get(caption)?.push(facet)) groups.set(caption, [facet]);
  }
  const processes = Array.from(
    { length: coverage.processes },
    (_, process) => html`${processTag(process, coverage.names)} `,
  );
  const decisions = task.outputs.map(
    (output) => html`<span class="tag decided" style="${hueOf(output, task.outputs)}">${showJson(output)}</span> `,
  );
  return html`<h2>The protocol complex</h2>
    <p class="headline">A vertex is a view. Its rim is its process: ${processes} Its inside is
      ${verdict === 'solvable' ? 'its decision' : 'the decision that the task leaves it, if that is only one'}: ${decisions}
      A facet is a run: click it. ${verdict === 'unsolvable' && html`<b class="violated">The red ones</b> are those that no rule serves.`}
      ${complex.omitted > 0 && `Not drawn: ${count(complex.omitted, 'input vector')}.`}</p>
    ${Array.from(groups, ([caption, group]) => figure(group, `${caption}: ${count(group.length, 'facet')}`, result))}
    ${facets.map(({ address, run }) => drawer(address, run))}`;
}

function evidence(result: SolvableResult): Content {
  const { rule, runs } = result;
  const [head, ...rows] = evidenceRows(result);
  const cell = (text: string, column: number) =>
    html`<td>${runs && column === 0 ? html`<a href="#run-${text}">${text}</a>` : text}</td>`;
  return (
    (rule || runs) &&
    html`<h2>${rule ? 'The rule' : 'The reason'}</h2><p>${rule ? checkSentence(result) : reasonSentence(result)}</p>
      <table class="extremes"><tr>${head.map((text) => html`<th>${text}</th>`)}</tr>
        ${rows.map((row) => html`<tr>${row.map(cell)}</tr>`)}</table>
      ${runs?.map(({ run }, k) => drawer(`run-${k + 1}`, run))}`
  );
}

export function renderSolvable(result: SolvableResult): string {
  const { verdict } = result;
  const headline = html`<p class="headline"><b class="${TONES[verdict]}">${verdictSentence(result)}</b>
    ${verdict === 'unsolvable' && scopeSentence(result)}</p>`;
  return frame(result, 'solvable', headline, [picture(result), evidence(result)]);
}
