/** What predicates are given of a configuration, and how they are run. */

import { type Action, describeRequest, observeActions } from './action.js';
import { failedViews } from './assertions.js';
import { isMisspelt, protocolError, unknownName } from './errors.js';
import { mentionsNode, stateThrough } from './facade.js';
import { guarded, refuse, withLifetime } from './guard.js';
import type { LocalState } from './local-state.js';
import {
  type ProcessView,
  type RolesView,
  revisions,
  type SafetyProperty,
  type StateProperty,
  type StepProperty,
} from './property.js';
import { byRole } from './roles.js';
import { type Configuration, stateOf } from './semantics.js';
import { objectOf, type SharedObject } from './shared.js';
import { hidesCrashes, type System } from './system.js';
import { decode, type Encoded } from './value.js';

/** All that properties can see of a process. */
export interface Appearance extends Pick<LocalState, 'output' | 'revised' | 'at' | 'exposed' | 'role'> {
  readonly input?: Encoded;
  readonly failed?: true;
}

export function appearanceOf(
  { output, revised, at, exposed, role, failure }: LocalState,
  input: Encoded | undefined,
): Appearance {
  return {
    input: role === 'byzantine' ? undefined : input,
    output,
    revised,
    at,
    exposed,
    role,
    failed: failure && true,
  };
}

/** Stands between the labels of a process whose tasks are at different ones. */
const BESIDE = ' \u2225 ';

/** The `at` of a process whose tasks are at `labels`. */
export function joinLabels(labels: readonly (string | undefined)[]): string | undefined {
  const distinct = [...new Set(labels)].filter((label) => label !== undefined);
  return distinct.length > 1 ? distinct.join(BESIDE) : distinct[0];
}

const NO_CRASHES = 'A property reads "crashed", but crashes are no steps here. Set explicitCrashes: true in the spec.';

function severalLabels(at: string): string {
  return (
    `A property reads "at" of a process whose tasks are at "${at.split(BESIDE).join('" and "')}" at once. ` +
    'Label one task only, or let each set a field of its own with expose().'
  );
}

/** A misspelt field would be `undefined`, and make a property hold in silence. */
const KNOWN_FIELDS_ONLY: ProxyHandler<Partial<ProcessView>> = {
  get(view, field) {
    if (field === 'at' && view.at?.includes(BESIDE)) refuse(protocolError(severalLabels(view.at)));
    if (!isMisspelt(field, view)) return Reflect.get(view, field);
    return refuse(
      protocolError(field === 'crashed' ? NO_CRASHES : unknownName('field of a process', field, Object.keys(view))),
    );
  },
};

function refuseAction({ request }: Action<unknown>): never {
  throw protocolError(`A property takes no step, so it cannot call ${describeRequest(request)}. Use state(handle).`);
}

/** All that views need of a System. */
export type Stage = Pick<System, 'memory' | 'processFaults' | 'roles'>;

export function viewProcess(
  { input, output, revised, at, exposed, role, failed }: Appearance,
  system: Stage,
): ProcessView {
  const value = (text?: Encoded) => text && decode(text, { resolve: system.memory.resolve, frozen: true });
  const view = {
    done: output !== undefined,
    input: value(input),
    output: value(output),
    at,
    exposed: value(exposed ?? '{}') as ProcessView['exposed'],
    ...(!hidesCrashes(system.processFaults) && { crashed: role === 'crashed' }),
    byzantine: role === 'byzantine',
  };
  const strict = new Proxy(Object.freeze(view), KNOWN_FIELDS_ONLY) as ProcessView;
  if (failed) failedViews.add(strict);
  if (revised) revisions.set(strict, [value(revised)]);
  return strict;
}

/** A configuration, as its processes and a way to read the states of its objects. */
interface Side {
  readonly processes: readonly ProcessView[];
  read(object: SharedObject): Encoded;
}

const NO_STATE =
  'An array, a network and an implementation have no state of their own: read one base object, or record what you ' +
  'need with expose() or in a ghost.';

function viewOf(name: string, { roles }: Stage, { processes, read }: Side, ofStep = false): RolesView {
  const state = (handle: unknown) => {
    const object = objectOf(handle);
    if (!object)
      throw protocolError(`Property "${name}" calls state() on something that is not a shared object. ${NO_STATE}`);
    const why = object.memory.wrappersOf(object).find(({ unreadable }) => unreadable)?.unreadable;
    if (why) throw protocolError(`Property "${name}" reads the state of ${object.name}, ${why}`);
    const text = stateThrough(object, read);
    if (ofStep && object.memory.facade?.keeper && mentionsNode(text)) {
      throw protocolError(`Property "${name}" is about steps, so it cannot read a node, as that in ${object.name}.`);
    }
    return object.view(decode(text, { resolve: object.resolve, frozen: true }));
  };
  return {
    processes: [...processes],
    roles: byRole(roles, (process) => processes[process]),
    state,
  } as RolesView;
}

function answerOf({ kind, name }: SafetyProperty, ask: () => unknown): boolean {
  const answer = guarded(`Property "${name}"`, () => observeActions(refuseAction, () => withLifetime('fleeting', ask)));
  if (typeof answer === 'boolean') return answer;
  throw protocolError(
    `The ${kind === 'invariant' ? kind : 'property'} "${name}" must return true or false, not ${typeof answer}.`,
  );
}

/** Evaluates a property, reading object states through `read`. */
export function evaluate(
  property: StateProperty,
  system: Stage,
  processes: Side['processes'],
  read: Side['read'],
): boolean {
  const { name, predicate } = property;
  const view = viewOf(name, system, { processes, read });
  return answerOf(property, () => predicate(view));
}

export function evaluateStep(property: StepProperty, system: System, before: Side, after: Side): boolean {
  const { name, predicate } = property;
  const [from, to] = [before, after].map((side) => viewOf(name, system, side, true));
  return answerOf(property, () => predicate(from, to));
}

function sideOf(system: System, configuration: Configuration): Side {
  const { locals, inputs } = configuration;
  const processes = locals
    .slice(0, system.environment)
    .map((local, process) => viewProcess(appearanceOf(local, inputs[process]), system));
  return { processes, read: (object) => stateOf(configuration, object) };
}

export function satisfies(system: System, configuration: Configuration, property: StateProperty): boolean {
  const { processes, read } = sideOf(system, configuration);
  return evaluate(property, system, processes, read);
}

export function allowsStep(system: System, before: Configuration, after: Configuration, property: StepProperty) {
  return evaluateStep(property, system, sideOf(system, before), sideOf(system, after));
}
