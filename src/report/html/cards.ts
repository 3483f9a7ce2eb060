/** What a step shows in its lane. */
import { type Names, nameOf } from '../../model/roles.js';
import type { Invocation, Standing, Step } from '../../model/run.js';
import { showJson } from '../../model/show.js';
import { bufferNote, type Part, partsOf, picksOf, showPick } from '../step-parts.js';
import { showFailure } from '../text.js';
import { type Content, html, type Markup } from './markup.js';

export type Tone = 'plain' | 'decision' | 'fault' | 'cut';

export function tag(tone: Tone, text: string): Markup {
  return html`<span class="tag ${tone}">${text}</span> `;
}

export function laneClass(process: number | null): string {
  return process === null ? 'lane-environment' : `lane-${process % 8}`;
}

export function processTag(process: number | null, names: Names): Markup {
  return html`<span class="process ${laneClass(process)}">${process === null ? 'environment' : nameOf(process, names)}</span>`;
}

export function taskNote(task: string | undefined): Content {
  return task !== undefined && html`<small>${task}:</small> `;
}

export function callCode({ object, operation, args }: Invocation, response?: Content): Markup {
  if (object === '') return html`<code><b>${operation}</b></code> `;
  const answer = response !== undefined && html` <span class="response">→ ${response}</span>`;
  return html`<code>${object}.<wbr><b>${operation}</b>(${args.map(showJson).join(', ')})${answer}</code> `;
}

function partCode(part: Part): Markup {
  if ('choice' in part) return tag('plain', showPick(part));
  if ('event' in part) {
    return html`<div class="event">${part.event.event === 'invoke' ? '┌' : '└'} ${callCode(part.event, part.answer)}</div>`;
  }
  const { fault, chance } = part.access;
  const note = chance ? `chance ${chance}` : bufferNote(part.access);
  const notes = [note && tag('plain', note), fault !== undefined && tag('fault', `fault: ${fault}`)];
  return html`<div>${callCode(part.access, part.answer)}${notes}</div>`;
}

/** What has changed since `before`. */
export function standingTags(standing: Standing & Pick<Step, 'restarts'>, before: Standing): Content {
  const { at, output, revised, cut, failure, exposed, faulty } = standing;
  const fields = Object.entries(exposed ?? {}).filter(
    ([field, value]) => JSON.stringify(value) !== JSON.stringify(before.exposed?.[field]),
  );
  const decides = output !== undefined && before.output === undefined;
  return [
    picksOf(standing).map(partCode),
    standing.restarts && tag('fault', 'restarts'),
    at !== undefined && tag('plain', `at ${at}`),
    fields.map(([field, value]) => tag('plain', `${field} = ${showJson(value)}`)),
    decides && tag('decision', output === null ? 'returns' : `returns ${showJson(output)}`),
    revised !== undefined && before.revised === undefined && tag('fault', `now returns ${showJson(revised)}`),
    cut !== undefined && before.cut === undefined && tag('cut', `cut: ${cut}`),
    failure && tag('fault', showFailure(failure)),
    faulty !== before.faulty && tag('fault', faulty === 'crashed' ? 'crashes' : 'Byzantine'),
  ];
}

export function stepCard(step: Step, before: Standing): Markup {
  const faulty = step.faulty !== undefined || [step, ...(step.also ?? [])].some(({ fault }) => fault !== undefined);
  return html`<div class="card ${faulty && 'faulty'}">
    ${taskNote(step.task)}${partsOf(step).map(partCode)}
    ${standingTags({ ...step, choices: [] }, before)}
  </div>`;
}
