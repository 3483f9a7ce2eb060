import type { Critical, Valence, ValenceResult } from '../../analyze/valence/result.js';
import { showCount, showJson } from '../../model/show.js';
import { count } from '../text.js';
import { valenceColors } from '../valence-colors.js';
import { graphOf } from '../valence-dot.js';
import {
  adversarySentence,
  criticalSummary,
  DISAGREEMENT,
  explanationSentences,
  explanationTitle,
  showOutcome,
  showValence,
  showValent,
  valenceRows,
  vectorsByValence,
} from '../valence-words.js';
import { tag } from './cards.js';
import { frame, panel } from './frame.js';
import { graphFigure } from './graph-figure.js';
import { partsOf } from './graph-parts.js';
import { levelsChart } from './levels-chart.js';
import { Listings, type SourceReader } from './listings.js';
import { type Content, html, type Markup } from './markup.js';
import { closingRow, pendingCard, timeline } from './timeline.js';

type Palette = (valence: Valence) => string;

const SHOWN_VECTORS = 32;
const SHOWN_SETS = 2;

function swatch(valence: Valence, colorOf: Palette, text = showValence(valence)): Markup {
  return html`<span class="tag valence" style="background: ${colorOf(valence)}">${text}</span> `;
}

function overview(result: ValenceResult, colorOf: Palette): Markup {
  const { valences, initial } = result;
  const counts = valenceRows(valences, SHOWN_SETS).map(
    ([valence, text]) =>
      html`<tr><td>${swatch(valence, colorOf, text)}</td>
        <td class="number">${showCount(valence.configurations)}</td></tr>`,
  );
  const vectors = vectorsByValence(initial, SHOWN_VECTORS).map(
    ([valence, text]) => html`<tr><td>${swatch(valence, colorOf)}</td><td><code>${text}</code></td></tr>`,
  );
  return html`<div class="overview">
    <section><h3>Configurations</h3><div class="scroll"><table class="counts">${counts}</table></div></section>
    <section><h3>Input vectors</h3><div class="scroll"><table class="vectors">${vectors}</table></div></section>
    <section><h3>Share by distance</h3>${levelsChart(graphOf(result).levels, valences, colorOf)}</section>
  </div>`;
}

function graphSection(result: ValenceResult, colorOf: Palette): Content {
  const graph = graphOf(result);
  const drawn = graph.nodes.filter(({ collapsed }) => !collapsed).length;
  if (drawn === 0) return undefined;
  const scope =
    drawn === result.bivalent
      ? 'Every bivalent configuration is drawn.'
      : `${showCount(drawn)} of the ${showCount(result.bivalent)} bivalent configurations are drawn: first those on ` +
        'shortest runs to critical ones, and then the nearest.';
  return html`<section class="graph">
    <h2>Valence graph <label><input type="checkbox" autocomplete="off"> Actual size</label></h2>
    <p class="note">${scope} A box, or a tab under a node, stands for all other configurations of its colour.
      Point at a configuration to see a shortest run to it. Select a critical one to open its explanation.</p>
    <svg class="definitions" aria-hidden="true">
      <marker id="arrowhead" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8" markerHeight="8"
        markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
    </svg>
    <div class="figures">${partsOf(graph).map((part) => graphFigure(graph, part, colorOf, result.coverage.names))}</div>
    <p class="schedule" aria-live="polite"></p>
  </section>`;
}

function criticalPanel(critical: Critical, number: number, listings: Listings, colorOf: Palette): Markup {
  const cards = critical.pending.map((call) => {
    const outcomes = call.outcomes.map(({ step, decision }) => {
      const valent = swatch({ kind: 'univalent', decisions: [decision], exact: true }, colorOf, showValent(decision));
      return call.outcomes.length > 1 ? html`<div><code>${showOutcome(step)}</code> ${valent}</div>` : valent;
    });
    return [
      call.process,
      pendingCard(call, outcomes.length > 0 ? outcomes : tag('fault', 'blocked')),
      call.source,
    ] as const;
  });
  const choices = critical.decisions.map(showJson).join(' or ');
  return panel(`critical-${number}`, `Critical configuration ${number}: the next step settles on ${choices}`, [
    html`<ul class="explanation">${explanationSentences(critical).map((sentence) => html`<li>${sentence}</li>`)}</ul>`,
    timeline(critical, listings, closingRow('next', cards)),
  ]);
}

function runLinks({ explanations, adversary, disagreement }: ValenceResult): Markup {
  const groups = explanations.map((explanation) => {
    const links = explanation.critical.map((index) => html`<a href="#critical-${index + 1}">${index + 1}</a>`);
    return html`<li><span>${explanationTitle(explanation)}</span>${links}</li>`;
  });
  const others = [
    disagreement && html`<a href="#disagreement">Disagreement</a>`,
    adversary && html`<a href="#adversary">The adversary's run</a>`,
  ];
  return html`<nav class="runs" aria-label="Runs"><ul>${groups}<li>${others}</li></ul></nav>`;
}

export function renderValence(result: ValenceResult, read: SourceReader): string {
  const { configurations, bivalent, critical, adversary, disagreement } = result;
  const colorOf = valenceColors(result);
  const listings = new Listings();
  const runPanel = (id: string, title: string, sentence: string, run: Markup) =>
    panel(id, title, [html`<ul class="explanation"><li>${sentence}</li></ul>`, run]);
  const headline = html`<p class="headline">
    <b>${showCount(bivalent)} of ${count(configurations, 'configuration')}
      ${bivalent === 1 ? 'is' : 'are'} bivalent.</b>
    ${criticalSummary(result)}
    ${disagreement && html`<b class="violated">Two processes can decide differently.</b>`}</p>`;
  return frame(result, 'valence', headline, [
    overview(result, colorOf),
    graphSection(result, colorOf),
    runLinks(result),
    critical.map((one, index) => criticalPanel(one, index + 1, listings, colorOf)),
    disagreement && runPanel('disagreement', 'Disagreement', DISAGREEMENT, timeline(disagreement, listings)),
    adversary &&
      runPanel('adversary', "The adversary's run", adversarySentence(result, adversary), timeline(adversary, listings)),
    listings.render(read),
  ]);
}
