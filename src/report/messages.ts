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
  /** It comes from a Byzantine process, whose sendings are no steps. */
  readonly forged?: boolean;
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
  const to = [args[0]].flat();
  if (operation !== 'send' || args.length < 2 || !to.every((id) => typeof id === 'number')) return undefined;
  return { ...at, network, to, message: args[1], cutShort };
}

type Called = Pick<Access, 'operation' | 'args'>;
type Envelope = { message: Json; from: number };

/** Whether it is a wait of identified channels: the caller's id, the size, the pattern and the options. */
function isQuorum({ operation, args }: Called): boolean {
  return operation === 'quorum' && args.length === 4;
}

/** The networks on which a Byzantine process may send. */
function forgeable({ objects }: Run): string[] {
  return Object.keys(objects).filter((name) => (objects[name] as { forged?: Json } | null)?.forged !== undefined);
}

/** The messages that are new to the caller, and their sender if the network tells it. */
function arrivalsOf(access: Access): { message: Json; from?: number }[] {
  const { operation, args, response } = access;
  if (isQuorum(access)) return response as Envelope[];
  if (operation === 'next') {
    return [typeof args[0] === 'number' ? (response as Envelope) : { message: response }];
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
  const lied = forgeable(run);
  for (const [index, step] of [...run.steps, ...run.cycle].entries()) {
    const { process } = step;
    if (process === null) continue;
    const at = { process, position: index + 1 };
    for (const access of accessesOf(step)) {
      const network = access.object;
      const sent = sendingOf(access, at);
      if (sent) sendings.push(sent);
      const mayLie = lied.includes(network);
      if (keepsWaiting(step) || !(mayLie || sendings.some((one) => one.network === network))) continue;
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
        const forged = mayLie && (from === undefined ? fresh : equal).length === 0;
        const sending = forged ? undefined : (fresh.find(({ cutShort }) => !cutShort) ?? fresh[0] ?? equal.at(-1));
        receptions.push({
          ...at,
          network,
          message,
          from: from ?? sending?.process,
          sending,
          ...(forged && { forged }),
        });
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
function asWritten<Call extends Called>(call: Call): Call {
  if (isSelective(call)) {
    const written = call.args.slice(1);
    return { ...call, args: showJson(written[written.length - 1]) === '{}' ? written.slice(0, -1) : written };
  }
  const count = { broadcast: 1, send: 2, receive: 0, next: 0, keepWaiting: 0 }[call.operation];
  return count === undefined ? call : { ...call, args: call.args.slice(0, count) };
}

/** Whether it has a pattern, which comes after the caller's id and before the options. */
function isSelective(call: Called): boolean {
  return isQuorum(call) || (['next', 'ignore'].includes(call.operation) && call.args.length === 3);
}

/** With roles, a call names the processes that it sends to and hears from. */
function withPeersNamed<Call extends Invocation & { response?: Json }>(call: Call, names: Names): Call {
  if (!names) return call;
  const name = (id: Json): Json => (Array.isArray(id) ? id.map(name) : typeof id === 'number' ? named(id, names) : id);
  if (call.operation === 'send' && call.args.length > 1)
    return { ...call, args: call.args.with(0, name(call.args[0])) };
  const withFrom = (json: Json): Json => {
    const from = (json as { from?: Json } | null)?.from;
    return from === undefined ? json : { ...(json as object), from: name(from) };
  };
  const args = isSelective(call) ? call.args.with(-1, withFrom(call.args[call.args.length - 1])) : call.args;
  const { response } = call;
  if (response && isQuorum(call)) return { ...call, args, response: (response as Json[]).map(withFrom) };
  const isEnvelope = response && call.operation === 'next' && typeof call.args[0] === 'number';
  return isEnvelope ? { ...call, args, response: withFrom(response) } : { ...call, args };
}

/** A run that sends messages, less what only its networks care about. Any other run is left as it is. */
export function withoutBookkeeping(run: Run): Run {
  const networks = new Set([...trafficOf(run).sendings.map(({ network }) => network), ...forgeable(run)]);
  if (networks.size === 0) return run;
  const tidy = <Call extends Access>(access: Call): Call => {
    const answered = access.operation === 'keepWaiting' ? { ...access, response: null, state: null } : access;
    const isNetwork = networks.has(access.object) || access.operation === 'keepWaiting';
    return isNetwork ? asWritten(withPeersNamed(answered, run.names)) : access;
  };
  const tidyStep = (step: Step): Step => {
    // What these answer is for the network, and the protocol never sees it.
    const answering = step.answering?.filter((name) => !/\.(keepWaiting|broadcast|send)$/.test(name));
    return keepingAlso({ ...tidy(step), answering, also: step.also?.map(tidy) }, (access) => !isBookkeeping(access));
  };
  const blocked = run.blocked?.map((call) =>
    networks.has(call.object) ? asWritten(withPeersNamed(call, run.names)) : call,
  );
  return { ...run, steps: run.steps.map(tidyStep), cycle: run.cycle.map(tidyStep), blocked };
}
