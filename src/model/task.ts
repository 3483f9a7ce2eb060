import { protocolError } from './errors.js';
import {
  agreementPredicates,
  type ConfigurationView,
  type Predicate,
  type ProcessView,
  taskPredicates,
} from './property.js';
import { encode, equals } from './value.js';

/** A one-shot problem: which inputs there are, and what the outputs must satisfy. */
export interface Task<Input> {
  /** Each process may start with any of these. Every vector of them is explored. */
  readonly values: readonly Input[];
  /** Checked in every configuration, when only some processes may have returned. */
  readonly properties: Readonly<Record<string, Predicate<Input>>>;
}

function decisions(processes: readonly ProcessView[]): unknown[] {
  return processes.filter((process) => process.done).map((process) => process.output);
}

function agreementTask<Input>(name: string, k: number, values: readonly Input[]): Task<Input> {
  if (!Array.isArray(values) || values.length === 0) throw protocolError('A task needs a list of input values.');
  const properties: Record<string, Predicate<Input>> = {
    [name]: ({ processes }) => new Set(decisions(processes).map(encode)).size <= k,
    validity({ processes, roles = {} }: ConfigurationView<Input> & { readonly roles?: object }) {
      const inputs = processes.filter(({ byzantine }) => !byzantine).map(({ input }) => input);
      // A role may have no input, which is not the input `undefined`.
      const given = Object.keys(roles).length > 0 ? inputs.filter((input) => input !== undefined) : inputs;
      return decisions(processes).every((decision) => given.some((input) => equals(input, decision)));
    },
  };
  for (const predicate of Object.values(properties)) taskPredicates.add(predicate);
  agreementPredicates.add(properties[name]);
  return { values, properties };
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
