/** Moves of the plain model, in the form that results store. */
import { traitsOf } from '../model/assumptions.js';
import { ON_CRASH } from '../model/environment.js';
import { mentionsNode } from '../model/facade.js';
import { tick } from '../model/guard.js';
import { MAIN_TASK } from '../model/local-state.js';
import type { Access, CallEvent, Json, PendingCall, Run, Source, Standing, Step, StepPart } from '../model/run.js';
import {
  type Configuration,
  type Event,
  isBlocked,
  type Move,
  optionOf,
  type Start,
  stateOf,
  taskOf,
} from '../model/semantics.js';
import { type Call, HISTORY, RESTARTS, type SharedObject } from '../model/shared.js';
import { decode, type Encoded, encode, toJson } from '../model/value.js';
import { accessAnswers, procedureAnswers } from './answers.js';

/** Leaves out the fields that say nothing, so that a result equals its own JSON. */
export function compact<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

export function nonEmpty<T extends object>(collection: T): T | undefined {
  return Object.keys(collection).length > 0 ? collection : undefined;
}

export function visibleState(object: SharedObject, state: Encoded): Encoded {
  return encode(object.view(decode(state, { resolve: object.resolve })));
}

/** The events as the protocol made them, and not as a facade took them. */
function shownIn(events: readonly Event[]): Event[] {
  return events.flatMap((event): Event | Event[] =>
    'call' in event && event.shown ? event.shown.map((access) => ({ ...access, local: event.local })) : event,
  );
}

/** All that is left of a facade is a call on no object: a fence. */
function isFacade(object: SharedObject): boolean {
  return object === object.memory.facade?.object;
}

function named<Shown>(shown: Shown, configuration: Configuration, process: number): Shown {
  return configuration.keeper?.named(shown, configuration, process) ?? shown;
}

function describeCall({ object, operation, args }: Call) {
  return {
    object: isFacade(object) ? '' : object.name,
    operation: operation.replace(/^\[(.*)\]$/, '$1'),
    args: toJson(args) as Json[],
  };
}

function describeAccess({ call, before, transition }: Extract<Event, { call: Call }>): Access {
  const after = visibleState(call.object, transition.state);
  return compact({
    ...describeCall(call),
    response: toJson(transition.response),
    state: after === visibleState(call.object, before) ? undefined : toJson(after),
    fault: transition.fault,
    chance: transition.chance,
    ...call.buffering,
  });
}

function describeStanding(events: readonly Event[], after: Configuration | undefined, process: number): Standing {
  const local = after?.locals[process];
  const { output, revised, exposed, role } = local ?? {};
  const picks = events.flatMap((event) => optionOf(event) ?? []).filter(({ shown }) => shown !== undefined);
  return compact({
    choices: nonEmpty(picks.map(({ shown }) => shown as Json)),
    chances: picks.some(({ chance }) => chance) ? picks.map(({ chance }) => chance ?? null) : undefined,
    at: local?.at,
    output: output === undefined ? undefined : toJson(output),
    revised: revised === undefined ? undefined : toJson(revised),
    cut: local?.failure ? undefined : local?.cut,
    failure: local?.failure,
    exposed: exposed === undefined ? undefined : JSON.parse(exposed),
    faulty: role === 'environment' ? undefined : role,
    locals: after && nonEmpty(named(local?.locals() ?? {}, after, process)),
  });
}

function describeCallEvent({ object, operation: event, args }: Call): CallEvent {
  const [operation, given, response] = JSON.parse(args);
  const call = { event, object: object.name.slice(0, -HISTORY.length), operation, args: given } as CallEvent;
  return event === 'invoke' ? call : { ...call, response: toJson(JSON.stringify(response)) };
}

function taskName(task: string): string | undefined {
  return task === MAIN_TASK ? undefined : task.replace(/^\//, '');
}

function answeringOf(process: number, events: readonly Event[]): string[] {
  const names = events.flatMap((event) => {
    if (!('call' in event)) return [];
    const { call, transition } = event;
    if (call.object.isHistory) {
      const { object, operation } = describeCallEvent(call);
      const response = JSON.stringify(JSON.parse(call.args)[2]);
      return call.operation === 'respond' && procedureAnswers(operation, response) ? `${object}.${operation}` : [];
    }
    const answers = !call.object.hidden && toJson(transition.response) === null && accessAnswers(event, process);
    return answers ? `${call.object.name}.${describeCall(call).operation}` : [];
  });
  return [...new Set(names)];
}

function orderOf(events: readonly Event[], main: Event | undefined): StepPart[] | undefined {
  const order = events.flatMap((event): StepPart[] => {
    if (!('call' in event)) return optionOf(event)?.shown === undefined ? [] : ['choice'];
    const { isHistory, hidden } = event.call.object;
    return isHistory ? ['history'] : event === main ? ['call'] : hidden ? [] : ['also'];
  });
  const isLate =
    main && 'call' in main && main.call.object.memory.facade && order[order.indexOf('call') - 1] === 'also';
  return isLate || order.some((part, k) => part !== 'choice' && order[k - 1] === 'choice') ? order : undefined;
}

/** A task of the library, such as a handler's, has no line until it enters the protocol's code. */
function firstSource(events: readonly Event[]): Source | undefined {
  return events.find((event) => optionOf(event)?.task === undefined && event.local?.source)?.local?.source;
}

/** `finished` is false for a step that ended in an error. */
export function describeMove(move: Move, finished = true): Step {
  tick();
  const { process, after } = move;
  const events = shownIn(move.events);
  const local = after.locals[process];
  const accesses = events.flatMap((event) => ('call' in event ? [event] : []));
  const visible = accesses.filter(({ call }) => !call.object.hidden || isFacade(call.object));
  const real = visible.filter(({ call }) => !call.object.declaredType.ghost && call.operation !== ON_CRASH);
  const main = real.find(({ call }) => call.buffering?.landsFrom === undefined) ?? real[0];
  const restarts = accesses.some(({ call }) => call.object.isBudget && call.object.name.endsWith(` ${RESTARTS}]`));
  const operation = local.role === 'crashed' ? 'crash' : restarts ? 'restart' : 'continue';
  const bare = { object: '', operation, args: [], response: null };
  const task = taskOf(move);
  const waiting = main ? undefined : move.events[0]?.local?.waiting().find((one) => one.task === task);
  return compact({
    process: local.role === 'environment' ? null : process,
    task: local.role === 'environment' ? undefined : taskName(task),
    ...(main ? describeAccess(main) : bare),
    source: main ? (main.local?.source ?? firstSource(events.slice(events.indexOf(main)))) : waiting?.source,
    also: nonEmpty(visible.filter((access) => access !== main).map(describeAccess)),
    history: nonEmpty(accesses.filter(({ call }) => call.object.isHistory).map(({ call }) => describeCallEvent(call))),
    answering: nonEmpty(answeringOf(process, events)),
    order: orderOf(events, main),
    restarts: restarts || undefined,
    heap: after.keeper?.contents(after).heap,
    ...describeStanding(events, finished ? after : undefined, process),
  });
}

/** What each task of a process does next, or waits for. */
export function describeWaiting(configuration: Configuration, process: number): PendingCall[] {
  return configuration.locals[process].waiting().map(({ task, call, source }) => {
    const begun = call?.object.isHistory ? describeCallEvent(call) : undefined;
    const { object, operation, args } =
      begun ?? (call ? describeCall(call) : { object: '', operation: 'wait', args: [] });
    return named(compact({ process, task: taskName(task), object, operation, args, source }), configuration, process);
  });
}

export function describeBlocked(configuration: Configuration): PendingCall[] {
  return configuration.locals.flatMap((_, process) =>
    isBlocked(configuration, process) ? describeWaiting(configuration, process) : [],
  );
}

export function describeRun(
  { configuration, events, undetermined = [], names }: Start,
  steps: readonly Move[],
  cycle: readonly Move[] = [],
): Run {
  const processes = [...configuration.locals.entries()].filter(([, { role }]) => role !== 'environment');
  const touched = [...steps, ...cycle].flatMap((move) =>
    shownIn(move.events).flatMap((event) => ('call' in event ? event.call.object : [])),
  );
  const kept = configuration.keeper?.contents(configuration);
  const objects = [...new Set([...undetermined, ...(kept?.objects.keys() ?? []), ...touched])].filter(
    (object) => !object.hidden && !mentionsNode(object.name) && !traitsOf(object).stateless,
  );
  const initially = (object: SharedObject) =>
    toJson(visibleState(object, kept?.objects.get(object) ?? stateOf(configuration, object)));
  return {
    ...(names && { names: [...names] }),
    inputs: processes.map(([process]) => toJson(configuration.inputs[process])),
    start: processes.map(([process]) => describeStanding(events[process], configuration, process)),
    objects: Object.fromEntries(objects.map((object) => [object.name, initially(object)])),
    ...(undetermined.length > 0 && { undetermined: undetermined.map(({ name }) => name) }),
    ...(kept && { heap: kept.heap }),
    steps: steps.map((move) => describeMove(move)),
    cycle: cycle.map((move) => describeMove(move)),
  };
}

let collator: Intl.Collator | undefined;

/** Puts 9 before 10. The collator is made at first use, since most checks sort nothing. */
export function inOrder(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b);
}
