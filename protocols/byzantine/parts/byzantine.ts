/** The model of Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes". */
import {
  type Action,
  type ByzantineFaults,
  objectType,
  type ProcessView,
  param,
  type Register,
  register,
  type Task,
} from 'bivalent';

/** Declare these first: the default of `n` often depends on `t`. */
export const byzantineParams = {
  t: param.integer(1, { min: 0, description: 'Byzantine processes that the design tolerates' }),
  byz: param.integer(({ t }) => t, { min: 0, description: 'every set of at most this many processes is Byzantine' }),
  byzSet: param.integers([], { description: 'in place of byz: exactly these processes, counted from 1' }),
};

export interface Adversary {
  readonly n: number;
  readonly byz: number;
  readonly byzSet: readonly number[];
}

/** The `byzantine` field of a spec, from the params and an access list. */
export function byzantineFaults({ n, byz, byzSet }: Adversary, may: ByzantineFaults['may']): ByzantineFaults {
  const stranger = byzSet.find((process) => process < 1 || process > n);
  if (stranger !== undefined) throw new Error(`byzSet names process ${stranger}, but it counts from 1 to ${n}.`);
  return byzSet.length > 0 ? { processes: [...new Set(byzSet)].map((one) => one - 1), may } : { budget: byz, may };
}

export function mostByzantine({ n, byz, byzSet }: Adversary): number {
  return Math.min(n, new Set(byzSet).size || byz);
}

/** What the correct processes have output so far. One that returns nothing has no output. */
export function outputs<Input>(processes: readonly ProcessView<Input>[]) {
  return processes.map(({ output }) => output).filter((output) => output !== undefined);
}

export function isCorrectInput(processes: readonly ProcessView[], value: unknown): boolean {
  return processes.some(({ byzantine, input }) => !byzantine && input === value);
}

/** Binary consensus. `strong-validity` asks for a correct process's input, `weak-validity` only if all are correct. */
export const byzantineConsensus: Task<number> = {
  values: [0, 1],
  properties: {
    agreement: ({ processes }) => new Set(outputs(processes)).size <= 1,
    'weak-validity': ({ processes }) => processes.some(({ byzantine }) => byzantine) || allValid(processes),
    'strong-validity': ({ processes }) => allValid(processes),
  },
};

function allValid(processes: readonly ProcessView[]): boolean {
  return outputs(processes).every((output) => isCorrectInput(processes, output));
}

/** The part of an access list that lets a process write either value to a sticky bit. */
export function writesOfBit(bit: { write(value: number): Action<unknown> }): Action<unknown>[] {
  return [bit.write(0), bit.write(1)];
}

export type OwnedRegister = Register<number | null>;

/**
 * Single-writer registers, empty at first. A Byzantine owner may store any of `values`, or empty its register again.
 * It can do so just before each read, so where `byzSet` names the owner, the register keeps no state and answers anything.
 */
export function ownedRegisters({ byzSet }: Adversary, values: readonly number[]) {
  const contents = [null, ...values];
  const honest = register<number | null>(null);
  const forged = objectType({
    initial: null,
    operations: { read: (state) => contents.map((response) => ({ state, response })) },
    readOnly: ['read'],
  }) as unknown as typeof honest;
  return {
    of: (owner: number) => (byzSet.includes(owner + 1) ? forged : honest),
    /** The access list of the owner of `registers`. */
    writes: (registers: readonly OwnedRegister[]) =>
      byzSet.length > 0 ? [] : registers.flatMap((one) => contents.map((value) => one.write(value))),
  };
}
