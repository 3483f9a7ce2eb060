/** A fault mode as a layer around a type. The layer says what it changes, and all else of the type is kept. */
import { eventOperation } from '../../model/environment.js';
import {
  type ObjectType,
  type OperationContext,
  type Operations,
  objectType,
  type TypeField,
  type WrappedOutcome,
} from '../../model/object-type.js';
import { outcomesOf } from '../../model/operation.js';
import type { Invoked } from './fault-mode.js';

/** How the state of a layer holds the state of the type inside it. */
export interface Lens<State> {
  /** The inner state, or nothing if the object has lost it. */
  open(state: State): readonly [] | readonly [unknown];
  /** `state`, which has not lost its inner state, with another one. */
  put(state: State, inner: unknown): State;
}

export interface Layer<State> extends Lens<State> {
  start(initial: unknown): State;
  respond(state: State, call: Invoked): WrappedOutcome<State>[];
  /** The steps that the layer takes by itself. */
  readonly events?: Operations<State>;
  /** Whether it can move the object out of a final state. */
  readonly revives?: boolean;
}

/** A lens for a list that holds the inner state, or is empty. A healthy object may well hold FAILED itself. */
export const BOXED: Lens<readonly [] | readonly [unknown]> = { open: (box) => box, put: (_, inner) => [inner] };

const layers = new WeakMap<
  ObjectType,
  { readonly inner: ObjectType; readonly layer: Pick<Layer<unknown>, 'open' | 'revives'> }
>();

/** Whether no call can make a difference to `state` any more, under all the layers of `type`. */
export function isInert(type: ObjectType, state: unknown): boolean {
  const around = layers.get(type);
  if (!around) return type.isFinal?.(state) ?? false;
  const opened = around.layer.open(state);
  return opened.length === 0 || (!around.layer.revives && isInert(around.inner, opened[0]));
}

/** The type under all the layers. */
export function declaredIn(type: ObjectType): ObjectType {
  const around = layers.get(type);
  return around ? declaredIn(around.inner) : type;
}

/** The outcomes of a call on the inner type, with all their fields, as outcomes of the layer. */
export function passOn<State>(
  lens: Lens<State>,
  state: State,
  inner: readonly WrappedOutcome[],
): WrappedOutcome<State>[] {
  return inner.map((outcome) => ({ ...outcome, state: lens.put(state, outcome.state) }));
}

/** The events of the layers further in, beside those of this one. */
function eventsOf<State>(type: ObjectType, layer: Layer<State>): Operations<State> | undefined {
  if (!type.events) return layer.events;
  const events: Operations<State> = { ...layer.events };
  for (const name of Object.keys(type.events)) {
    const own = layer.events?.[name];
    events[name] = function (state) {
      const inner = layer.open(state).flatMap((one) => outcomesOf(type, one, eventOperation(name), [], this));
      return [own?.call(this, state) ?? [], passOn(layer, state, inner)].flat();
    };
  }
  return events;
}

export function layered<State>(type: ObjectType, layer: Layer<State>): ObjectType {
  const { onPending } = type;
  const operations = Object.keys(type.operations).map((operation) => [
    operation,
    function (this: OperationContext, state: State, ...args: unknown[]) {
      return layer.respond(state, { operation, args, context: this });
    },
  ]);
  // Every field is listed, so that a new one does not compile until it is given a meaning here.
  const fields: { [Field in TypeField]: ObjectType<State>[Field] } = {
    initial: layer.start(type.initial),
    initialStates: type.initialStates?.map((state) => layer.start(state)),
    operations: Object.fromEntries(operations),
    events: eventsOf(type, layer),
    onPending:
      onPending &&
      ((state, operation, ...args) => {
        const opened = layer.open(state);
        return opened.length === 0 ? state : layer.put(state, onPending.call(type, opened[0], operation, ...args));
      }),
    invocations: type.invocations,
    seesCaller: type.seesCaller,
    hidesCrashes: type.hidesCrashes,
    reliable: type.reliable,
    ghost: type.ghost,
    // A fault can change the state in any call. `declaredIn` and `isInert` tell what these still mean.
    readOnly: undefined,
    isFinal: undefined,
    // The modes that need a domain are the innermost layer.
    states: undefined,
    responses: undefined,
    // `placeFaults` refuses a type that has these.
    onCrash: undefined,
    stabilize: undefined,
    isStable: undefined,
  };
  const derived = objectType<State, Operations<State>>(fields);
  layers.set(derived, { inner: type, layer });
  return derived;
}
