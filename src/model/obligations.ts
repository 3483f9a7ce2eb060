/**
 * What a fair scheduler owes a process in one configuration of the plain model. Inside a step the adversary makes the
 * choices and picks the outcomes, so only what it cannot avoid is owed. docs/properties.md has the definition.
 */
import { traitsOf } from './assumptions.js';
import { protocolError } from './errors.js';
import {
  canBeEnabled,
  ENDLESS_STEP,
  isBusy,
  type LocalState,
  MAIN_TASK,
  MAX_STEP_LENGTH,
  type Option,
} from './local-state.js';
import { applyCall, type Transition } from './operation.js';
import { type Configuration, type Move, optionOf, stateOf, withState } from './semantics.js';
import type { Call, SharedObject } from './shared.js';
import type { Encoded } from './value.js';

/**
 * What the adversary can do with one way to go on.
 * - `free`: keep picking it, or never pick it.
 * - `due`: keep picking it, but not avoid it for ever.
 * - `patient`: neither hold the step up with it, nor avoid it for ever unless it is optional.
 * - `ignored`: it has no bearing on what is owed.
 */
export type Leeway = 'free' | 'due' | 'patient' | 'ignored';

export function leewayOfOption({ optional, task, duty }: Option): Leeway {
  if (optional) return 'ignored';
  return task !== undefined ? 'patient' : duty === undefined ? 'free' : 'due';
}

export function leewayOfOutcome(object: SharedObject, { optional, duty }: Omit<Transition, 'state'>): Leeway {
  const { insists } = traitsOf(object);
  if (insists === 'none') return 'patient';
  if (optional) return insists === 'firm' ? 'ignored' : 'free';
  return duty === undefined ? 'free' : 'due';
}

/** The rest of a step: `sure` to end, `held` up if the adversary wishes, or `void` since no run can go that way. */
interface Prospect {
  readonly is: 'sure' | 'held' | 'void';
  /** The tasks and the duties that are owed. */
  readonly tasks: readonly string[];
  readonly duties: readonly Encoded[];
  /** The duties of the next call's own outcomes, where the rest is sure. */
  readonly offers: readonly Encoded[];
}

interface Way {
  readonly leeway: Leeway;
  readonly optional?: boolean;
  readonly task?: string;
  readonly duty?: Encoded;
  readonly rest: Prospect;
}

const only = (is: Prospect['is']): Prospect => ({ is, tasks: [], duties: [], offers: [] });

function weigh(all: readonly Way[], ifNone: Prospect['is']): Prospect {
  if (all.length === 0) return only(ifNone);
  const ways = all.filter(({ leeway, rest }) => leeway !== 'ignored' && rest.is !== 'void');
  const sure = ways.filter(({ optional, rest }) => !optional && rest.is === 'sure');
  const holdsUp = ways.some(({ leeway, rest }) => leeway !== 'patient' && rest.is === 'held');
  if (!sure.some(({ leeway }) => leeway !== 'free' || !holdsUp)) return only(ways.length > 0 ? 'held' : 'void');
  const offers = sure.flatMap(({ duty }) => duty ?? []);
  if (sure[0].task !== undefined) {
    const duties = sure.flatMap(({ rest }) => rest.duties);
    return { is: 'sure', tasks: sure.map(({ task }) => task as string), duties, offers };
  }
  const picks = ways.filter(({ leeway, optional }) => leeway !== 'patient' || !optional);
  const inAll = sure[0].rest.duties.filter((duty) => picks.every(({ rest }) => rest.duties.includes(duty)));
  const tasks = sure.flatMap(({ rest }) => (rest.tasks.length > 0 ? rest.tasks : MAIN_TASK));
  return { is: 'sure', tasks, duties: [...offers, ...inAll], offers };
}

type Next = (configuration: Configuration) => Prospect;

function afterOutcome(configuration: Configuration, object: SharedObject, state: Encoded): Configuration {
  return { ...configuration, objects: withState(configuration.objects, object, state) };
}

function afterCall(
  from: Configuration,
  process: number,
  call: Call,
  ifBlocked: Prospect['is'],
  next: (response: Encoded) => Next,
): Prospect {
  const ways = applyCall(call, stateOf(from, call.object), process).map((outcome): Way => {
    // An outcome is impossible if a call along with it blocks.
    const rest = (outcome.along ?? []).reduceRight<Next>(
      (later, along) => (configuration) => afterCall(configuration, process, along, 'void', () => later),
      next(outcome.response),
    );
    const leeway = leewayOfOutcome(call.object, outcome);
    return { ...outcome, leeway, rest: rest(afterOutcome(from, call.object, outcome.state)) };
  });
  return weigh(ways, ifBlocked);
}

function prospectOf(from: Configuration, process: number, local: LocalState, length = 0): Prospect {
  if (length > MAX_STEP_LENGTH) throw protocolError(ENDLESS_STEP, local.source);
  const next = (response: Encoded) => (configuration: Configuration) => {
    const after = local.resume(response);
    return after.resting ? only('sure') : prospectOf(configuration, process, after, length + 1);
  };
  const { pending } = local;
  if (pending.kind === 'call') return afterCall(from, process, pending, 'held', next);
  const ways = (pending.kind === 'choice' ? pending.options : []).map((option, choice): Way => {
    const rest = option.optional ? only('void') : next(String(choice))(from);
    return { ...option, leeway: leewayOfOption(option), rest };
  });
  return weigh(ways, local.arrival?.crashes ? 'void' : 'held');
}

/** The tasks of `process` that are enabled, and the duties that are. */
export function obligationsOf(configuration: Configuration, process: number): Pick<Prospect, 'tasks' | 'duties'> {
  const { tasks, duties } = prospectOf(configuration, process, configuration.locals[process]);
  return { tasks, duties: duties.filter(canBeEnabled) };
}

/** The duties that `move` meets. */
export function dutiesMet({ events }: Move): Encoded[] {
  return events.flatMap((event) => ('transition' in event ? event.transition : optionOf(event))?.duty ?? []);
}

/** The duties that `move` could have met at the calls and choices that it makes. */
export function dutiesOffered(from: Configuration, { process, events }: Move): Encoded[] {
  const offers: Encoded[] = [];
  let configuration = from;
  for (const event of events) {
    if (optionOf(event)?.optional) break;
    const { local } = event;
    const mayOffer = local?.pending.kind !== 'choice' || local.pending.options.some(({ duty }) => duty);
    if (local && mayOffer) offers.push(...prospectOf(configuration, process, local).offers);
    if ('call' in event) configuration = afterOutcome(configuration, event.call.object, event.transition.state);
  }
  return offers;
}

/** Whether the process is neither finished nor idle, and the adversary can keep it from taking a step. */
export function isHeldUp(configuration: Configuration, process: number): boolean {
  const local = configuration.locals[process];
  return isBusy(local) && local.cut === undefined && obligationsOf(configuration, process).tasks.length === 0;
}
