/** Applies an operation to an object's state, and checks that it behaves as a specification must. */

import { assertWeights, type Chance, chancesOf } from './chance.js';
import { ON_CRASH, STABILIZE } from './environment.js';
import { equalTreatmentOf } from './equal-treatment.js';
import { protocolError, rejectUnknownFields } from './errors.js';
import { calls, guarded, withLifetime } from './guard.js';
import type { ObjectType, OperationContext, WrappedOutcome } from './object-type.js';
import type { Call, SharedObject } from './shared.js';
import { decode, type Encoded, encode, equals, mentionsUnordered } from './value.js';

/** An outcome in canonical form. */
export interface Transition extends Omit<WrappedOutcome<Encoded>, 'weight'> {
  readonly response: Encoded;
  readonly duty?: Encoded;
  readonly chance?: Chance;
}

export const OUTCOME_FIELDS = ['state', 'response', 'fault', 'optional', 'along', 'bound', 'duty', 'weight'];

/** How many of an object's operations are tested although only built-in code runs in them. */
const REPEATED_APPLICATIONS = 300;

function needsSeesCaller(): never {
  throw protocolError(
    'An operation reads this.caller or this.processes, so its object type must set seesCaller: true.',
  );
}

export const NO_CALLER: OperationContext = {
  get ids() {
    return needsSeesCaller();
  },
  get crashes() {
    return needsSeesCaller();
  },
  get caller() {
    return needsSeesCaller();
  },
  get processes() {
    return needsSeesCaller();
  },
};

/** The function behind an operation, or behind one of the calls that the checker itself makes. */
export function operationOf<One>(
  type: { operations: Record<string, One>; events?: Record<string, One>; onCrash?: One; stabilize?: One },
  name: string,
): One {
  if (Object.hasOwn(type.operations, name)) return type.operations[name];
  return (
    name === ON_CRASH ? type.onCrash : name === STABILIZE ? type.stabilize : type.events?.[name.slice(1, -1)]
  ) as One;
}

/** How many lists of outcomes with weights there have been. One within another has passed through a wrapper. */
let weighted = 0;

const hasWeight = ({ weight }: WrappedOutcome) => weight !== undefined;

function possibleOf(outcomes: readonly WrappedOutcome[], operation: string): WrappedOutcome[] {
  const name = `Operation "${operation}"`;
  if (!outcomes.every(hasWeight)) throw protocolError(`${name} must give a weight to all of its outcomes, or to none.`);
  if (outcomes.some(({ optional, duty }) => optional || duty !== undefined))
    throw protocolError(`${name} has weights, so a coin picks its outcome. None can be optional or have a duty.`);
  assertWeights(
    outcomes.map(({ weight }) => weight),
    name,
  );
  return outcomes.filter(({ weight }) => weight !== 0);
}

/** Runs one operation on a plain state. Wrappers and analyses reach a type's operations through this. */
export function outcomesOf(
  type: ObjectType,
  state: unknown,
  operation: string,
  args: readonly unknown[],
  context: OperationContext = NO_CALLER,
): readonly WrappedOutcome[] {
  const before = weighted;
  const result = operationOf(type, operation).call(type.seesCaller ? context : NO_CALLER, state, ...args);
  const outcomes: readonly WrappedOutcome[] = Array.isArray(result) ? result : [result];
  const constant = type.readOnly?.includes(operation) || type.isFinal?.(state);
  for (const outcome of outcomes) {
    if (typeof outcome !== 'object' || outcome === null || !('state' in outcome)) {
      throw protocolError(`Operation "${operation}" must return { state, response }, or an array of those.`);
    }
    rejectUnknownFields(outcome, OUTCOME_FIELDS, `field in the outcome of "${operation}":`);
    if (constant && !equals(outcome.state, state)) {
      throw protocolError(`Operation "${operation}" changes a state that readOnly or isFinal says it cannot change.`);
    }
  }
  if (weighted > before) weighted++;
  if (weighted > before || !outcomes.some(hasWeight)) return outcomes;
  weighted++;
  return possibleOf(outcomes, operation);
}

/** The chances of the outcomes of a call, in which `lists` lists with weights were made. */
function chancesAfter({ name, memory, hidden }: SharedObject, outcomes: readonly WrappedOutcome[], lists: number) {
  if (lists === 1 && outcomes.length > 1) return chancesOf(outcomes.map(({ weight }) => weight as number));
  if (lists <= 1 || !memory.weighs || hidden) return undefined;
  throw protocolError(
    `${name} has outcomes with weights, which a fault mode or a wrapper around its type mixes with choices. ` +
      'Let the process flip a coin() and pass it to the operation.',
  );
}

/** States are frozen, so the last one that was decoded can be used again. */
const decoded = { object: undefined as SharedObject | undefined, text: '', state: undefined as unknown };

function stateOf(object: SharedObject, text: Encoded): unknown {
  if (decoded.object !== object || decoded.text !== text) {
    decoded.state = decode(text, { resolve: object.resolve, frozen: true });
    decoded.object = object;
    decoded.text = text;
  }
  return decoded.state;
}

/** What is the same whenever a call is made. */
interface Prepared {
  readonly name: string;
  readonly args: readonly unknown[];
  readonly hasUnorderedArgs: boolean;
  /** How many of the object's operations have run. All calls to it share this. */
  readonly applications: { count: number };
}

const preparedCalls = new WeakMap<Call, Prepared>();
const applicationsOf = new WeakMap<SharedObject, Prepared['applications']>();

function prepare(call: Call): Prepared {
  const { object, operation, args } = call;
  const applications = applicationsOf.get(object) ?? { count: 0 };
  const prepared = {
    name: `${object.name}.${operation}()`,
    args: decode(args, { resolve: object.resolve, frozen: true }) as unknown[],
    hasUnorderedArgs: mentionsUnordered(args),
    applications,
  };
  applicationsOf.set(object, applications);
  preparedCalls.set(call, prepared);
  return prepared;
}

function run(
  call: Call,
  { name, args }: Prepared,
  text: Encoded,
  context: OperationContext,
  reversed = false,
): Transition[] {
  const { object, operation } = call;
  return guarded(name, () => {
    const backwards = reversed && { resolve: object.resolve, frozen: true, reversed };
    const state = backwards ? decode(text, backwards) : stateOf(object, text);
    const given = backwards ? (decode(call.args, backwards) as unknown[]) : args;
    const before = weighted;
    const outcomes = withLifetime('fleeting', () => outcomesOf(object.type, state, operation, given, context));
    const chances = chancesAfter(object, outcomes, weighted - before);
    return outcomes.map((outcome, k) =>
      transitionOf(
        outcome,
        outcome.state === state ? text : encode(outcome.state),
        outcome.response === state ? text : encode(outcome.response),
        chances?.[k],
      ),
    );
  });
}

export function transitionOf(outcome: WrappedOutcome, state: Encoded, response: Encoded, chance?: Chance): Transition {
  const { fault, optional, along, bound, duty } = outcome;
  return {
    state,
    response,
    fault,
    optional,
    along,
    bound,
    duty: duty === undefined ? undefined : encode(duty),
    chance,
  };
}

/** Equal for two lists of the same outcomes. */
export function summary(transitions: Transition[]): string {
  const lines = transitions.map(({ state, response, optional, duty, bound, chance, along = [] }) => {
    const others = along.map(({ object, operation, args }) => `${object.name}.${operation}${args}`).sort();
    return `${state} ${response} ${Boolean(optional)} ${duty} ${bound} ${chance} ${others}`;
  });
  // Two equal sides of a coin are twice as likely as one.
  return (transitions[0]?.chance ? lines : [...new Set(lines)]).sort().join('\n');
}

export function notAFunction(name: string, isRepeatable: boolean): Error {
  return protocolError(
    isRepeatable
      ? `${name} depends on the order of a Set, a Map or an object's fields, which is no part of a value. ` +
          'Sort the entries first, or keep them in an array.'
      : `${name} gave two different results for the same state and arguments. An operation must be a pure function.`,
  );
}

export function unequalTreatment(name: string): Error {
  return protocolError(
    `${name} does not treat interchangeable processes alike: its outcome depends on their order in ` +
      '"processes". Compare them only with each other, or check with --no-symmetry.',
  );
}

/** Every way in which `call` can turn out in `state`. Empty if it blocks. */
export function applyCall(call: Call, state: Encoded, caller: number): Transition[] {
  const prepared = preparedCalls.get(call) ?? prepare(call);
  const { memory, type } = call.object;
  const treatment = type.seesCaller ? equalTreatmentOf(memory) : undefined;
  const context = type.seesCaller ? (treatment?.watched(caller) ?? memory.contextOf(caller)) : NO_CALLER;
  const { all, suspect } = calls;
  const transitions = run(call, prepared, state, context);
  const early = prepared.applications.count++ < REPEATED_APPLICATIONS;
  if (calls.all === all && !early) return transitions;

  const others = calls.all === all ? [] : (treatment?.othersToTry(caller) ?? []);
  const ordered = early || calls.suspect > suspect || prepared.hasUnorderedArgs || mentionsUnordered(state);
  const expected = ordered || others.length > 0 ? summary(transitions) : '';
  const agrees = (given: OperationContext, reversed = false) =>
    summary(run(call, prepared, state, given, reversed)) === expected;
  if (ordered && !agrees(context, true)) throw notAFunction(prepared.name, agrees(context));
  if (!others.every((other) => agrees(other))) throw unequalTreatment(prepared.name);
  return transitions;
}
