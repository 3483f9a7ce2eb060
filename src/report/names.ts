/** How a run presents its processes. */
import type { Run } from '../model/run.js';

const roleIn = (name: string | undefined) => name?.replace(/\d+$/, '');

/** A run has `null` for no input, so that is shown only where another process of the role has some other. */
export function showsInput({ inputs, names }: Run, process: number): boolean {
  return inputs.some((input, other) => input !== null && roleIn(names?.[other]) === roleIn(names?.[process]));
}
