/** What a step shows, in any medium: its calls and choices in order, and which calls have an answer to show. */
import type { Access, CallEvent, Invocation, Json, Run, Standing, Step, StepPart } from '../model/run.js';
import { showJson } from '../model/show.js';

export type Part = { access: Access; answer?: string } | { event: CallEvent; answer?: string } | Picked;

/** A choice of the adversary, or with a `chance` of a coin. */
interface Picked {
  choice: Json;
  chance?: string;
}

/** These answer even where the step does not say so, as in a result of release 0.1.0. */
const ASKING = /read|^(dequeue|pop|peek)$/i;

/** What any call may get in place of its answer. */
const NO_ANSWERS = ['FAILED', '"cut short"'];

const callName = ({ object, operation }: Invocation) => `${object}.${operation}`;

function answerOf(call: Access | CallEvent, { answering }: Step, asks = false): string | undefined {
  const { response = null, operation } = call;
  const shown = response !== null || asks || ASKING.test(operation) || answering?.includes(callName(call));
  return shown ? showJson(response) : undefined;
}

export function eventAnswer(event: CallEvent, step: Step): string | undefined {
  return event.event === 'respond' ? answerOf(event, step) : undefined;
}

export function picksOf({ choices = [], chances }: Standing): Picked[] {
  return choices.map((choice, k) => ({ choice, chance: chances?.[k] ?? undefined }));
}

export function showPick({ choice, chance }: Picked): string {
  return chance ? `flips ${showJson(choice)} (chance ${chance})` : `chooses ${showJson(choice)}`;
}

/** What a call has to do with a store buffer, if anything. */
export function bufferNote({ buffered, landsFrom }: Access): string | undefined {
  if (landsFrom !== undefined) return `lands, from ${showJson(landsFrom)}`;
  return buffered && (buffered === 'write' ? 'buffered' : 'from its buffer');
}

export function partsOf(step: Step): Part[] {
  const { history = [], also = [], order } = step;
  const accessPart = (access: Access): Part => {
    const asks = access.args.length === 0 && access.state === undefined && !bufferNote(access);
    return { access, answer: access.object === '' ? undefined : answerOf(access, step, asks) };
  };
  const events = history.map((event) => ({ event, answer: eventAnswer(event, step) }));
  const saidOtherwise =
    step.object === '' &&
    step.operation !== 'fence' &&
    (step.faulty === 'crashed' || step.restarts || history.length > 0);
  const left: Record<StepPart, Part[]> = {
    call: saidOtherwise ? [] : [accessPart(step)],
    also: also.map(accessPart),
    history: events,
    choice: picksOf(step),
  };
  if (order) {
    const kinds: StepPart[] = order.includes('call') ? order : ['call', ...order];
    return kinds.flatMap((kind) => left[kind].shift() ?? []);
  }
  const ends = (end: CallEvent['event']) => events.filter(({ event }) => event.event === end);
  return [...ends('invoke'), ...left.call, ...left.also, ...ends('respond'), ...left.choice];
}

/** A step with only some of its further calls. */
export function keepingAlso(step: Step, keep: (access: Access) => boolean): Step {
  const kept = step.also?.map(keep) ?? [];
  const also = step.also?.filter((_, k) => kept[k]);
  return { ...step, also, order: step.order?.filter((kind) => kind !== 'also' || kept.shift()) };
}

/** An operation that answers something in one step of a run shows its `null` in the others. */
export function withAnswers(run: Run): Run {
  const calls = [...run.steps, ...run.cycle].flatMap((step) => [step, ...(step.also ?? []), ...(step.history ?? [])]);
  const isAnswer = (call: Access | CallEvent) =>
    (call.response ?? null) !== null && !('fault' in call) && !NO_ANSWERS.includes(showJson(call.response as Json));
  const names = [...new Set(calls.filter(isAnswer).map(callName))];
  const told = (step: Step): Step => ({ ...step, answering: [...(step.answering ?? []), ...names] });
  return { ...run, steps: run.steps.map(told), cycle: run.cycle.map(told) };
}
