/** How a run presents its processes. */
import { type Names, nameOf } from '../model/roles.js';
import type { Json, Run } from '../model/run.js';

const roleIn = (name: string | undefined) => name?.replace(/\d+$/, '');

/** A run has `null` for no input, so that is shown only where another process of the role has some other. */
export function showsInput({ inputs, names }: Run, process: number): boolean {
  return inputs.some((input, other) => input !== null && roleIn(names?.[other]) === roleIn(names?.[process]));
}

/** A value that `showJson` shows as the name of a process. */
export function named(process: number, names: Names): Json {
  return { $: 'name', value: nameOf(process, names) };
}

/** A value or a part of a run, with names in place of the callers that objects keep. */
export function withNames<Value>(value: Value, names: Names): Value {
  if (!names || value === undefined) return value;
  return JSON.parse(JSON.stringify(value), (_, part) => (part?.$ === 'caller' ? named(part.value, names) : part));
}
