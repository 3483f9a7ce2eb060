/**
 * The object may answer any call with `FAILED` and park it. A parked call takes effect at most once, at any later
 * time, or never. Between two accesses no process can tell when, so late effects are tried just before and after each.
 * That reaches every configuration. For properties that see when the state changes, they are also steps of their own.
 * Non-responsive omission is the same, with no answer in place of `FAILED`.
 */
import { NO_ANSWER } from '../../model/local-state.js';
import type { EveryField, ObjectType, OperationContext, WrappedOutcome } from '../../model/object-type.js';
import { outcomesOf } from '../../model/operation.js';
import type { Wrapper } from '../../model/shared.js';
import { type Caller, encode, equals, FAILED } from '../../model/value.js';
import { showInvoked } from './domain.js';
import { deviation, type FaultSetting, type Invoked } from './fault-mode.js';
import { declaredIn, isInert, type Lens, layered } from './layer.js';

type Parked = Omit<Invoked, 'context'> & { readonly caller?: Caller };

export interface Omitting {
  readonly state: unknown;
  /** Whether it has omitted a call. It stays false where nothing depends on that. */
  readonly charged: boolean;
  /** A multiset: equal calls are distinct members. */
  readonly parked: ReadonlySet<Parked>;
}

type Reached = WrappedOutcome<Omitting>;

const OMITTING: Lens<Omitting> = { open: ({ state }) => [state], put: (before, state) => ({ ...before, state }) };

function join(first: string | undefined, second: string | undefined): string | undefined {
  return first && second ? `${first}; ${second}` : (first ?? second);
}

/** `earlier`, followed by an outcome of the wrapped type. At most one of the two has a response or a duty. */
function extend(
  type: ObjectType,
  earlier: Reached,
  inner: WrappedOutcome,
  parked: Iterable<Parked>,
): EveryField<Reached> {
  return {
    state: { ...earlier.state, state: inner.state, parked: new Set(isInert(type, inner.state) ? [] : parked) },
    response: inner.response === undefined ? earlier.response : inner.response,
    duty: inner.duty === undefined ? earlier.duty : inner.duty,
    fault: join(earlier.fault, inner.fault),
    optional: earlier.optional || inner.optional,
    along: [...(earlier.along ?? []), ...(inner.along ?? [])],
    bound: earlier.bound === inner.bound ? inner.bound : join(earlier.bound, inner.bound),
    // Under a fault mode, a coin counts as a choice.
    weight: undefined,
  };
}

/** What one parked call can make of `earlier`. Nobody hears its response, so it meets no duty. */
function lateEffects(type: ObjectType, earlier: Reached, when: string, now: OperationContext): Reached[] {
  const { state, parked } = earlier.state;
  return [...parked].flatMap((call) => {
    const others = [...parked].filter((other) => other !== call);
    const fault = `${showInvoked(call)} takes effect ${when}`;
    const context = call.caller && Object.create(now, { caller: { value: call.caller } });
    return outcomesOf(type, state, call.operation, call.args, context).map((inner) => {
      const unheard = { ...inner, response: undefined, duty: undefined, optional: true };
      return extend(type, earlier, { ...unheard, fault: join(fault, inner.fault) }, others);
    });
  });
}

/** Two ways to one state differ if they spend different budgets, or only one leaves behaviour out. */
function keyOf({ state, along = [], bound }: Reached): string {
  return encode([
    state,
    along.map(({ object, operation, args }) => `${object.name}.${operation}${args}`).sort(),
    !bound,
  ]);
}

/** `start`, and all that parked calls can make of it. */
function withLateEffects(type: ObjectType, start: Reached, when: string, now: OperationContext): Reached[] {
  if (start.state.parked.size === 0) return [start];
  const reached = new Map([[keyOf(start), start]]);
  for (const earlier of reached.values()) {
    for (const later of lateEffects(type, earlier, when, now)) {
      const key = keyOf(later);
      if (!reached.has(key)) reached.set(key, later);
    }
  }
  return [...reached.values()];
}

/** An object may omit for ever. So that no duty rules such a run out, an omission meets any that an answer would. */
function inPlaceOf(answered: readonly Reached[], omitted: Reached): Reached[] {
  const duties = new Map(answered.flatMap(({ duty }) => (duty === undefined ? [] : [[encode(duty), duty] as const])));
  return duties.size === 0 ? [omitted] : Array.from(duties.values(), (duty) => ({ ...omitted, duty }));
}

/** With `remembers`, `charged` is kept even if no budget depends on it. */
export function omitting({ charge, processes, timed }: FaultSetting, response: unknown, remembers = false): Wrapper {
  function omit(type: ObjectType, before: Omitting, { operation, args, context }: Invoked): Reached {
    const call: Parked = type.seesCaller ? { operation, args, caller: context.caller } : { operation, args };
    const harmless = declaredIn(type).readOnly?.includes(operation) || isInert(type, before.state);
    // A process that retries for ever would park without end.
    const most = 2 * processes + 2;
    const full = [...before.parked].filter((other) => equals(other, call)).length >= most;
    const parked = harmless || full ? before.parked : new Set([...before.parked, call]);
    const state = type.onPending ? type.onPending(before.state, operation, ...args) : before.state;
    const omitted = {
      state: { state, charged: remembers || charge.length > 0, parked },
      response,
      fault: response === FAILED ? 'omits' : 'never answers',
      bound: full ? `at most ${most} equal ${operation}() calls stay parked on an omitting object` : undefined,
    };
    return deviation(omitted, before.charged ? [] : charge);
  }

  return {
    wrap(type) {
      function late(this: OperationContext, before: Omitting) {
        return lateEffects(type, { state: before }, 'now', this);
      }
      return layered<Omitting>(type, {
        ...OMITTING,
        start: (state) => ({ state, charged: false, parked: new Set() }),
        respond(before, call) {
          const answered = withLateEffects(type, { state: before }, 'first', call.context).flatMap((early) =>
            outcomesOf(type, early.state.state, call.operation, call.args, call.context).map((inner) =>
              extend(type, early, inner, early.state.parked),
            ),
          );
          return [...answered, ...inPlaceOf(answered, omit(type, before, call))].flatMap((outcome) =>
            withLateEffects(type, outcome, 'afterwards', call.context),
          );
        },
        events: timed ? { late } : undefined,
      });
    },
    open: OMITTING.open,
  };
}

export function omission(setting: FaultSetting): Wrapper {
  return omitting(setting, FAILED);
}

export function nonResponsiveOmission(setting: FaultSetting): Wrapper {
  return omitting(setting, NO_ANSWER);
}
