/** Registers that survive faulty copies, from Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects". */
import {
  array,
  type Declaration,
  type Derived,
  implementation,
  type Monitors,
  observed,
  param,
  type RegisterOperations,
  register,
  runAny,
  type Shared,
  type Spec,
  safeRegister,
} from 'bivalent';
import { type Budgets, memoryFaults } from './memory-faults.js';

type AnyRegister = Derived<RegisterOperations<number>>;

export const BITS = [0, 1];

/** Theorem 4.1: write every copy, read every copy, and return a value seen f + 1 times, or else 0. */
export function majorityRegister(
  f: number,
  values: readonly number[],
  copy: Declaration = safeRegister(0, { values }),
  copies = 2 * f + 1,
) {
  return implementation(register(0, { values }), { r: array(copies, copy as AnyRegister) }, ({ r }) => ({
    *write(value: number) {
      for (const one of r) yield* one.write(value);
    },
    *read() {
      const count = values.map(() => 0);
      for (const one of r) {
        const value = yield* one.read();
        count[values.indexOf(value)]++;
      }
      return values.find((_, index) => count[index] > f) ?? 0;
    },
  }));
}

export const workloadParams = {
  n: param.integer(2, { min: 2, max: 2, description: 'processes: a writer and a reader' }),
  ops: param.integer(2, { min: 1, max: Number.POSITIVE_INFINITY, description: 'calls of each process' }),
};

export const valuesParam = param.integer(2, { min: 2, description: 'values that the register holds' });

/** Process 0 writes any `values` and process 1 reads, `ops` times each. */
export function writerAndReader(
  construction: Declaration,
  values: readonly number[],
  conditions: Monitors,
  params: Budgets & { readonly ops: number },
  shared: Shared,
): Spec {
  const { x } = shared({ x: observed(construction as AnyRegister, conditions) });
  const writes = values.map((value) => ['write', value] as const);
  return {
    processes: 2,
    progress: ['wait-free'],
    faults: memoryFaults(x, params),
    *process({ id }) {
      yield* runAny(x, id === 0 ? writes : [['read']], { times: params.ops });
    },
  };
}
