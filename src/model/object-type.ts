import { Action } from './action.js';
import { protocolError, rejectUnknownFields, unknownName } from './errors.js';
import type { Call } from './shared.js';
import { type Caller, declaredNames, equals, TYPE_AS_VALUE } from './value.js';

/** One way in which an operation can turn out. */
export interface Outcome<State, Response = unknown> {
  readonly state: State;
  readonly response?: Response;
  /** No fair run has to include it: a process that has only such outcomes counts as blocked. */
  readonly optional?: boolean;
  /**
   * Names a duty of strong fairness, owed to each caller apart: if outcomes with this name, on any object, are
   * possible for it again and again, one of them happens.
   */
  readonly duty?: unknown;
  /** Says why this outcome leaves behaviour out. If a run takes it, `holds` becomes `bounded`. */
  readonly bound?: string;
  /** If each outcome of a call has one, a coin picks among them, in proportion to these. */
  readonly weight?: number;
}

/** What wrappers such as the fault modes may add to an outcome. */
export interface WrappedOutcome<State = unknown> extends Outcome<State> {
  /** How the object misbehaves here, for traces. */
  readonly fault?: string;
  /** Calls on other objects in the same step. If one of them blocks, the outcome is impossible. */
  readonly along?: readonly Call[];
}

/** For code that builds an outcome from others: it does not compile until it says what becomes of each field. */
export type EveryField<Fields> = Fields & Record<keyof Fields, unknown>;

/** The `this` of an operation. */
export interface OperationContext {
  /** The calling process. Only for types that set `seesCaller`. */
  readonly caller: Caller;
  /** Every process. Only for types that set `seesCaller`, which must treat them all alike. */
  readonly processes: readonly Caller[];
  /** The id of each of `processes`. An anonymous protocol has none. */
  readonly ids?: readonly number[];
  /** The spec's `crashes`. */
  readonly crashes?: number;
}

/** A pure function. Several outcomes make it nondeterministic, and none make it block. */
export type Operation<State> = (
  this: OperationContext,
  state: State,
  // biome-ignore lint/suspicious/noExplicitAny: each operation declares its own arguments
  ...args: any[]
) => Outcome<State> | readonly Outcome<State>[];

export type Operations<State> = Record<string, Operation<State>>;

/** An object's sequential specification. */
export interface ObjectDefinition<State, Ops> {
  readonly initial: State;
  /** Every state that an object may start in, `initial` among them. Each is explored. */
  readonly initialStates?: readonly NoInfer<State>[];
  readonly operations: Ops;
  /** Each `[operation, ...args]` that analyses should try, when they enumerate calls. */
  readonly invocations?: readonly (readonly [operation: string, ...args: unknown[]])[];
  /** Every state of the type. Corruption can move an object to any of them. To reach another is an error. */
  readonly states?: readonly NoInfer<State>[];
  /** Every response of the type, for the arbitrary fault modes. By default, those that calls get in `states`. */
  readonly responses?: readonly unknown[];
  /**
   * The state after a call is left pending for ever, as one that fails by omission is. Only for a type whose promises
   * depend on which calls overlap. The call's own late effect is tried in any case.
   */
  // biome-ignore lint/suspicious/noExplicitAny: depends on the operation
  onPending?(state: NoInfer<State>, operation: string, ...args: any[]): NoInfer<State>;
  /** Operations that never change the state. Checked, and used to keep the search small. */
  readonly readOnly?: readonly string[];
  /** Whether no operation can change `state` any more. Checked, and used to keep the search small. */
  readonly isFinal?: (state: State) => boolean;
  /** Whether operations read `this.caller` or `this.processes`. */
  readonly seesCaller?: boolean;
  /** Steps that the object takes by itself. In a fair run, each that stays possible happens. */
  readonly events?: Operations<State>;
  /** What a crash of `this.caller` does to the object. If it blocks, that process cannot crash now. */
  readonly onCrash?: Operation<State>;
  /** Until it stabilizes, it cannot tell a crashed process from a slow one, so safety needs no crash steps for it. */
  readonly hidesCrashes?: boolean;
  /** For a type whose axioms hold only eventually: the step from which they do. Safety checks never take it. */
  readonly stabilize?: Operation<State>;
  /** Whether `stabilize` has happened. Only runs in which it does count for liveness. */
  readonly isStable?: (state: State) => boolean;
  /** No fault falls on it. */
  readonly reliable?: boolean;
  /** Its calls take no step, and no fault falls on it. */
  readonly ghost?: boolean;
}

export const OBJECT_TYPE: unique symbol = Symbol('object type');

/** A type of shared object, as `objectType` makes it. */
// biome-ignore lint/suspicious/noExplicitAny: the bare name stands for a type with any state
export interface ObjectType<State = any, Ops = Operations<State>> extends ObjectDefinition<State, Ops> {
  readonly [OBJECT_TYPE]: true;
}

type ResponseOf<Result> = Result extends readonly (infer One)[]
  ? ResponseOf<One>
  : Result extends { response: infer Response }
    ? Response
    : undefined;

declare const STATE: unique symbol;

/** How processes reach a shared object: one method for each operation of its type. */
export type Handle<Type> =
  Type extends ObjectType<infer State, infer Ops>
    ? HandleOf<State> & {
        readonly [Name in keyof Ops]: Ops[Name] extends (state: never, ...args: infer Args) => infer Result
          ? (...args: Args) => Action<ResponseOf<Result>>
          : never;
      }
    : never;

/** A handle to any object whose state is a `State`. */
export interface HandleOf<State> {
  readonly [STATE]: State;
}

export type TypeField = keyof ObjectDefinition<unknown, unknown>;

const FIELDS: Record<TypeField, true> = {
  initial: true,
  initialStates: true,
  operations: true,
  invocations: true,
  states: true,
  responses: true,
  onPending: true,
  readOnly: true,
  isFinal: true,
  seesCaller: true,
  events: true,
  onCrash: true,
  hidesCrashes: true,
  stabilize: true,
  isStable: true,
  reliable: true,
  ghost: true,
};

/** Whether a state holds something that passes `test`, however deep. */
function holds(value: unknown, test: (part: unknown) => boolean, seen = new Set<unknown>()): boolean {
  if (typeof value !== 'object' || value === null || seen.has(value) || declaredNames.has(value)) return false;
  if (test(value)) return true;
  seen.add(value);
  const parts = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  return parts.some((part) => holds(part, test, seen));
}

function checkInitial({ initial, initialStates }: Pick<ObjectType, 'initial' | 'initialStates'>): void {
  if (holds([initial, initialStates], isObjectType)) throw protocolError(TYPE_AS_VALUE);
  if (holds([initial, initialStates], (part) => part instanceof Action)) {
    throw protocolError(
      'An initial state must be a value: only a process can choose() or make a call. ' +
        'To explore several initial states, write objectType({ ...register(0), initialStates: [0, 1, 2] }).',
    );
  }
  if (initialStates && !initialStates.some((state) => equals(state, initial))) {
    throw protocolError('The "initialStates" of an object type must include its "initial" state.');
  }
}

/** Defines a type of shared object by its sequential specification. */
export function objectType<State, Ops extends Operations<State>>(
  definition: ObjectDefinition<State, Ops & Operations<State>>,
): ObjectType<State, Ops> {
  if (typeof definition !== 'object' || definition === null) {
    throw protocolError('objectType() takes { initial, operations }.');
  }
  rejectUnknownFields(definition, Object.keys(FIELDS), 'field of an object type');
  if (!('initial' in definition)) throw protocolError('An object type needs an "initial" state.');
  const names = Object.keys(definition.operations ?? {});
  if (names.length === 0) throw protocolError('An object type needs "operations".');
  for (const name of names) {
    if (typeof definition.operations[name] !== 'function')
      throw protocolError(`Operation "${name}" is not a function.`);
  }
  for (const name of [...(definition.readOnly ?? []), ...(definition.invocations ?? []).map((call) => call[0])]) {
    if (!names.includes(name)) throw protocolError(unknownName('operation', name, names));
  }
  for (const field of ['initialStates', 'states', 'responses'] as const) {
    const domain = definition[field];
    if (domain !== undefined && !(Array.isArray(domain) && domain.length > 0)) {
      throw protocolError(`The "${field}" of an object type must be a list that is not empty.`);
    }
  }
  checkInitial(definition);
  if (!definition.stabilize !== !definition.isStable) throw protocolError('"stabilize" and "isStable" go together.');
  return { ...definition, [OBJECT_TYPE]: true };
}

export function isObjectType(value: unknown): value is ObjectType {
  return typeof value === 'object' && value !== null && OBJECT_TYPE in value;
}
