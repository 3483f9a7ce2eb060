import type { Finishing, ProbabilityResult } from '../../analyze/probability/result.js';
import { showCount } from '../../model/show.js';
import { extremeRows, proofSentence } from '../text/probability.js';
import { frame } from './frame.js';
import { html, type Markup } from './markup.js';

const [WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM] = [720, 300, 48, 12, 24, 44];
const LEVELS = [0, 0.25, 0.5, 0.75, 1];
const MOST_TICKS = 10;

function ticksUpTo(most: number): number[] {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, most / MOST_TICKS)));
  const stride = [1, 2, 5, 10].map((factor) => factor * power).find((one) => most / one <= MOST_TICKS) as number;
  return Array.from({ length: Math.floor(most / stride) + 1 }, (_, k) => k * stride);
}

function chart({ steps, best, worst }: Finishing): Markup {
  const most = Math.max(1, steps[steps.length - 1]);
  const x = (step: number) => (LEFT + (WIDTH * step) / most).toFixed(1);
  const y = (chance: number) => (TOP + HEIGHT * (1 - chance)).toFixed(1);
  const stairs = (chances: readonly number[]) =>
    steps.flatMap((step, k) => [`${x(step)},${y(chances[k])}`, `${x(steps[k + 1] ?? most)},${y(chances[k])}`]);
  const [upper, lower] = [stairs(best), stairs(worst)];
  return html`<svg class="finishing" viewBox="0 0 ${LEFT + WIDTH + RIGHT} ${TOP + HEIGHT + BOTTOM}" role="img"
      aria-label="The chance of having finished against steps">
    ${LEVELS.map(
      (level) => html`<path class="grid" d="M${LEFT} ${y(level)}h${WIDTH}"/>
        <text x="${LEFT - 8}" y="${y(level)}" text-anchor="end">${level}</text>`,
    )}
    ${ticksUpTo(most).map((step) => html`<text x="${x(step)}" y="${y(0)}" dy="18">${showCount(step)}</text>`)}
    <text x="${x(most / 2)}" y="${y(0)}" dy="38">steps</text>
    <polygon points="${[...upper, ...lower.toReversed()].join(' ')}"/>
    <polyline class="holds" points="${upper.join(' ')}"/>
    <polyline class="violated" stroke-dasharray="6 3" points="${lower.join(' ')}"/>
  </svg>`;
}

export function renderProbability(result: ProbabilityResult): string {
  const { finishing, expectedSteps } = result;
  const rows = extremeRows(result).map(
    ([name, ...values]) => html`<tr><th scope="row">${name}</th>${values.map((value) => html`<td>${value}</td>`)}</tr>`,
  );
  return frame(result, 'probability', html`<p class="headline">${proofSentence(result)}</p>`, [
    html`<table class="extremes"><tr><td></td><th scope="col">least</th><th scope="col">greatest</th></tr>${rows}</table>`,
    finishing &&
      html`<h2>The chance ${expectedSteps.until ? `of ${expectedSteps.until}` : 'that all have returned'}, by steps</h2>
        ${chart(finishing)}
        <p class="headline"><b class="holds">The best scheduler</b> for each number of steps is the solid line, and
          <b class="violated">the worst</b> is the dashed one.</p>`,
  ]);
}
