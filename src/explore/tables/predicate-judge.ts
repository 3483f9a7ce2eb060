/** Runs a predicate on a representative. That stands for all its permutations, so the predicate must say the same of each. */
import { signsSeen } from '../../model/assumptions.js';
import { ordersCallers, renamedReads } from '../../model/caller-order.js';
import { protocolError } from '../../model/errors.js';
import type { ProcessView, StateProperty } from '../../model/property.js';
import type { SharedObject } from '../../model/shared.js';
import type { System } from '../../model/system.js';
import type { Encoded } from '../../model/value.js';
import { type Appearance, evaluate, viewProcess } from '../../model/views.js';
import { tryArrangements } from './arrangements.js';

/** Begins the sign that the symmetry of a property was only sampled. Its name follows. */
export const SAMPLED = 'sampled ';

/** What each field of a view shows. A set of fields has a bit for each. */
const FIELDS: Record<string, (appearance: Appearance) => unknown> = {
  done: ({ output }) => output !== undefined,
  output: ({ output }) => output,
  input: ({ input }) => input,
  at: ({ at }) => at,
  exposed: ({ exposed }) => exposed,
  crashed: ({ role }) => role === 'crashed',
  byzantine: ({ role }) => role === 'byzantine',
};
const BITS = new Map<PropertyKey, number>(Object.keys(FIELDS).map((field, k) => [field, 1 << k]));
const ALL_FIELDS = 2 ** BITS.size - 1;

/** A view that calls `note` with the fields that are read of it. */
function noting(view: ProcessView, note: (fields: number) => void): ProcessView {
  const read = (fields: number) => {
    note(fields);
    return view;
  };
  return new Proxy(view, {
    get: (_, field) => Reflect.get(read(BITS.get(field) ?? 0), field),
    has: (_, field) => Reflect.has(read(ALL_FIELDS), field),
    ownKeys: () => Reflect.ownKeys(read(ALL_FIELDS)),
    getOwnPropertyDescriptor: (_, field) => Reflect.getOwnPropertyDescriptor(read(ALL_FIELDS), field),
  });
}

type Views = Record<'plain' | 'noting', ProcessView>;
type Reader = (object: SharedObject) => Encoded;

/** Ends the trials, since the predicate reads more fields than they took into account. */
const WIDENED = Symbol('widened');

export class PredicateJudge {
  /** By position and appearance, since two processes that look alike are still two. */
  private readonly views: Views[][];
  private readonly looked = new Set<number>();
  private fieldsRead = 0;
  /** By set of fields and appearance. */
  private readonly texts: string[][] = [];
  /** For a property, a set of fields and what those show: the answer, if it reads nothing else. */
  private readonly known = new Map<string, boolean>();

  constructor(
    private readonly system: System,
    private readonly appearances: readonly Appearance[],
    private readonly symmetric: boolean,
  ) {
    this.views = system.classOf.map(() => []);
  }

  /** `ids` has the appearance of each process. */
  decide(property: StateProperty, ids: readonly number[], read: Reader): boolean {
    if (!this.symmetric || property.symmetric) return this.answerOn(property, ids, 'plain', read);
    // Processes that differ only in fields which it never reads are alike to it, which leaves far fewer arrangements.
    let found: boolean | number = 0;
    while (typeof found === 'number') found = this.decideBy(found, property, ids, read);
    return found;
  }

  /** Gives the answer, or a larger set of fields. */
  private decideBy(fields: number, property: StateProperty, ids: readonly number[], read: Reader): boolean | number {
    const { system } = this;
    const sorted = this.sortedByText(ids, fields);
    const texts = sorted.map((id) => this.textOf(id, fields));
    const key = `${property.name}\n${fields}${texts.join('')}`;
    const known = this.known.get(key);
    if (known !== undefined) return known;
    let [readsObjects, seesOrder] = [false, false];
    const noted = (object: SharedObject) => {
      const state = read(object);
      readsObjects = true;
      seesOrder ||= ordersCallers(object, state);
      return state;
    };
    const items = texts.map((text) => sorted[texts.indexOf(text)]);
    let found: boolean | undefined;
    const trial = (arrangement: readonly number[], reading: Reader = noted) => {
      this.looked.clear();
      const answer = this.answerOnOwn(property, arrangement, fields, sorted, reading);
      found ??= answer;
      if (answer === found) return [...this.looked];
      throw protocolError(
        `Property "${property.name}" is not symmetric: its answer changes when interchangeable processes swap places. ` +
          'Treat them alike, as some() and every() do, or check with --no-symmetry.',
        system.sourceOf(property.predicate),
      );
    };
    this.fieldsRead = fields;
    try {
      const exhaustive = tryArrangements(items, system.classOf, trial);
      if (seesOrder) for (const renamed of renamedReads(system.classOf, read)) trial(items, renamed);
      if (!exhaustive) signsSeen(system.memory).add(SAMPLED + property.name);
    } catch (error) {
      if (error !== WIDENED) throw error;
      return this.fieldsRead;
    }
    if (!readsObjects) this.known.set(key, found as boolean);
    return found as boolean;
  }

  /** The items of `arrangement` only stand for some of `ids`. The predicate gets those, so it sees no impossible view. */
  private answerOnOwn(
    property: StateProperty,
    arrangement: readonly number[],
    fields: number,
    ids: readonly number[],
    read: Reader,
  ): boolean {
    const { classOf } = this.system;
    const left = [...ids];
    const own = arrangement.map((item, position) => {
      const text = this.textOf(item, fields);
      const at = left.findIndex(
        (id, k) => id >= 0 && classOf[k] === classOf[position] && this.textOf(id, fields) === text,
      );
      left[at] = -1;
      return ids[at];
    });
    const answer = this.answerOn(property, own, 'noting', read);
    if (this.fieldsRead !== fields) throw WIDENED;
    return answer;
  }

  private answerOn(property: StateProperty, ids: readonly number[], kind: keyof Views, read: Reader): boolean {
    const views = ids.slice(0, this.system.environment).map((id, position) => this.viewsOf(id, position)[kind]);
    return evaluate(property, this.system, views, read);
  }

  private viewsOf(id: number, position: number): Views {
    const views = this.views[position];
    if (views[id]) return views[id];
    const plain = viewProcess(this.appearances[id], this.system);
    const note = (fields: number) => {
      this.looked.add(position);
      this.fieldsRead |= fields;
    };
    views[id] = { plain, noting: noting(plain, note) };
    return views[id];
  }

  private textOf(id: number, fields: number): string {
    this.texts[fields] ??= [];
    this.texts[fields][id] ??= JSON.stringify(
      Object.values(FIELDS).map((show, k) => (fields & (1 << k) ? show(this.appearances[id]) : 0)),
    );
    return this.texts[fields][id];
  }

  /** Each class in an order that is the same in every thread, which that of the ids is not. */
  private sortedByText(ids: readonly number[], fields: number): number[] {
    const { classOf } = this.system;
    const textOf = (id: number) => this.textOf(id, fields) + this.textOf(id, ALL_FIELDS);
    const classes = new Map<number, number[]>();
    for (const first of new Set(classOf)) {
      const members = ids.filter((_, at) => classOf[at] === first);
      classes.set(
        first,
        members.sort((a, b) => (textOf(a) < textOf(b) ? -1 : 1)),
      );
    }
    return classOf.map((first) => classes.get(first)?.shift() as number);
  }
}
