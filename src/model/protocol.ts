import type { Action, Steps } from './action.js';
import type { Shared } from './declaration.js';
import { protocolError } from './errors.js';
import type { ObjectFaults } from './faults.js';
import type { ParamDefaults, Params } from './params.js';
import type { Progress, RolesPredicate, StepPredicate } from './property.js';
import type { Task } from './task.js';

/** What a process knows when it starts. */
export interface ProcessContext<Input> {
  /** Its position from 0, or its entry in `ids`. Reading it in an anonymous protocol is an error. */
  readonly id: number;
  readonly input: Input;
}

/** What a member of a role knows when it starts. In an anonymous protocol, that is its input alone. */
export interface RoleContext<Input> extends ProcessContext<Input> {
  /** Its place in its role, from 0. */
  readonly index: number;
  /** The ids of the members of each role. */
  readonly roles: Readonly<Record<string, readonly number[]>>;
}

/** A process as an explicit automaton. Its states are values, and its functions are pure. */
export interface Automaton<Input, State, Context = ProcessContext<Input>> {
  initial(context: Context): State;
  /** What it does in `state`: a call such as `r.read()`, a `choose` or a `cut`, or it ends with an output. */
  pending(state: State): Action<unknown> | { output: unknown };
  // biome-ignore lint/suspicious/noExplicitAny: depends on the pending call
  next(state: State, response: any): State;
  /** The label that invariants see. */
  at?(state: State): string | undefined;
  /** Whether it may stay in `state` for ever, as inside `idle`. */
  idle?(state: State): boolean;
}

/** Processes by position. With roles, also by name, as `acceptor1`, or a whole role by its name. */
type Members = readonly (number | string)[];

/** Some processes run no code, and make any calls that their access list allows. */
export interface ByzantineFaults {
  /** Every set of up to this many is explored. */
  readonly budget?: number;
  /** In place of `budget`: exactly these. */
  readonly processes?: Members;
  /** The access list: every call, with its arguments, that the process can make, and every send or message. */
  may(context: Omit<RoleContext<never>, 'input'>): readonly unknown[];
}

// biome-ignore lint/suspicious/noExplicitAny: TypeScript cannot infer one field of a returned spec from another
type Unstated = any;

export type MemoryModel = 'sc' | 'tso' | 'pso';

/** A group of processes that run the same code. */
export interface Role<Input = Unstated, State = Unstated> {
  readonly count: number;
  /** Its members only serve others: they have no input and no output, may wait for ever, and are owed no progress. */
  readonly server?: boolean;
  /** With `false`, its members have no input. They still owe an output. */
  readonly input?: boolean;
  /** Nothing tells its members apart, although they have ids. */
  readonly interchangeable?: boolean;
  process?(context: RoleContext<Input>): Steps<unknown>;
  /** In place of `process`. */
  readonly automaton?: Automaton<Input, State, RoleContext<Input>>;
}

/** One instance of a protocol. To give `input` a type, annotate the builder: `(params, shared): Spec<number> => ...`. */
export interface Spec<Input = Unstated, State = Unstated> {
  /** How many processes there are. */
  readonly processes?: number;
  /** In place of `processes` and their code: named groups. Ids count from 0, in the order of the roles. */
  readonly roles?: Readonly<Record<string, Role<Input, State>>>;
  /** The processes have no ids, so the search may permute them. */
  readonly anonymous?: boolean;
  /** An id for each process. The search may permute those whose ids are equal. */
  readonly ids?: readonly number[];
  readonly task?: Task<Input>;
  /** The processes return views, for `solvable`. So `check` leaves out the properties of the task. */
  readonly returnsViews?: boolean;
  /** The input vectors to explore, in place of all those of the task. */
  readonly inputs?: readonly (readonly Input[])[];
  /** Each must be true in every configuration. One that takes `(before, after)` must be true of every step. */
  readonly invariants?: Readonly<Record<string, StepPredicate<Input>>>;
  /** Each must be true in some configuration. */
  readonly sometimes?: Readonly<Record<string, RolesPredicate<Input>>>;
  /** For `probability`: the chance of reaching a configuration in which each is true. */
  readonly chances?: Readonly<Record<string, RolesPredicate<Input>>>;
  readonly progress?: readonly Progress[];
  /** With `false`, `deadlock-free` is checked only when it is asked for by name. */
  readonly deadlockFree?: boolean;
  /** What `obstruction-free` means here. */
  readonly obstruction?: {
    /** Any set of up to `x` processes that run alone must finish. By default 1. */
    readonly x?: number;
    /** Such processes run on past a `cut`, this many times in all. If they need more, the verdict is `incomplete`. */
    readonly pastCut?: number;
  };
  /** In every fair run, each must be true from some point on. */
  readonly eventuallyAlways?: Readonly<Record<string, RolesPredicate<Input>>>;
  /** In every fair run, whenever the first of a pair is true, the second is true then or later. */
  readonly leadsTo?: Readonly<Record<string, readonly [trigger: RolesPredicate<Input>, goal: RolesPredicate<Input>]>>;
  /** A fair run schedules each task that is enabled for ever (`weak`, the default), or again and again (`strong`). */
  readonly fairness?: 'weak' | 'strong';
  /** `sc`, the default, is sequential consistency. With `tso` each process has a store buffer, and with `pso` one for each object. */
  readonly memory?: MemoryModel;
  /** How many writes a store buffer holds. A run that needs more makes the verdict `bounded`. By default 4. */
  readonly bufferSize?: number;
  readonly faults?: readonly ObjectFaults[];
  /** How many processes may crash in a fair run. By default none. The other properties allow any number anyway. */
  readonly crashes?: number;
  /** How many times in a run some process may lose its variables, and start again with its input. */
  readonly restarts?: number;
  /** Makes each crash a step, so that invariants can read `crashed`. It is one anyway where anything else observes it. */
  readonly explicitCrashes?: boolean;
  /** In place of `crashes`: the sets of processes that may be the correct ones. */
  readonly correctSets?: readonly Members[];
  readonly byzantine?: ByzantineFaults;
  /** The code of one process. What it returns is its output. */
  process?(context: ProcessContext<Input>): Steps<unknown>;
  /** In place of `process`. */
  readonly automaton?: Automaton<Input, State>;
}

/** The default export of a protocol file. */
export class Protocol {
  constructor(
    readonly defaults: ParamDefaults,
    readonly build: (params: never, shared: Shared) => unknown,
    /** Its stack tells where the protocol was defined. */
    readonly definedAt: Error,
    /** @internal Turns what its processes return into their outputs. */
    readonly rule?: ReadonlyMap<string, string>,
  ) {}
}

/** Defines a protocol: its params with their defaults, and how to build an instance from them. */
export function protocol<Defaults extends ParamDefaults, Input = Unstated, State = Unstated>(
  defaults: Defaults,
  build: (params: Params<Defaults>, shared: Shared) => Spec<Input, State>,
): Protocol {
  if (typeof defaults !== 'object' || defaults === null || typeof build !== 'function') {
    throw protocolError('protocol() takes the defaults of its params and a function: protocol({ n: 2 }, build).');
  }
  return new Protocol(defaults, build, new Error());
}
