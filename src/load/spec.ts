/** Checks what a protocol's builder returned, and reads its inputs and properties. */

import { types } from 'node:util';
import { ASSERTIONS, NO_ASSERT_FAILS } from '../model/assertions.js';
import { protocolError, rejectUnknownFields, unknownName, usageError } from '../model/errors.js';
import { guarded } from '../model/guard.js';
import {
  agreementPredicates,
  DEADLOCK_FREE,
  isAboutSteps,
  PROGRESS,
  type Property,
  type RolesPredicate,
  taskPredicates,
} from '../model/property.js';
import type { ByzantineFaults, Spec } from '../model/protocol.js';
import { showValue } from '../model/show.js';
import type { Inputs } from '../model/system.js';
import type { Task } from '../model/task.js';
import { type Encoded, encode } from '../model/value.js';
import { SELF_AGREEMENT } from '../objects/faults/restarts.js';
import { inputless, lessServers, withGaps, withInputs, withRolesResolved } from './roles.js';

import { closures } from './runtime.js';

export const MAX_PROCESSES = 64;

export const NOT_A_GENERATOR = '"process" must be a generator: write *process(...), with the star and without async.';

/** A spec once it is checked, with what its roles imply. */
export interface AnySpec extends Spec<unknown, unknown> {
  readonly processes: number;
  readonly correctSets?: readonly (readonly number[])[];
  readonly byzantine?: Omit<ByzantineFaults, 'processes'> & { readonly processes?: readonly number[] };
}

const isRecord = (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isCount = (value: unknown) => Number.isInteger(value) && (value as number) >= 0;
const isFunction = (value: unknown) => typeof value === 'function';
const isPredicates = (value: unknown) => isRecord(value) && Object.values(value as object).every(isFunction);
const isListOf = (test: (item: unknown) => boolean) => (value: unknown) => Array.isArray(value) && value.every(test);

export function isTask(task: AnySpec['task']): task is Task<unknown> {
  const { values, properties, outputs = [], admits = isTask } = task ?? {};
  return (
    Array.isArray(values) &&
    values.length > 0 &&
    isPredicates(properties) &&
    Array.isArray(outputs) &&
    isFunction(admits)
  );
}

const FIELDS: Record<keyof AnySpec, [expected: string, test: (value: never) => boolean]> = {
  processes: [`a whole number from 1 to ${MAX_PROCESSES}`, (n) => Number.isInteger(n) && n >= 1 && n <= MAX_PROCESSES],
  roles: ['a record of roles', isRecord],
  anonymous: ['true or false', (value) => typeof value === 'boolean'],
  ids: ['a list of numbers', isListOf(Number.isFinite)],
  task: ['a task, such as consensus([0, 1])', isTask],
  returnsViews: ['true or false', (value) => typeof value === 'boolean'],
  inputs: ['a list of input vectors', (value: unknown[]) => isListOf(Array.isArray)(value) && value.length > 0],
  invariants: ['a record of functions', isPredicates],
  sometimes: ['a record of functions', isPredicates],
  chances: ['a record of functions', isPredicates],
  progress: ["a list, such as ['wait-free']", isListOf((name) => typeof name === 'string')],
  deadlockFree: ['true or false', (value) => typeof value === 'boolean'],
  obstruction: [
    '{ x, pastCut }, whole numbers with x from 1',
    (value: AnySpec['obstruction']) => isRecord(value) && isCount((value?.x ?? 1) - 1) && isCount(value?.pastCut ?? 0),
  ],
  eventuallyAlways: ['a record of functions', isPredicates],
  leadsTo: [
    'a record of pairs of functions',
    (value: object) =>
      isRecord(value) && Object.values(value).every((pair) => isListOf(isFunction)(pair) && pair.length === 2),
  ],
  fairness: ["'weak' or 'strong'", (value) => value === 'weak' || value === 'strong'],
  memory: ["'sc', 'tso' or 'pso'", (value) => ['sc', 'tso', 'pso'].includes(value)],
  bufferSize: ['a whole number from 1', (value) => isCount(value) && value > 0],
  crashes: ['a whole number from 0', isCount],
  restarts: ['a whole number from 0', isCount],
  explicitCrashes: ['true or false', (value) => typeof value === 'boolean'],
  correctSets: [
    'a list of lists of processes',
    (value: unknown[]) => isListOf(isListOf(isCount))(value) && value.length > 0,
  ],
  byzantine: [
    '{ budget, may } or { processes, may }',
    (value: AnySpec['byzantine']) =>
      isFunction(value?.may) &&
      (value?.processes ? isListOf(isCount)(value.processes) && value.budget === undefined : isCount(value?.budget)),
  ],
  faults: ['a list of { mode, objects, budget }', isListOf(isRecord)],
  process: ['a generator function', isFunction],
  automaton: [
    '{ initial, pending, next }, three functions',
    (value: AnySpec['automaton']) => [value?.initial, value?.pending, value?.next].every(isFunction),
  ],
};

type Code = Pick<AnySpec, 'process' | 'automaton'>;

/** The code of a spec, or of one of its roles. */
function checkCode(code: Code, owner: string, spec: AnySpec): void {
  for (const field of ['process', 'automaton'] as const) {
    const [expected, test] = FIELDS[field];
    if (code[field] !== undefined && !test(code[field] as never))
      throw protocolError(`${owner} needs "${field}" to be ${expected}.`);
  }
  if (!code.process === !code.automaton) throw protocolError(`${owner} needs either *process() or an automaton.`);
  if (code.process && code.process.length > 1) {
    throw protocolError('A process takes one argument: write *process({ id, input }), with the braces.');
  }
  if (types.isAsyncFunction(code.process))
    throw protocolError(NOT_A_GENERATOR, closures.get(code.process as object)?.site.source);
  if (code.automaton)
    rejectUnknownFields(code.automaton, ['initial', 'pending', 'next', 'at', 'idle'], 'field of an automaton');
  if (spec.obstruction?.pastCut && code.automaton)
    throw protocolError('An automaton has no state to go on from after a cut.');
}

export function validateSpec(value: unknown): AnySpec {
  if (!isRecord(value) || value instanceof Promise) {
    throw protocolError('The function given to protocol() must return a spec, such as { processes, process }.');
  }
  const hasRoles = (value as AnySpec).roles !== undefined;
  const spec = (hasRoles ? withRolesResolved(value as Spec, MAX_PROCESSES) : value) as AnySpec;
  rejectUnknownFields(spec, Object.keys(FIELDS), 'field of the spec');
  for (const [field, [expected, test]] of Object.entries(FIELDS)) {
    const given = spec[field as keyof AnySpec];
    if ((given !== undefined || field === 'processes') && !test(given as never)) {
      throw protocolError(`"${field}" must be ${expected}${Object(given) === given ? '' : `, not ${String(given)}`}.`);
    }
  }
  if (!spec.roles) checkCode(spec, 'A spec', spec);
  for (const [name, role] of Object.entries(spec.roles ?? {})) checkCode(role as Code, `The role "${name}"`, spec);
  if (spec.obstruction) rejectUnknownFields(spec.obstruction, ['x', 'pastCut'], 'field of "obstruction"');
  if (spec.byzantine) rejectUnknownFields(spec.byzantine, ['budget', 'processes', 'may'], 'field of "byzantine"');
  if (spec.correctSets && spec.crashes !== undefined) throw protocolError('Give "crashes" or "correctSets", not both.');
  const stranger = [...(spec.correctSets?.flat() ?? []), ...(spec.byzantine?.processes ?? [])].find(
    (p) => p >= spec.processes,
  );
  if (stranger !== undefined)
    throw protocolError(`There is no process ${stranger}: they count from 0 to ${spec.processes - 1}.`);
  if (spec.deadlockFree === false && spec.progress?.includes(DEADLOCK_FREE))
    throw protocolError('"progress" asks for deadlock-free, and "deadlockFree" turns it off. Remove one of the two.');
  const { task, sometimes, chances, eventuallyAlways, leadsTo } = spec;
  for (const [name, given] of [task?.properties, sometimes, chances, eventuallyAlways, leadsTo].flatMap((all) =>
    Object.entries(all ?? {}),
  )) {
    if ([given].flat().some(isAboutSteps))
      throw protocolError(`"${name}" takes two configurations, which only a property in "invariants" is given.`);
  }
  if (spec.ids && spec.anonymous) throw protocolError('An anonymous protocol has no "ids".');
  for (const [field, list] of [['ids', spec.ids] as const, ...(spec.inputs ?? []).map((v) => ['inputs', v] as const)]) {
    if (list && !withGaps(spec, list))
      throw protocolError(`"${field}" has ${list.length} entries for ${withInputs(spec)}.`);
  }
  return spec;
}

/** `asserts` says whether the protocol uses `node:assert`. */
export function propertiesOf(spec: AnySpec, monitored: readonly Property[], asserts: boolean): Property[] {
  const named = (kind: 'invariant' | 'sometimes', predicates: Readonly<Record<string, RolesPredicate>> = {}) =>
    Object.entries(predicates).map(([name, predicate]) => ({
      kind,
      name,
      predicate,
      symmetric: taskPredicates.has(predicate),
      inputBlind: agreementPredicates.has(predicate),
      lasting: kind === 'invariant' && taskPredicates.has(predicate),
    }));
  for (const name of spec.progress ?? []) {
    if (!Object.hasOwn(PROGRESS, name)) {
      throw protocolError(unknownName('progress condition', name, Object.keys(PROGRESS)));
    }
  }
  const properties: Property[] = [
    ...named('invariant', spec.task?.properties).map((one) => ({
      ...one,
      predicate: lessServers(one.predicate, spec.roles),
      off: spec.returnsViews,
    })),
    ...(spec.restarts ? [SELF_AGREEMENT] : []),
    ...Object.entries(spec.invariants ?? {}).flatMap(([name, predicate]): Property[] =>
      isAboutSteps(predicate)
        ? [{ kind: 'step', name, predicate }]
        : named('invariant', { [name]: predicate as RolesPredicate }),
    ),
    ...monitored,
    ...named('sometimes', spec.sometimes),
    ...(spec.progress ?? []).map((name) => ({ kind: 'progress' as const, name })),
    ...Object.entries(spec.eventuallyAlways ?? {}).map(([name, goal]) => ({
      kind: 'eventually-always' as const,
      name,
      goal,
    })),
    ...Object.entries(spec.leadsTo ?? {}).map(([name, [trigger, goal]]) => ({
      kind: 'leads-to' as const,
      name,
      trigger,
      goal,
    })),
  ];
  // As a progress condition it says more.
  if (!spec.progress?.includes(DEADLOCK_FREE))
    properties.push({ kind: 'deadlock', name: DEADLOCK_FREE, off: spec.deadlockFree === false });
  if (asserts && !properties.some(({ name }) => name === ASSERTIONS)) properties.unshift(NO_ASSERT_FAILS);
  const twice = properties.find(({ name }, index) => properties.findIndex((other) => other.name === name) < index);
  if (twice) throw protocolError(`Two properties are named "${twice.name}".`);
  return properties;
}

/** Finds the input that a caller means: the value itself, or how it is written. */
function matchInput(given: unknown, known: readonly unknown[]): Encoded {
  const exact = known.findIndex((value) => encode(value) === encode(given));
  const index = exact >= 0 ? exact : known.findIndex((value) => encode(value) === given || String(value) === given);
  if (index >= 0) return encode(known[index]);
  const listed = [...new Set(known.map(showValue))].join(', ');
  throw usageError(`${typeof given === 'string' ? given : showValue(given)} is not an input. Choose from: ${listed}.`);
}

const MOST_VECTORS = 1_000_000;

export function admittedVectors(task: Task<unknown>, length: number): unknown[][] {
  if (task.values.length ** length > MOST_VECTORS)
    throw protocolError('The task has too many input vectors to try "admits" on. List them in "inputs".');
  let all: unknown[][] = [[]];
  while (all[0].length < length) all = all.flatMap((vector) => task.values.map((value) => [...vector, value]));
  const admitted = all.filter((vector) => guarded('"admits" of the task', () => task.admits?.(vector) ?? true));
  if (admitted.length === 0) throw protocolError(`The task admits no input vector for ${length} processes.`);
  return admitted;
}

/** The inputs to explore. `vector` is the one that the caller asks for, if any. */
export function inputsOf(spec: AnySpec, vector: readonly unknown[] | undefined): Inputs {
  const except = inputless(spec.roles);
  if (vector) {
    const known = [...(spec.task?.values ?? []), ...(spec.inputs?.flat() ?? [])];
    if (known.length === 0) throw usageError('This protocol has no task, so it takes no inputs.');
    const whole = withGaps(spec, vector);
    if (!whole) throw usageError(`Give one input for each of the ${withInputs(spec)}, not ${vector.length}.`);
    return { vectors: [whole.map((given, p) => (except.includes(p) ? encode(undefined) : matchInput(given, known)))] };
  }
  if (spec.inputs) return { vectors: spec.inputs.map((one) => (withGaps(spec, one) ?? one).map(encode)) };
  if (spec.task?.admits) {
    const vectors = admittedVectors(spec.task, spec.processes - except.length);
    return { vectors: vectors.map((one) => (withGaps(spec, one) ?? one).map(encode)) };
  }
  return { values: [...new Set((spec.task?.values ?? [undefined]).map(encode))], ...(except.length > 0 && { except }) };
}
