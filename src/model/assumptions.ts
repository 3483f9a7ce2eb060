/** What a pass rests on beside the search: the promises that come with built-in types, and the shortcuts of a check. */
import type { ObjectType, OperationContext } from './object-type.js';
import type { SharedMemory, SharedObject } from './shared.js';
import { decode, type Encoded } from './value.js';

/** Something that the search looks out for in the calls of one operation. */
export interface Sign {
  readonly operation: string;
  // biome-ignore lint/suspicious/noExplicitAny: each type has its own states and arguments
  test(this: OperationContext, state: any, ...args: any[]): boolean;
}

/** A condition that a pass rests on. */
export interface Assumption {
  /** The sentence for a result, about the object of that name. */
  says(name: string): string;
  /** It is known to be met, unless the search sees all of these. */
  readonly signs?: readonly Sign[];
  /** It is known to be met, unless a process has several tasks or a property sees more than outputs and monitors. */
  readonly aboutSteps?: boolean;
  /** It belongs to an option that an exact check ignores. */
  readonly shortcut?: boolean;
}

/** What a built-in type tells the checker about itself. A copy of the type keeps it. */
export interface Traits {
  readonly assumptions?: readonly Assumption[];
  /**
   * The outcomes that the adversary may keep picking to hold a step up. By default, any. With `none`, each outcome that
   * is not optional is on offer in the end. With `firm`, it may pick only those that are not optional.
   */
  readonly insists?: 'none' | 'firm';
  /**
   * An operation that no process can tell from a skip, and that loses no violation by coming earlier. Partial-order
   * reduction need not try other orders for its sake.
   */
  readonly hastens?: string;
  /** Its answers depend on the budget of crashes, even where crashes are no steps. */
  readonly foresees?: boolean;
  /** It has the operation `betray`, by which it learns of a Byzantine process. One that they `send` on is a network. */
  readonly traitors?: 'send' | 'leave';
  /** It has no state to show, and only gives a name to calls that a facade takes. */
  readonly stateless?: boolean;
  /** Where its calls have ids, if it has any. Its cells must name processes as callers. */
  readonly ids?: IdPlaces;
}

/** Gives the arguments or the response of an operation as they are once the process with id p has id `rename(p)`. */
export interface IdPlaces {
  args(operation: string, args: readonly unknown[], rename: (id: number) => number): unknown[];
  response(operation: string, response: unknown, rename: (id: number) => number): unknown;
}

const TRAITS = Symbol('traits');

export function withTraits<Type extends object>(type: Type, traits: Traits): Type {
  return { ...type, [TRAITS]: traits };
}

export function traitsOf({ declaredType }: SharedObject): Traits {
  return (declaredType as { [TRAITS]?: Traits })[TRAITS] ?? {};
}

/** The name under which a search reports a sign. */
export function signName(name: string, assumption: Assumption, sign: Sign): string {
  return `${assumption.signs?.indexOf(sign)} ${assumption.says(name)}`;
}

/** The signs that a workload has picked a call within its first step, and that a process has exposed something. */
export const [PICKS_LATE, EXPOSES] = ['picks late', 'exposes'];

/** The name under which a search reports that a process has exposed that field. */
export function exposureOf(field: string): string {
  return `${EXPOSES} ${field}`;
}

const seen = new WeakMap<SharedMemory, Set<string>>();

/** The names of the signs that this thread has seen. */
export function signsSeen(memory: SharedMemory): Set<string> {
  return seen.get(memory) ?? (seen.set(memory, new Set()).get(memory) as Set<string>);
}

/** Begins the sign of a generator that was made and never run. Its source follows, as JSON. */
export const UNUSED_AT = 'unused at ';

export function noteExposure(memory: SharedMemory, exposed: Encoded): void {
  const fields = Object.keys(decode(exposed, { resolve: memory.resolve }) as object);
  for (const sign of [EXPOSES, ...fields.map(exposureOf)]) signsSeen(memory).add(sign);
}

/** The signs of an assumption whose code calls `noteSign`. A type of cells has no whole state to test a sign on. */
export const WHEN_NOTED: readonly Sign[] = [{ operation: '', test: () => false }];

export function noteSign(memory: SharedMemory, name: string, assumption: Assumption): void {
  signsSeen(memory).add(signName(name, assumption, WHEN_NOTED[0]));
}

/** The name under which a search reports that a property has read the state of an object. */
export function readingOf(name: string): string {
  return `read ${name}`;
}

/**
 * The types whose operations are known to gain no answer from `stabilize`, and from a crash. A copy of such a type is
 * not among them, since it may have other operations.
 */
export const [blindToStabilizing, blindToCrashes] = [new WeakSet<ObjectType>(), new WeakSet<ObjectType>()];

/** The memories of checks that take no shortcut. Types are made before that is known, so they ask at each call. */
export const exactMemories = new WeakSet<SharedMemory>();

/** What a check leaves out because of the properties that it was asked for, and what could show that. */
export interface Omissions {
  /** Some steps that are left out would make a process leave its label. */
  readonly labels: boolean;
  /** The objects whose states they would change. */
  readonly objects: readonly string[];
  /** The protocol has solo runs past its cuts. */
  readonly pastCuts: boolean;
}
