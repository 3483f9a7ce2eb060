import { protocolError } from './errors.js';
import {
  agreementPredicates,
  type ConfigurationView,
  consensusPredicates,
  type Predicate,
  type ProcessView,
  revisions,
  taskPredicates,
} from './property.js';
import { encode, equals } from './value.js';

/** A one-shot problem: which inputs there are, and what the outputs must satisfy. */
export interface Task<Input> {
  /** Each process may start with any of these. Every vector of them is explored. */
  readonly values: readonly Input[];
  /** Keeps only the input vectors for which this is true. */
  admits?(inputs: readonly Input[]): boolean;
  /** For `solvable` and `synthesize`: what a process may decide. By default, `values`. */
  readonly outputs?: readonly unknown[];
  /** Checked in every configuration, when only some processes may have returned. */
  readonly properties: Readonly<Record<string, Predicate<Input>>>;
}

function decisions(processes: readonly ProcessView[]): unknown[] {
  return processes.flatMap((process) => (process.done ? [process.output, ...(revisions.get(process) ?? [])] : []));
}

/** Each of these treats processes alike, and stays broken once it is. */
function builtIn<Input>(task: Task<Input>): Task<Input> {
  if (!Array.isArray(task.values) || task.values.length === 0)
    throw protocolError('A task needs a list of input values.');
  for (const predicate of Object.values(task.properties)) taskPredicates.add(predicate);
  return task;
}

function inputsIn<Input>({ processes, roles = {} }: ConfigurationView<Input> & { readonly roles?: object }): Input[] {
  const inputs = processes.filter(({ byzantine }) => !byzantine).map(({ input }) => input);
  // A role may have no input, which is not the input `undefined`.
  return Object.keys(roles).length > 0 ? inputs.filter((input) => input !== undefined) : inputs;
}

function agreementTask<Input>(name: string, k: number, values: readonly Input[]): Task<Input> {
  const properties: Record<string, Predicate<Input>> = {
    [name]: ({ processes }) => new Set(decisions(processes).map(encode)).size <= k,
    validity(configuration) {
      const given = inputsIn(configuration);
      return decisions(configuration.processes).every((decision) => given.some((input) => equals(input, decision)));
    },
  };
  agreementPredicates.add(properties[name]);
  if (k === 1) consensusPredicates.add(properties[name]);
  return builtIn({ values, properties });
}

/** All outputs are equal (`agreement`), and each is the input of a process that is not Byzantine (`validity`). */
export function consensus<Input>(values: readonly Input[]): Task<Input> {
  return agreementTask('agreement', 1, values);
}

/** At most `k` outputs differ (`k-agreement`), and each is the input of a process that is not Byzantine (`validity`). */
export function setAgreement<Input>(k: number, values: readonly Input[]): Task<Input> {
  if (!Number.isInteger(k) || k < 1) throw protocolError(`setAgreement() needs a whole k of at least 1, not ${k}.`);
  return agreementTask('k-agreement', k, values);
}

/** Sums of decimals such as 0.1 are off by less than this share. */
const ROUNDING = 1e-9;
const MOST_OUTPUTS = 10_000;

/**
 * The outputs are numbers within `epsilon` of each other (`epsilon-agreement`), and between the least and the greatest
 * input (`validity`). Its `outputs` go from the least of `values` in steps of `epsilon`, and include `values`.
 */
export function approximateAgreement(epsilon: number, values: readonly number[]): Task<number> {
  if (!(epsilon > 0 && Array.isArray(values) && [epsilon, ...values].every(Number.isFinite)))
    throw protocolError('approximateAgreement() takes a distance above 0 and a list of numbers, as in (1, [0, 9]).');
  const [least, most, slack] = [Math.min(...values), Math.max(...values), epsilon * ROUNDING];
  const length = Math.floor((most - least) / epsilon + ROUNDING) + 1;
  const grid = () => Array.from({ length }, (_, k) => Number((least + k * epsilon).toPrecision(12)));
  const numbers = (processes: readonly ProcessView[]) => decisions(processes) as number[];
  return builtIn<number>({
    values,
    // `check` needs none, however fine they would be.
    outputs: length > MOST_OUTPUTS ? [] : [...new Set([...grid(), ...values])].sort((a, b) => a - b),
    properties: {
      'epsilon-agreement': ({ processes }) =>
        Math.max(...numbers(processes)) - Math.min(...numbers(processes)) <= epsilon + slack,
      validity(configuration) {
        const [low, high] = [
          Math.min(...inputsIn(configuration)) - slack,
          Math.max(...inputsIn(configuration)) + slack,
        ];
        return numbers(configuration.processes).every((one) => typeof one === 'number' && low <= one && one <= high);
      },
    },
  });
}

/** A task whose outputs are among `outputs`. Its inputs are distinct `names`, or there are none. */
function breakingSymmetry<Name>(
  names: readonly Name[] | undefined,
  outputs: readonly unknown[],
  properties: Task<Name>['properties'],
): Task<Name> {
  return builtIn<Name>({
    values: names ?? [undefined as Name],
    ...(names && { admits: (inputs) => new Set(inputs.map(encode)).size === inputs.length }),
    outputs,
    properties: {
      ...properties,
      'in-range': ({ processes }) => decisions(processes).every((output) => outputs.includes(output)),
    },
  });
}

const areDone = (processes: readonly ProcessView[]) => processes.every(({ done, byzantine }) => done || byzantine);

/** The outputs differ (`uniqueness`), and are from 1 to `size` (`in-range`). The inputs are distinct `names`, if given. */
export function renaming<Name = undefined>(size: number, names?: readonly Name[]): Task<Name> {
  if (!Number.isInteger(size) || size < 1)
    throw protocolError(`renaming() needs a whole number of new names, not ${size}.`);
  return breakingSymmetry(
    names,
    Array.from({ length: size }, (_, k) => k + 1),
    { uniqueness: ({ processes }) => new Set(decisions(processes)).size === decisions(processes).length },
  );
}

/** At most one process outputs `'leader'`, and one does if all are done (`one-leader`). The others output `'follower'`. */
export function leaderElection<Name = undefined>(names?: readonly Name[]): Task<Name> {
  return breakingSymmetry(names, ['leader', 'follower'], {
    'one-leader'({ processes }) {
      const { length } = decisions(processes).filter((output) => output === 'leader');
      return length === 1 || (length === 0 && !areDone(processes));
    },
  });
}

/** Each outputs 0 or 1, and if all are done, both occur (`not-all-equal`). */
export function weakSymmetryBreaking<Name = undefined>(names?: readonly Name[]): Task<Name> {
  return breakingSymmetry(names, [0, 1], {
    'not-all-equal': ({ processes }) => !areDone(processes) || new Set(decisions(processes)).size > 1,
  });
}
