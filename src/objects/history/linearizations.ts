/** The ways in which a history so far can be linearized, and what the calls under way can make of them. */
import { eventOperation } from '../../model/environment.js';
import { limitError } from '../../model/errors.js';
import type { ObjectType } from '../../model/object-type.js';
import { outcomesOf } from '../../model/operation.js';
import { type Caller, type Encoded, encode } from '../../model/value.js';
import type { Following } from '../monitor.js';

/** A call that has yet to take effect. It names its caller only if the type sees callers. */
export type Unapplied = readonly [operation: string, args: readonly unknown[], caller?: Caller];

/** A value beside its canonical text. */
export interface Keyed<Value = unknown> {
  readonly value: Value;
  readonly key: Encoded;
}

export function keyed<Value>(value: Value): Keyed<Value> {
  return { value, key: encode(value) };
}

/** An operation that returns nothing and one that returns `null` say the same. */
export function keyedResponse(response: unknown): Keyed {
  return keyed(response ?? null);
}

/** All that matters of one order of the calls so far. */
export interface Linearization {
  readonly state: Keyed;
  /** For each call under way: its response, if it has taken effect. */
  readonly responses: readonly (Keyed | undefined)[];
  /** The calls that will never return, and may still take effect. */
  readonly abandoned: readonly Keyed<Unapplied>[];
}

const MAX_LINEARIZATIONS = 100_000;

function keyOf({ state, responses, abandoned }: Linearization): string {
  const left = abandoned.map(({ key }) => key).sort();
  return `${state.key}\n${responses.map((response) => response?.key).join('\n')}\n${left.join('\n')}`;
}

/** Extends linearizations by the calls of one moment in a history. */
export class Linearizer {
  private readonly outcomes = new Map<string, { state: Keyed; response: Keyed }[]>();
  private readonly events: Keyed<Unapplied>[];

  constructor(
    private readonly type: ObjectType,
    private readonly following: Following,
  ) {
    this.events = Object.keys(type.events ?? {}).map((name) => keyed([eventOperation(name), []]));
  }

  /** The extensions of `starts` that end as soon as `calls[index]` has taken effect. */
  reaching(starts: readonly Linearization[], calls: readonly Keyed<Unapplied>[], index: number): Linearization[] {
    const applied = (one: Linearization) => one.responses[index] !== undefined;
    return [...this.extend(starts, calls, applied).all.values()].filter(applied);
  }

  /** What the type's `onPending` makes of each extension of `starts` in which `calls[index]` has not taken effect. */
  leftPending(starts: readonly Linearization[], calls: readonly Keyed<Unapplied>[], index: number): Linearization[] {
    const { type } = this;
    if (!type.onPending) return [];
    const [operation, args] = calls[index].value;
    const applied = (one: Linearization) => one.responses[index] !== undefined;
    return [...this.extend(starts, calls, applied).all.values()]
      .filter((one) => !applied(one))
      .map((one) => ({ ...one, state: keyed(type.onPending?.(one.state.value, operation, ...args)) }));
  }

  /**
   * Drops those that extend another, which can do all that they can. Sets with the same extensions become equal, so
   * this is what makes the monitor's state canonical.
   */
  minimal(starts: readonly Linearization[], calls: readonly Keyed<Unapplied>[]): readonly Linearization[] {
    if (starts.length === 1 && this.events.length === 0) return starts;
    const { all, derived } = this.extend(starts, calls, () => false);
    return [...all].filter(([key]) => !derived.has(key)).map(([, one]) => one);
  }

  private extend(
    starts: readonly Linearization[],
    calls: readonly Keyed<Unapplied>[],
    stopsAt: (one: Linearization) => boolean,
  ) {
    const all = new Map(starts.map((one) => [keyOf(one), one]));
    const derived = new Set<string>();
    const add = (one: Linearization) => {
      const key = keyOf(one);
      if (!all.has(key)) all.set(key, one);
      return key;
    };
    for (const one of all.values()) {
      if (all.size > MAX_LINEARIZATIONS) {
        throw limitError(`One history has more than ${MAX_LINEARIZATIONS} linearizations that must be told apart.`);
      }
      if (stopsAt(one)) continue;
      for (const next of this.successors(one, calls)) derived.add(add(next));
      // Events can lead in a circle, so what they reach does not count as derived.
      for (const event of this.events) for (const { state } of this.apply(one.state, event)) add({ ...one, state });
    }
    return { all, derived };
  }

  private *successors(from: Linearization, calls: readonly Keyed<Unapplied>[]): Generator<Linearization> {
    for (const [index, call] of calls.entries()) {
      if (from.responses[index]) continue;
      for (const { state, response } of this.apply(from.state, call)) {
        yield { ...from, state, responses: from.responses.with(index, response) };
      }
    }
    for (const [index, call] of from.abandoned.entries()) {
      const abandoned = from.abandoned.toSpliced(index, 1);
      yield { ...from, abandoned };
      for (const { state } of this.apply(from.state, call)) yield { ...from, state, abandoned };
    }
  }

  private apply(state: Keyed, call: Keyed<Unapplied>) {
    const key = `${state.key}\n${call.key}`;
    let outcomes = this.outcomes.get(key);
    if (!outcomes) {
      const [operation, args, caller] = call.value;
      const context = Object.create(this.following.context, { caller: { value: caller } });
      const specified = outcomesOf(this.type, state.value, operation, args, context);
      this.following.bound ??= specified.find(({ bound }) => bound !== undefined)?.bound;
      // Whether an outcome is optional or a duty is a matter of fairness, and a history may show any.
      outcomes = specified.map((outcome) => ({
        state: outcome.state === state.value ? state : keyed(outcome.state),
        response: keyedResponse(outcome.response),
      }));
      this.outcomes.set(key, outcomes);
    }
    return outcomes;
  }
}
