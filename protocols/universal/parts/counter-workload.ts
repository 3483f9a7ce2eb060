/** The workload of the universal constructions: each process increments a counter so many times. */
import { objectType, param, runScript, type Steps } from 'bivalent';

export const counter = objectType({
  initial: 0,
  operations: { fetchAndIncrement: (value) => ({ state: value + 1, response: value }) },
});

export const counterParams = {
  n: param.integer(2, { min: 1, description: 'processes' }),
  ops: param.integers(({ n }) => Array(n).fill(2), { description: 'operations of each process' }),
};

/** The code of the processes. */
export function incrementing(object: object, n: number, ops: readonly number[]) {
  if (ops.length !== n) throw new Error(`"ops" has ${ops.length} numbers. It needs one for each of ${n} processes.`);
  return ({ id }: { id: number }): Steps => runScript(object, [['fetchAndIncrement']], { times: ops[id] });
}
