import type { Omissions } from './assumptions.js';
import type { FaultSummary } from './faults.js';
import type { LocalState } from './local-state.js';
import type { ResolvedParam } from './params.js';
import type { Property, StateProperty } from './property.js';
import type { MemoryModel } from './protocol.js';
import type { Group } from './roles.js';
import type { Source } from './run.js';
import type { SharedMemory } from './shared.js';
import { type Encoded, encode } from './value.js';

/** Every vector over some values. The processes in `except` have no input. */
interface AnyInputs {
  readonly values: readonly Encoded[];
  readonly except?: readonly number[];
}

export type Inputs = AnyInputs | { readonly vectors: readonly (readonly Encoded[])[] };

export function valuesFor({ values, except }: AnyInputs, process: number): readonly Encoded[] {
  return except?.includes(process) ? [encode(undefined)] : values;
}

/** The faults of processes, as results state them. */
export interface ProcessFaults {
  crashes: number;
  /** Whether each crash is a step. If not, a crashed process is one that takes no more. */
  explicitCrashes: boolean;
  correctSets?: number[][];
  restarts?: number;
  /** A budget, or the Byzantine processes. */
  byzantine?: number | number[];
}

export function hidesCrashes({ crashes, correctSets, explicitCrashes }: ProcessFaults): boolean {
  return !explicitCrashes && (crashes > 0 || correctSets !== undefined);
}

/** A label that a property looks for, as in `p.at === 'critical'`. */
export interface SoughtLabel {
  /** It is a field, as in `p.exposed.round`. */
  readonly exposed?: true;
  readonly name: string;
  readonly source: Source;
}

/** One instance of a protocol, ready to run: automata, objects and properties. */
export interface System {
  readonly params: readonly ResolvedParam[];
  /** How many automata there are: the processes, and then the environment if there is one. */
  readonly processes: number;
  /** The position of the automaton that takes the objects' own steps, if any object has some. */
  readonly environment: number | undefined;
  /** For each process, the first one that symmetry may exchange it with. */
  readonly classOf: readonly number[];
  /** For each process, the first one that runs the same code with the same id, and so has the same local states. */
  readonly codeOf: readonly number[];
  /** Empty if the protocol has none. */
  readonly roles: readonly Group[];
  /** What each process is called, if there are roles. */
  readonly names: readonly string[] | undefined;
  /** What each process knows of who it is: its name, its shared id, its role, or `any`. */
  readonly identities: readonly string[];
  readonly memory: SharedMemory;
  readonly inputs: Inputs;
  /** Whether a configuration holds each input for good. If not, runs on different inputs can meet. */
  readonly keepsInputs: boolean;
  readonly properties: readonly Property[];
  /** The names of the task's properties, and what a process may decide. */
  readonly task: { readonly properties: readonly string[]; readonly outputs: readonly Encoded[] } | undefined;
  /** What `probability` asks about. */
  readonly chances: readonly StateProperty[];
  readonly faults: readonly FaultSummary[];
  readonly processFaults: ProcessFaults;
  readonly omissions: Omissions;
  readonly fairness: 'weak' | 'strong';
  readonly memoryModel: MemoryModel;
  /** How many processes may run together, in what obstruction-freedom counts as running alone. */
  readonly soloSetSize: number;
  /** The values that a run is expected to decide: the inputs, if the task is a built-in one. */
  readonly decidable: readonly Encoded[];
  /** The lines of the protocol's own files that call an object. */
  readonly stepLines: readonly Source[];
  readonly soughtLabels: readonly SoughtLabel[];
  /** The `file:line` of each step that its code has reached since the last call. */
  takeReachedLines(): string[];
  /** If some objects stabilize: whether they all have. */
  readonly stability: StateProperty | undefined;
  start(process: number, input: Encoded): LocalState;
  /** Throws if the protocol's code has changed a variable that lies outside every process and object. */
  assertUnchanged(): void;
  /** Gives an error from the protocol's code its file and line. */
  locate(error: unknown): unknown;
  /** Where the protocol defines a function. */
  sourceOf(fn: object): Source | undefined;
}

/** Without the environment. */
export function countProcesses({ processes, environment }: System): number {
  return environment ?? processes;
}

/** For each process: the one before it in its class, or -1. */
export function previousInClass(classOf: readonly number[]): number[] {
  return classOf.map((first, process) => classOf.slice(0, process).lastIndexOf(first));
}

export function hasSymmetry({ classOf }: System): boolean {
  return classOf.some((first, process) => first !== process);
}

/** Whether symmetry exchanges processes that have different ids, so that it must rename local states too. */
export function renamesIds({ classOf, codeOf }: System): boolean {
  return classOf.some((first, process) => first !== codeOf[process]);
}

/** The input vectors. With `upToSymmetry`, vectors that only permute a class may be given once. */
export function* inputVectors(system: System, upToSymmetry: boolean): Generator<readonly Encoded[]> {
  const { inputs, classOf } = system;
  if ('vectors' in inputs) return yield* inputs.vectors;
  const valuesOf = (process: number) => valuesFor(inputs, process);
  function* extend(picks: number[]): Generator<readonly Encoded[]> {
    if (picks.length === countProcesses(system)) {
      yield picks.map((pick, process) => valuesOf(process)[pick]);
      return;
    }
    const peer = upToSymmetry ? picks.findLastIndex((_, earlier) => classOf[earlier] === classOf[picks.length]) : -1;
    const { length } = valuesOf(picks.length);
    for (let pick = peer < 0 ? 0 : picks[peer]; pick < length; pick++) yield* extend([...picks, pick]);
  }
  yield* extend([]);
}

export function countInputVectors(system: System): number {
  const { inputs } = system;
  if ('vectors' in inputs) return inputs.vectors.length;
  return inputs.values.length ** (countProcesses(system) - (inputs.except?.length ?? 0));
}
