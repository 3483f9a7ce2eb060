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

interface Outcome {
  readonly state: Keyed;
  readonly response: Keyed;
}

function keyOf({ state, responses, abandoned }: Linearization): string {
  let key = state.key;
  for (const response of responses) key += `\n${response?.key ?? ''}`;
  return abandoned.length === 0
    ? key
    : `${key}\n${abandoned
        .map((call) => call.key)
        .sort()
        .join('\n')}`;
}

/** A quick test that fails only for linearizations of which none of `goals` is an extension. */
function leadsToSome(goals: readonly Linearization[]): (one: Linearization) => boolean {
  const countOf = ({ responses }: Linearization) =>
    responses.reduce((count, response) => count + (response ? 1 : 0), 0);
  const most = goals.reduce((count, goal) => Math.max(count, countOf(goal)), 0);
  const fewest = goals.reduce((count, { abandoned }) => Math.min(count, abandoned.length), Number.POSITIVE_INFINITY);
  const given = goals[0]?.responses.map((_, index) => new Set(goals.map(({ responses }) => responses[index]?.key)));
  return (one) =>
    countOf(one) <= most &&
    one.abandoned.length >= fewest &&
    one.responses.every((response, index) => !response || given[index].has(response.key));
}

/** Extends linearizations by the calls of one moment in a history. */
export class Linearizer {
  /** By state and call. */
  private readonly outcomes = new Map<Encoded, Map<Encoded, Outcome[]>>();
  private readonly events: Keyed<Unapplied>[];

  constructor(
    private readonly type: ObjectType,
    private readonly following: Following,
  ) {
    this.events = Object.keys(type.events ?? {}).map((name) => keyed([eventOperation(name), []]));
  }

  /** The extensions of `starts` that end as soon as `calls[index]` has taken effect, less some that extend another. */
  reaching(starts: readonly Linearization[], calls: readonly Keyed<Unapplied>[], index: number): Linearization[] {
    const applied = (one: Linearization) => one.responses[index] !== undefined;
    const next = (one: Linearization) => {
      if (applied(one)) return undefined;
      // Where nothing changes the state, the others can as well take effect later.
      return this.isSettled(one, calls) ? this.applying(one, calls, index) : this.successors(one, calls);
    };
    return [...this.extend(starts, next).all.values()].filter(applied);
  }

  /** What the type's `onPending` makes of each extension of `starts` in which `calls[index]` has not taken effect. */
  leftPending(starts: readonly Linearization[], calls: readonly Keyed<Unapplied>[], index: number): Linearization[] {
    const { type } = this;
    if (!type.onPending) return [];
    const [operation, args] = calls[index].value;
    const applied = (one: Linearization) => one.responses[index] !== undefined;
    return [...this.extend(starts, (one) => (applied(one) ? undefined : this.successors(one, calls))).all.values()]
      .filter((one) => !applied(one))
      .map((one) => ({ ...one, state: keyed(type.onPending?.(one.state.value, operation, ...args)) }));
  }

  /**
   * Drops those that extend another, which can do all that they can. Sets with the same extensions become equal, so
   * this is what makes the monitor's state canonical.
   */
  minimal(starts: readonly Linearization[], calls: readonly Keyed<Unapplied>[]): readonly Linearization[] {
    if (starts.length === 1 && this.events.length === 0) return starts;
    const matters = this.events.length === 0 ? leadsToSome(starts) : () => true;
    const { all, derived } = this.extend(starts, (one) => this.successors(one, calls).filter(matters));
    return [...all].filter(([key]) => !derived.has(key)).map(([, one]) => one);
  }

  /** `next` gives the successors of one, or nothing if not even events may follow it. */
  private extend(starts: readonly Linearization[], next: (one: Linearization) => Linearization[] | undefined) {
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
      const successors = next(one);
      if (!successors) continue;
      for (const successor of successors) derived.add(add(successor));
      // Events can lead in a circle, so what they reach does not count as derived.
      for (const event of this.events) for (const { state } of this.apply(one.state, event)) add({ ...one, state });
    }
    return { all, derived };
  }

  private isSettled({ state, responses, abandoned }: Linearization, calls: readonly Keyed<Unapplied>[]): boolean {
    const keeps = (call: Keyed<Unapplied>) =>
      this.apply(state, call).every((outcome) => outcome.state.key === state.key);
    return (
      this.events.length === 0 &&
      calls.every((call, index) => responses[index] || keeps(call)) &&
      abandoned.every(keeps)
    );
  }

  private applying(from: Linearization, calls: readonly Keyed<Unapplied>[], index: number): Linearization[] {
    const { responses, abandoned } = from;
    return this.apply(from.state, calls[index]).map(({ state, response }) => ({
      state,
      responses: responses.with(index, response),
      abandoned,
    }));
  }

  private successors(from: Linearization, calls: readonly Keyed<Unapplied>[]): Linearization[] {
    const { responses } = from;
    const found: Linearization[] = [];
    for (let index = 0; index < calls.length; index++)
      if (!responses[index]) found.push(...this.applying(from, calls, index));
    for (const [index, call] of from.abandoned.entries()) {
      const abandoned = from.abandoned.toSpliced(index, 1);
      found.push({ state: from.state, responses, abandoned });
      for (const { state } of this.apply(from.state, call)) found.push({ state, responses, abandoned });
    }
    return found;
  }

  private apply(state: Keyed, call: Keyed<Unapplied>) {
    const known = this.outcomes.get(state.key) ?? new Map<Encoded, Outcome[]>();
    let outcomes = known.get(call.key);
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
      this.outcomes.set(state.key, known.set(call.key, outcomes));
    }
    return outcomes;
  }
}
