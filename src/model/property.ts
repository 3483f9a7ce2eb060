import type { HandleOf } from './object-type.js';
import type { SharedObject } from './shared.js';
import type { Encoded } from './value.js';

/** A process, as properties see it. */
export interface ProcessView<Input = unknown> {
  /** Whether it has an output: it has returned or decided. */
  readonly done: boolean;
  readonly input: Input;
  /** What it returned. */
  // biome-ignore lint/suspicious/noExplicitAny: inferred too late, since properties precede the code in a spec
  readonly output: any;
  /** The label that it has passed since its last step. */
  readonly at: string | undefined;
  /** The fields that it has set with `expose`. */
  // biome-ignore lint/suspicious/noExplicitAny: as for the output
  readonly exposed: Readonly<Record<string, any>>;
  /** Readable only where crashes are steps. */
  readonly crashed: boolean;
  /** A Byzantine process has no input and no output. */
  readonly byzantine: boolean;
}

/** A configuration, as properties see it. */
export interface ConfigurationView<Input = unknown> {
  readonly processes: readonly ProcessView<Input>[];
  /** The state of a shared object. */
  state<State>(object: HandleOf<State>): State;
}

/** What the predicates of a spec are given. */
export interface RolesView<Input = unknown> extends ConfigurationView<Input> {
  /** The members of each role. */
  readonly roles: Readonly<Record<string, readonly ProcessView<Input>[]>>;
}

export type RolesPredicate<Input = unknown> = (configuration: RolesView<Input>) => boolean;

/** A pure function of one configuration. */
export type Predicate<Input = unknown> = (configuration: ConfigurationView<Input>) => boolean;

/** A pure function of the configurations before and after one step. */
export type StepPredicate<Input = unknown> = (before: RolesView<Input>, after: RolesView<Input>) => boolean;

export const DEADLOCK_FREE = 'deadlock-free';
export const ALMOST_SURE = 'almost-sure-termination';

/** Who must make progress, and whether only in fair runs or whatever the others do. */
export const PROGRESS = {
  'wait-free': { who: 'each', fair: false },
  'lock-free': { who: 'some', fair: false },
  'obstruction-free': { who: 'each', fair: false },
  termination: { who: 'each', fair: true },
  [ALMOST_SURE]: { who: 'each', fair: true },
  'starvation-free': { who: 'each', fair: true },
  [DEADLOCK_FREE]: { who: 'some', fair: true },
} as const;

/** The name of a progress condition. */
export type Progress = keyof typeof PROGRESS;

/** A property that single configurations decide. */
export interface StateProperty {
  readonly kind: 'invariant' | 'sometimes';
  readonly name: string;
  readonly predicate: RolesPredicate;
  /** It is known to treat all processes alike, so symmetry reduction need not test that. */
  readonly symmetric?: boolean;
  /** Once broken, it is known to stay broken, so partial-order reduction may reorder the steps that it sees. */
  readonly lasting?: boolean;
  /** It is known not to read the inputs, so a process need not keep an input that its code is done with. */
  readonly inputBlind?: boolean;
  /** It is checked only when it is asked for by name. */
  readonly off?: boolean;
  /** Unless it is asked for, it is worth a line only if the search sees this sign. */
  readonly when?: string;
}

/** Every step of every run satisfies `predicate`. */
export interface StepProperty {
  readonly kind: 'step';
  readonly name: string;
  readonly predicate: StepPredicate;
}

/** A property that a finite run settles by its last configuration, or by its last step. */
export type SafetyProperty = StateProperty | StepProperty;

/** In no fair run does `trigger` hold once and `goal` never from then on. */
export interface LeadsTo {
  readonly kind: 'leads-to';
  readonly name: string;
  readonly trigger: RolesPredicate;
  readonly goal: RolesPredicate;
}

/** In every fair run, `goal` holds from some point on. */
export interface EventuallyAlways {
  readonly kind: 'eventually-always';
  readonly name: string;
  readonly goal: RolesPredicate;
}

/** A player who answers each step of a run, and never takes an answer back. Its positions are values. */
export interface Player {
  readonly starts: readonly Encoded[];
  /** Where it can go once `process` has taken a step that left `log` in the object of the game. */
  answers(position: Encoded, process: number, log: Encoded): { positions: Encoded[]; bound?: string };
}

/** A property of the tree of runs: each of `players` has a way never to be left without an answer. */
export interface BranchingProperty {
  readonly kind: 'branching';
  readonly name: string;
  readonly players: Player[];
  /** Tells what the last step did. Only an instance that is `playing` this property has it. */
  log?: SharedObject;
}

export type Property =
  | SafetyProperty
  | BranchingProperty
  | LeadsTo
  | EventuallyAlways
  | { readonly kind: 'deadlock'; readonly name: typeof DEADLOCK_FREE; readonly off?: boolean }
  | { readonly kind: 'progress'; readonly name: Progress };

/** The predicates of the built-in tasks, which are `symmetric` and `lasting`. */
export const taskPredicates = new WeakSet<object>();

/** The second output of a process that has restarted and changed its mind. It is no field, so only tasks see it. */
export const revisions = new WeakMap<ProcessView, [unknown]>();

/** Those of them that are `inputBlind`. */
export const agreementPredicates = new WeakSet<object>();

/** Those of them that allow one output. */
export const consensusPredicates = new WeakSet<object>();

export function isStateProperty(property: Property): property is StateProperty {
  return property.kind === 'invariant' || property.kind === 'sometimes';
}

export function isSafetyProperty(property: Property): property is SafetyProperty {
  return isStateProperty(property) || property.kind === 'step';
}

/** An invariant that takes two configurations is about steps. */
export function isAboutSteps(predicate: StepPredicate<never>): boolean {
  return predicate.length >= 2;
}

/** Whether it is checked only when it is asked for by name. */
export function isOff(property: Property): boolean {
  return 'off' in property && property.off === true;
}

/** Whether it is listed unasked only once the search has seen that it can fail. */
export function isConditional(property: Property): boolean {
  return property.kind === 'deadlock' || Boolean('when' in property && property.when);
}

/** Whether it is judged without a predicate over configurations. */
export function hasNoPredicate({ kind }: Property): boolean {
  return kind === 'progress' || kind === 'deadlock' || kind === 'branching';
}

export function mayReadInputs(property: Property): boolean {
  return isStateProperty(property) ? !property.inputBlind : !hasNoPredicate(property);
}
