/** The base registers, workloads and properties that the register constructions share. */
import {
  completed,
  observed,
  param,
  type RegisterOperations,
  register,
  regular,
  regularRegister,
  runAny,
  type Spec,
  safe,
  safeRegister,
} from 'bivalent';
import { linearizability } from '../../parts/strong.js';

const KINDS = ['safe', 'regular', 'atomic'] as const;

export type Kind = (typeof KINDS)[number];

export function kindParam(fallback: Kind, description = 'the kind of the base registers') {
  return param.oneOf([fallback, ...KINDS.filter((kind) => kind !== fallback)], { description });
}

export function registerOfKind<T>(kind: Kind, initial: T, values: readonly T[]) {
  if (kind === 'atomic') return register(initial);
  return kind === 'safe' ? safeRegister(initial, { values }) : regularRegister(initial);
}

/** `most` is `Infinity` for a construction whose states stay finite on an endless workload. */
export function workloadParams(n: number, most?: number) {
  return {
    n: param.integer(n, { min: 2, description: 'processes: the first writes, and the others read' }),
    writes: param.integer(2, { min: 0, max: most, description: 'how often the writer writes' }),
    reads: param.integer(2, { min: 0, max: most, description: 'how often each reader reads' }),
  };
}

export const valuesParam = (fallback: number) =>
  param.integer(fallback, { min: 2, description: 'how many values the register can hold' });

/** Makes `safe`, `regular` and `linearizable` properties of the protocol. */
export function judged<Declared extends Parameters<typeof observed>[0]>(
  construction: Declared,
  params: { strong: boolean },
) {
  return observed(construction, { safe, regular, ...linearizability(params) });
}

/**
 * Process 0 writes, and the others read.
 *
 * @param written - The values that each write may have, or a function from the last value written to the next.
 */
export function oneWriter(
  R: RegisterOperations<number>,
  { n, writes, reads }: { n: number; writes: number; reads: number },
  written: readonly number[] | ((last: number) => number) = (last) => last + 1,
): Spec {
  const anyWrite = typeof written === 'function' ? [] : written.map((value) => ['write', value] as const);
  return {
    processes: n,
    progress: ['wait-free'],
    *process({ id }) {
      if (id > 0) return yield* runAny(R, [['read']], { times: reads });
      if (typeof written !== 'function') return yield* runAny(R, anyWrite, { times: writes });
      for (let left = writes, value = written(0); left > 0; left--, value = written(value)) {
        yield* R.write(value);
        yield* completed();
      }
    },
  };
}
