/**
 * Objects made of cells. Such an object is an ordinary one, whose state is all of its cells. But its operations say
 * which cells they need, so a search can store each cell apart, and tabulate a call by those that it reads.
 */
import { protocolError, rejectUnknownFields } from './errors.js';
import { refuse } from './guard.js';
import {
  type ObjectDefinition,
  type ObjectType,
  type Operation,
  type OperationContext,
  type Outcome,
  objectType,
  type WrappedOutcome,
} from './object-type.js';
import { decode, type Encoded, encode } from './value.js';

/** The cells of an object, as an operation sees them. Keys are values. It never changes: `set` gives another. */
export interface Cells<Key, Value> {
  get(key: Key): Value;
  /** `select` of the cell's value. The call then depends only on that, which is faster. */
  get<Part>(key: Key, select: (value: Value) => Part): Part;
  set(key: Key, value: Value): Cells<Key, Value>;
  /** Changes a cell that the call does not otherwise depend on. */
  update(key: Key, change: (value: Value) => Value): Cells<Key, Value>;
}

/** Outcomes. A function among them gives further ones, which do not depend on the cells that the others read. */
export type Ways<One> = One | readonly (One | (() => Ways<One>))[];

export type CellOperation<Key, Value> = (
  this: OperationContext,
  cells: Cells<Key, Value>,
  // biome-ignore lint/suspicious/noExplicitAny: each operation declares its own arguments
  ...args: any[]
) => Ways<Outcome<Cells<Key, Value>>>;

export type CellOperations<Key, Value> = Record<string, CellOperation<Key, Value>>;

const COMMON_FIELDS = ['seesCaller', 'invocations', 'reliable', 'ghost'] as const;

export interface CellDefinition<Key, Value, Ops>
  extends Pick<ObjectDefinition<unknown, unknown>, (typeof COMMON_FIELDS)[number]> {
  /** What every cell holds at first. */
  readonly initial: Value;
  readonly operations: Ops;
  readonly events?: CellOperations<Key, Value>;
  readonly onCrash?: CellOperation<Key, Value>;
}

/** Between the state of an object and its cells. `join` is given only those that have left their initial value. */
export interface Shape<Key, Value, State> {
  split(state: State): Iterable<readonly [Key, Value]>;
  join(cells: readonly (readonly [Key, Value])[]): State;
}

export type Change = (value: unknown) => unknown;

/** Gives `select` of what a cell held when the call began. */
export type Reader = (key: Encoded, select: Change | undefined) => unknown;

interface Written {
  readonly key: unknown;
  readonly change: Change;
  /** Whether `change` ignores what the cell held. */
  readonly blind: boolean;
}

let insideCell = false;

/** A function that is given one cell may not read another, since it is tabulated by that one alone. */
function ofOneCell(code: Change): Change {
  return (value) => {
    const outer = insideCell;
    insideCell = true;
    try {
      return code(value);
    } finally {
      insideCell = outer;
    }
  };
}

export class Overlay implements Cells<unknown, unknown> {
  constructor(
    readonly read: Reader,
    readonly written: ReadonlyMap<Encoded, Written> = new Map(),
  ) {}

  get(key: unknown, part?: Change): never {
    if (insideCell) refuse(protocolError('A function that is given one cell reads another. Read that one before.'));
    const select = part && ofOneCell(part);
    const text = encode(key);
    const earlier = this.written.get(text);
    if (!earlier) return this.read(text, select) as never;
    const seen: Change = select ? (value) => select(earlier.change(value)) : earlier.change;
    return (earlier.blind ? seen(undefined) : this.read(text, seen)) as never;
  }

  set(key: unknown, value: unknown): Overlay {
    return this.with(encode(key), { key, change: () => value, blind: true });
  }

  update(key: unknown, code: Change): Overlay {
    const change = ofOneCell(code);
    const text = encode(key);
    const earlier = this.written.get(text);
    if (!earlier) return this.with(text, { key, change, blind: false });
    return this.with(text, { ...earlier, change: (value) => change(earlier.change(value)) });
  }

  private with(text: Encoded, written: Written): Overlay {
    return new Overlay(this.read, new Map(this.written).set(text, written));
  }
}

export type CellOutcome = WrappedOutcome<Overlay>;
type Way = CellOutcome | (() => unknown);

/** What an operation, or one of the functions among its outcomes, has returned. */
export function waysOf(result: unknown, operation: string): Way[] {
  const ways: Way[] = Array.isArray(result) ? result : [result];
  if (ways.every((way) => typeof way === 'function' || way?.state instanceof Overlay)) return ways;
  throw protocolError(`Operation "${operation}" must return { state, response } with cells as the state, or a list.`);
}

export function flatten(result: unknown, operation: string): CellOutcome[] {
  return waysOf(result, operation).flatMap((way) => (typeof way === 'function' ? flatten(way(), operation) : way));
}

/** How a search gets at the cells of a type. */
export interface Anatomy {
  readonly definition: CellDefinition<unknown, unknown, CellOperations<unknown, unknown>>;
  readonly shape: Shape<unknown, unknown, unknown>;
  readonly initial: Encoded;
  readonly made: ObjectType;
}

const ANATOMY = Symbol('cells');

/** The fields that a copy of a type may change, and still behave as its cells do. */
const HARMLESS = ['reliable', 'ghost', 'invocations', 'responses'];

export function cellsOf(type: ObjectType): Anatomy | undefined {
  const anatomy = (type as { [ANATOMY]?: Anatomy })[ANATOMY];
  const isKept = (field: string) =>
    HARMLESS.includes(field) || Reflect.get(type, field) === Reflect.get(anatomy?.made as object, field);
  return anatomy && Object.keys({ ...type, ...anatomy.made }).every(isKept) ? anatomy : undefined;
}

function onWholeStates(
  { definition, shape, initial }: Omit<Anatomy, 'made'>,
  name: string,
  operation: CellOperation<unknown, unknown>,
): Operation<unknown> {
  if (typeof operation !== 'function') throw protocolError(`Operation "${name}" is not a function.`);
  return function (state, ...args) {
    const held = new Map(Array.from(shape.split(state), (cell) => [encode(cell[0]), cell]));
    const heldAt = (key: Encoded) => (held.get(key) ?? [key, definition.initial])[1];
    const cells = new Overlay((key, select) => (select ? select(heldAt(key)) : heldAt(key)));
    return flatten(operation.call(this, cells, ...args), name).map((outcome) => {
      if (outcome.state.written.size === 0) return { ...outcome, state };
      const after = new Map(held);
      for (const [text, { key, change }] of outcome.state.written) {
        const value = change(heldAt(text));
        if (encode(value) === initial) after.delete(text);
        else after.set(text, [key, value]);
      }
      return { ...outcome, state: shape.join([...after.values()]) };
    });
  };
}

/** A type of cells whose state has a shape of its own. */
export function shapedCellType<Key, Value, State>(
  given: CellDefinition<Key, Value, CellOperations<Key, Value>>,
  shape: Shape<Key, Value, State>,
): ObjectType<State> {
  const parts = { definition: given, shape, initial: encode(given.initial) } as Omit<Anatomy, 'made'>;
  const { operations, events, onCrash } = parts.definition;
  const lift = (some: CellOperations<unknown, unknown> = {}) =>
    Object.fromEntries(Object.entries(some).map(([name, one]) => [name, onWholeStates(parts, name, one)]));
  const made = objectType<unknown, ObjectType['operations']>({
    ...given,
    initial: shape.join([]),
    operations: lift(operations),
    events: events && lift(events),
    onCrash: onCrash && onWholeStates(parts, 'onCrash', onCrash),
  });
  return { ...made, [ANATOMY]: { ...parts, made } } as ObjectType<State>;
}

type Flat<Result> = Result extends readonly (infer One)[]
  ? Flat<One>
  : Result extends () => infer More
    ? Flat<More>
    : Result;

type WholeOperations<State, Ops> = {
  [Name in keyof Ops]: Ops[Name] extends (cells: never, ...args: infer Args) => infer Result
    ? (state: State, ...args: Args) => Flat<Result>
    : never;
};

const AS_MAP: Shape<unknown, unknown, ReadonlyMap<unknown, unknown>> = {
  split: (state) => state,
  join: (cells) => new Map(cells),
};

/** A type of cells whose state is a Map. The functions that its operations hand over may share nothing mutable. */
export function cellType<Value, Ops extends CellOperations<unknown, Value>>(
  definition: CellDefinition<unknown, Value, Ops & CellOperations<unknown, Value>>,
): ObjectType<ReadonlyMap<unknown, Value>, WholeOperations<ReadonlyMap<unknown, Value>, Ops>> {
  if (typeof definition !== 'object' || definition === null || !('initial' in definition)) {
    throw protocolError('cellType() takes { initial, operations }.');
  }
  const fields = ['initial', 'operations', 'events', 'onCrash', ...COMMON_FIELDS];
  rejectUnknownFields(definition, fields, 'field of a type of cells');
  return shapedCellType(definition as never, AS_MAP) as never;
}

/** The key and the value of each cell that has left its initial value. */
export function splitState({ shape }: Anatomy, state: Encoded, resolve: Resolve): [key: Encoded, value: Encoded][] {
  return Array.from(shape.split(decode(state, { resolve })), ([key, value]) => [encode(key), encode(value)]);
}

export function joinCells({ shape, initial }: Anatomy, cells: [Encoded, Encoded][], resolve: Resolve): Encoded {
  const changed = cells.filter(([, value]) => value !== initial);
  return encode(shape.join(changed.map(([key, value]) => [decode(key, { resolve }), decode(value, { resolve })])));
}

type Resolve = (name: string) => unknown;
