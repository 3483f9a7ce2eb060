/** Refuses a search that could not even list its initial configurations. */
import { limitError } from '../model/errors.js';
import { showCount } from '../model/show.js';
import { countProcesses, type System } from '../model/system.js';

export const MAX_INPUT_VECTORS = 10_000_000;

/** The multisets of `size` out of `values` kinds. */
function multisets(values: number, size: number): number {
  let count = 1;
  for (let k = 1; k <= size; k++) count = (count * (values - 1 + k)) / k;
  return count;
}

export function assertInputsFit(system: System, symmetry: boolean): void {
  if (!('values' in system.inputs)) return;
  const values = system.inputs.values.length;
  const { except } = system.inputs;
  const classes = system.classOf
    .slice(0, countProcesses(system))
    .flatMap((first, process) => (except?.includes(process) ? [] : symmetry ? first : process));
  const sizes = [...new Set(classes)].map((first) => classes.filter((other) => other === first).length);
  if (sizes.reduce((product, size) => product * multisets(values, size), 1) <= MAX_INPUT_VECTORS) return;
  throw limitError(
    `There are ${values}^${classes.length} input vectors, and a search can start from at most ` +
      `${showCount(MAX_INPUT_VECTORS)}. Use fewer processes or values, give --inputs, or use "bivalent simulate".`,
  );
}
