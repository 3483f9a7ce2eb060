import type { CheckResult, PropertyResult, Verdict } from '../../analyze/result.js';
import type { Run } from '../../model/run.js';
import { groupByRun, listNames } from '../distinct-runs.js';
import { DEADLOCK_ADVICE } from '../text/check.js';
import { outcomeLines } from '../text/outcomes.js';
import { leftOpen } from '../text/search.js';
import { FUTURES, futuresOf } from '../text/trace.js';
import { count } from '../text.js';
import { frame, panel } from './frame.js';
import { Listings, type SourceReader } from './listings.js';
import { html, type Markup } from './markup.js';
import { timeline } from './timeline.js';

const MARKS: Record<Verdict, string> = { holds: '✓', violated: '✗', bounded: '~', incomplete: '?' };

function detailOf({
  kind,
  counterexample,
  witness,
  missingRun,
  worstCaseSteps,
  verdict,
}: PropertyResult): string | undefined {
  const run = counterexample ?? witness;
  if (run)
    return count(run.steps.length, 'step') + (run.cycle.length > 0 ? `, then a cycle of ${run.cycle.length}` : '');
  if (missingRun) return `its run was not rebuilt, since ${missingRun}`;
  if (worstCaseSteps !== undefined) return `at most ${count(worstCaseSteps, 'step')} an operation`;
  return kind === 'sometimes' && verdict !== 'holds' ? 'not met' : undefined;
}

function headline(result: CheckResult): Markup {
  const { properties, states, transitions, complete } = result;
  const size = `${complete ? 'all ' : ''}${count(states, 'state')} and ${count(transitions, 'transition')}`;
  const having = (verdict: Verdict) => properties.filter((property) => property.verdict === verdict).length;
  const all = count(properties.length, 'property', 'properties');
  const share = (verdict: Verdict) => `${having(verdict)} of ${all} ${having(verdict) === 1 ? 'is' : 'are'}`;
  const say = (verdict: Verdict, text: string) =>
    html`<p class="headline"><b class="${verdict}">${text}</b> The search explored ${size}${complete ? leftOpen(result) : ''}.</p>`;
  if (having('violated') > 0) return say('violated', `${share('violated')} violated.`);
  if (having('incomplete') > 0) return say('incomplete', `${share('incomplete')} not settled.`);
  if (having('bounded') > 0) return say('bounded', `${share('bounded')} checked only up to a bound.`);
  return properties.length > 0 ? say('holds', 'Every property holds.') : say('incomplete', 'No property was checked.');
}

function verdictCard(property: PropertyResult, index: number): Markup {
  const { name, verdict, counterexample, witness } = property;
  const content = html`<span class="mark" aria-hidden="true">${MARKS[verdict]}</span>
    <b>${name}</b> <small>${[verdict, detailOf(property)].filter(Boolean).join(' · ')}</small>`;
  return counterexample || witness
    ? html`<li class="${verdict}"><a href="#run-${index}">${content}</a></li>`
    : html`<li class="${verdict}"><div>${content}</div></li>`;
}

/** A run has the address of each property that it settles. */
function runPanel(group: readonly (readonly [index: number, property: PropertyResult])[], listings: Listings): Markup {
  const phrase = (field: 'counterexample' | 'witness', words: string) => {
    const names = group.flatMap(([, property]) => (property[field] ? property.name : []));
    return names.length > 0 ? [`${words} ${listNames(names)}`] : [];
  };
  const title = [...phrase('counterexample', 'Counterexample to'), ...phrase('witness', 'A run that meets')].join('. ');
  const [[first, { counterexample, witness }], ...others] = group;
  const run = (counterexample ?? witness) as Run;
  return panel(`run-${first}`, title, [
    others.map(([index]) => html`<span id="run-${index}"></span>`),
    group.some(([, { kind }]) => kind === 'deadlock') && html`<p class="notice">${DEADLOCK_ADVICE.join(' ')}</p>`,
    timeline(run, listings),
    run.futures && html`<p class="notice">${FUTURES}</p>`,
    futuresOf(run).map(
      (one, k) => html`<h3>Future ${k + 1}, from step ${run.steps.length + 1}</h3>${timeline(one, listings)}`,
    ),
  ]);
}

export function renderCheck(result: CheckResult, read: SourceReader): string {
  const listings = new Listings();
  const entries = [...result.properties.entries()].sort(([, a], [, b]) => Number(!!a.witness) - Number(!!b.witness));
  const groups = groupByRun(entries, ([, { counterexample, witness }]) => counterexample ?? witness);
  return frame(result, 'check', headline(result), [
    html`<ul class="verdicts">${result.properties.map(verdictCard)}</ul>`,
    groups.map((group) => runPanel(group, listings)),
    result.outcomes && html`<pre>${outcomeLines(result).join('\n')}</pre>`,
    listings.render(read),
  ]);
}
