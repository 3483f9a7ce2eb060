/**
 * Runs a call on an object of cells without knowing its state. The call goes as far as the answers so far take it, and
 * then asks about one more cell, or gives its outcomes. It is tested as a call on a whole state is.
 */
import { type Anatomy, type CellOutcome, type Change, flatten, Overlay, waysOf } from './cells.js';
import { equalTreatmentOf } from './equal-treatment.js';
import { protocolError, rejectUnknownFields } from './errors.js';
import { calls, guarded } from './guard.js';
import type { OperationContext } from './object-type.js';
import {
  NO_CALLER,
  notAFunction,
  OUTCOME_FIELDS,
  operationOf,
  summary,
  type Transition,
  transitionOf,
  unequalTreatment,
} from './operation.js';
import type { Call } from './shared.js';
import { decode, type Encoded, encode, mentionsUnordered } from './value.js';

/** A function of what one cell holds. */
export interface CellFunction {
  readonly key: Encoded;
  of(value: Encoded): Encoded;
}

export interface Leaf extends Omit<Transition, 'state'> {
  readonly writes: readonly CellFunction[];
}

/** A way is `undefined` where the call has a function, which is unfolded with that way's index added to the path. */
export type Unfolded = { readonly question: CellFunction } | { readonly ways: readonly (Leaf | undefined)[] };

/** How far a call has got: the answers to its questions, and the functions among its outcomes that it has entered. */
export interface Progress {
  readonly answers: readonly Encoded[];
  readonly path: readonly number[];
}

/** Thrown through the operation, when it needs a cell that is not known. */
const UNKNOWN = Symbol('a cell that is not known');

class Unfolding {
  private question: CellFunction | undefined;
  private asked = 0;
  /** Once it is set, cells are read whole and once, so that the call can be run in several ways. */
  private whole: Map<Encoded, Encoded> | undefined;
  private readonly name: string;

  constructor(
    private readonly anatomy: Anatomy,
    private readonly call: Call,
    private readonly caller: number,
    private readonly progress: Progress,
  ) {
    this.name = `${call.object.name}.${call.operation}()`;
  }

  unfold(): Unfolded {
    const { memory, type } = this.call.object;
    const treatment = type.seesCaller ? equalTreatmentOf(memory) : undefined;
    const context = type.seesCaller ? (treatment?.watched(this.caller) ?? memory.contextOf(this.caller)) : NO_CALLER;
    const { all, suspect } = calls;
    const ways = this.attempt(() => waysOf(this.run(context, false), this.call.operation).map((way) => this.leaf(way)));
    if (!ways) return { question: this.question as CellFunction };
    if (calls.all === all) return { ways };
    const others = treatment?.othersToTry(this.caller) ?? [];
    const ordered = calls.suspect > suspect || [this.call.args, ...this.progress.answers].some(mentionsUnordered);
    if (!ordered && others.length === 0) return { ways };
    const tested = this.attempt(() => this.test(context, others));
    return tested ? { ways: tested } : { question: this.question as CellFunction };
  }

  /** Gives nothing if the call has asked a question, whatever it did with the exception. */
  private attempt<T>(code: () => T): T | undefined {
    return guarded(this.name, () => {
      try {
        const result = code();
        return this.question ? undefined : result;
      } catch (error) {
        if (!this.question) throw error;
        return undefined;
      }
    });
  }

  private value(text: Encoded, reversed: boolean): unknown {
    return decode(text, { resolve: this.call.object.resolve, frozen: true, reversed });
  }

  private ask(key: Encoded, select: Change | undefined): Encoded {
    const { answers } = this.progress;
    if (this.asked < answers.length) return answers[this.asked++];
    this.question ??= select ? this.functionOf(key, select) : { key, of: (value) => value };
    throw UNKNOWN;
  }

  private readWhole(whole: Map<Encoded, Encoded>, key: Encoded): Encoded {
    if (!whole.has(key)) whole.set(key, this.ask(key, undefined));
    return whole.get(key) as Encoded;
  }

  /** The result of the last function of the path. The way to it has passed the tests, so it is the same in each run. */
  private run(context: OperationContext, reversed: boolean): unknown {
    const { operation, args } = this.call;
    const { whole } = this;
    let [onPath, replayed] = [true, 0];
    const cells = new Overlay((key, select) => {
      if (!whole) return this.value(this.ask(key, select), false);
      if (onPath) return this.value(this.progress.answers[replayed++], reversed);
      const value = this.value(this.readWhole(whole, key), reversed);
      return select ? select(value) : value;
    });
    const given = this.value(args, reversed) as unknown[];
    let next = () => operationOf(this.anatomy.definition, operation).call(context, cells, ...given) as unknown;
    for (const index of this.progress.path) next = waysOf(next(), operation)[index] as () => unknown;
    onPath = false;
    return next();
  }

  private test(context: OperationContext, others: readonly OperationContext[]): Leaf[] {
    const whole = new Map<Encoded, Encoded>();
    this.whole = whole;
    const outcomes = (given: OperationContext, reversed: boolean) =>
      flatten(this.run(given, reversed), this.call.operation).map((outcome) => {
        const cells = Array.from(outcome.state.written, ([key, { change }]) => {
          const before = this.readWhole(whole, key);
          return { key, before, after: encode(change(this.value(before, reversed))) };
        }).filter(({ before, after }) => before !== after);
        const state = cells.map(({ key, after }) => `${key}=${after}`).sort();
        const writes = cells.map(({ key, after }) => ({ key, of: () => after }));
        return { ...transitionOf(outcome, state.join(), encode(outcome.response)), writes };
      });
    const own = outcomes(context, false);
    const expected = summary(own);
    if (summary(outcomes(context, true)) !== expected) {
      throw notAFunction(this.name, summary(outcomes(context, false)) === expected);
    }
    if (others.some((other) => summary(outcomes(other, false)) !== expected)) throw unequalTreatment(this.name);
    return own;
  }

  private leaf(way: CellOutcome | (() => unknown)): Leaf | undefined {
    if (typeof way === 'function') return undefined;
    rejectUnknownFields(way, OUTCOME_FIELDS, `field in the outcome of "${this.call.operation}":`);
    if (way.weight !== undefined)
      throw protocolError(`${this.name} is of a cellType(), which takes no weights. Pass it a coin() as an argument.`);
    const writes = Array.from(way.state.written, ([key, { change }]) => this.functionOf(key, change));
    return { ...transitionOf(way, '', encode(way.response)), writes };
  }

  /** It runs long after the call, so it has tests of its own. */
  private functionOf(key: Encoded, code: Change): CellFunction {
    const of = (text: Encoded) => {
      const treatment = equalTreatmentOf(this.call.object.memory);
      const apply = (reversed: boolean) => guarded(this.name, () => encode(code(this.value(text, reversed))));
      const { all } = calls;
      treatment?.watched(this.caller);
      const result = apply(false);
      if (calls.all === all) return result;
      if (treatment?.othersToTry(this.caller).length) {
        throw protocolError(`${this.name} reads "processes" in a function of one cell. Read it before.`);
      }
      if (apply(true) !== result) throw notAFunction(this.name, apply(false) === result);
      return result;
    };
    return { key, of };
  }
}

export function unfold(anatomy: Anatomy, call: Call, caller: number, progress: Progress): Unfolded {
  return new Unfolding(anatomy, call, caller, progress).unfold();
}
