/** The messages of a run, as sequence charts show them. A network is any object that is sent to. */
import type { Names } from '../model/roles.js';
import type { Access, Invocation, Json, Run, Standing, Step } from '../model/run.js';
import { showJson } from '../model/show.js';
import { named } from './names.js';
import { keepingAlso } from './step-parts.js';

/** One end of a message's journey. Positions count steps from 1. */
export interface Endpoint {
  readonly process: number;
  readonly position: number;
}

export interface Sending extends Endpoint {
  readonly network: string;
  readonly message: Json;
  /** The receivers, unless it is a broadcast. */
  readonly to?: readonly number[];
  readonly cutShort: boolean;
}

export interface Reception extends Endpoint {
  readonly network: string;
  readonly message: Json;
  /** The sender, if the network tells it or a sending shows it. */
  readonly from?: number;
  /** Missing if no step of the run sent it in this form. */
  readonly sending?: Sending;
}

export interface Traffic {
  readonly sendings: readonly Sending[];
  readonly receptions: readonly Reception[];
}

function accessesOf(step: Step): Access[] {
  return [step, ...(step.also ?? [])];
}

function sendingOf({ object: network, operation, args, response }: Access, at: Endpoint): Sending | undefined {
  const cutShort = response === 'cut short';
  if (operation === 'broadcast' && args.length > 0) return { ...at, network, message: args[0], cutShort };
  if (operation !== 'send' || typeof args[0] !== 'number' || args.length < 2) return undefined;
  return { ...at, network, to: [args[0]], message: args[1], cutShort };
}

/** The messages that are new to the caller, and their sender if the network tells it. */
function arrivalsOf({ operation, args, response }: Access): { message: Json; from?: number }[] {
  if (operation === 'next') {
    return [typeof args[0] === 'number' ? (response as { message: Json; from: number }) : { message: response }];
  }
  if (operation !== 'receive' || !Array.isArray(response)) return [];
  const earlier = ((args[0] as { messages?: Json[] } | undefined)?.messages ?? []).map((one) => JSON.stringify(one));
  return response.flatMap((message) => {
    const at = earlier.indexOf(JSON.stringify(message));
    if (at >= 0) earlier.splice(at, 1);
    return at >= 0 ? [] : [{ message }];
  });
}

/**
 * Joins each reception to a sending. Where equal messages leave a choice, the model makes none either: this takes
 * a copy that the receiver has not had, and a whole broadcast before one that was cut short.
 */
export function trafficOf(run: Run): Traffic {
  const sendings: Sending[] = [];
  const receptions: Reception[] = [];
  for (const [index, step] of [...run.steps, ...run.cycle].entries()) {
    const { process } = step;
    if (process === null) continue;
    const at = { process, position: index + 1 };
    for (const access of accessesOf(step)) {
      const network = access.object;
      const sent = sendingOf(access, at);
      if (sent) sendings.push(sent);
      if (keepsWaiting(step) || !sendings.some((one) => one.network === network)) continue;
      for (const { message, from } of arrivalsOf(access)) {
        const equal = sendings.filter(
          (one) =>
            one.network === network &&
            (one.to?.includes(process) ?? true) &&
            (from ?? one.process) === one.process &&
            JSON.stringify(one.message) === JSON.stringify(message),
        );
        const fresh = equal.filter((one) => !receptions.some((had) => had.process === process && had.sending === one));
        // Inboxes are emptied oldest first, and a wait for a lock-step round gets the newest.
        if (access.operation === 'receive') fresh.reverse();
        const sending = fresh.find(({ cutShort }) => !cutShort) ?? fresh[0] ?? equal.at(-1);
        receptions.push({ ...at, network, message, from: from ?? sending?.process, sending });
      }
    }
  }
  return { sendings, receptions };
}

export function keepsWaiting(step: Step): boolean {
  return accessesOf(step).some(({ operation }) => operation === 'keepWaiting');
}

/** What a chart says on a process's own line at a step, given where it stood before. */
export function milestonesOf(step: Step, before: Pick<Step, 'output'> | undefined): string[] {
  return [
    ...(keepsWaiting(step) ? ['keeps waiting'] : []),
    ...(step.output !== undefined && before?.output === undefined
      ? [step.output === null ? 'returns' : `returns ${showJson(step.output)}`]
      : []),
    ...(step.faulty === 'crashed' ? ['crashes'] : []),
  ];
}

/** Whether an object or a variable only records who has read which bag. */
function isRecord(name: string): boolean {
  return name.endsWith('(readers)');
}

/** A run for showing states, less those records. */
export function withoutRecords(run: Run): Run {
  const others = (fields: Record<string, Json>) =>
    Object.fromEntries(Object.entries(fields).filter(([name]) => !isRecord(name)));
  const tidy = <One extends Standing>(one: One): One => ({ ...one, locals: one.locals && others(one.locals) });
  const tidyStep = (step: Step): Step => keepingAlso(tidy(step), ({ object }) => !isRecord(object));
  const [steps, cycle] = [run.steps.map(tidyStep), run.cycle.map(tidyStep)];
  return { ...run, objects: others(run.objects), start: run.start.map(tidy), steps, cycle };
}

/** The calls by which networks keep their own records. */
function isBookkeeping({ object, operation }: Access): boolean {
  return isRecord(object) || ['remember', 'drop', 'crash'].includes(operation);
}

/** The arguments that the protocol wrote. Networks add the caller's id, and what it has received. */
function asWritten<Call extends Pick<Access, 'operation' | 'args'>>(call: Call): Call {
  const count = { broadcast: 1, send: 2, receive: 0, next: 0, keepWaiting: 0 }[call.operation];
  return count === undefined ? call : { ...call, args: call.args.slice(0, count) };
}

/** With roles, a call names the processes that it sends to and hears from. */
function withPeersNamed<Call extends Invocation & { response?: Json }>(call: Call, names: Names): Call {
  if (!names) return call;
  const name = (id: Json): Json => (Array.isArray(id) ? id.map(name) : typeof id === 'number' ? named(id, names) : id);
  if (call.operation === 'send' && call.args.length > 1)
    return { ...call, args: call.args.with(0, name(call.args[0])) };
  const [arrival] = call.operation === 'next' && call.response ? arrivalsOf(call as Call & Access) : [];
  return arrival?.from === undefined ? call : { ...call, response: { ...arrival, from: name(arrival.from) } };
}

/** A run that sends messages, less what only its networks care about. Any other run is left as it is. */
export function withoutBookkeeping(run: Run): Run {
  const networks = new Set(trafficOf(run).sendings.map(({ network }) => network));
  if (networks.size === 0) return run;
  const tidy = <Call extends Access>(access: Call): Call => {
    const answered = access.operation === 'keepWaiting' ? { ...access, response: null, state: null } : access;
    const isNetwork = networks.has(access.object) || access.operation === 'keepWaiting';
    return isNetwork ? asWritten(withPeersNamed(answered, run.names)) : access;
  };
  const tidyStep = (step: Step): Step => {
    // What these answer is for the network, and the protocol never sees it.
    const answering = step.answering?.filter((name) => !/\.(keepWaiting|broadcast)$/.test(name));
    return keepingAlso({ ...tidy(step), answering, also: step.also?.map(tidy) }, (access) => !isBookkeeping(access));
  };
  const blocked = run.blocked?.map((call) => (networks.has(call.object) ? asWritten(call) : call));
  return { ...run, steps: run.steps.map(tidyStep), cycle: run.cycle.map(tidyStep), blocked };
}
