/** The shared objects of an instance, and the handles that processes call them through. */
import { Action, type Spawning } from './action.js';
import { type Anatomy, cellsOf } from './cells.js';
import { ArrayDeclaration, Derived, MAX_OBJECTS, type Shared } from './declaration.js';
import { isMisspelt, protocolError, unknownName } from './errors.js';
import type { Facade } from './facade.js';
import { noteMiss, withLifetime } from './guard.js';
import { isObjectType, type ObjectType, type OperationContext, objectType } from './object-type.js';
import type { BranchingProperty, StateProperty } from './property.js';
import type { Access } from './run.js';
import { Caller, declaredNames, type Encoded, encode } from './value.js';

/** An operation with its arguments, on one object. */
export interface Call {
  readonly object: SharedObject;
  readonly operation: string;
  readonly args: Encoded;
  /** For traces: what it has to do with a store buffer. */
  readonly buffering?: Pick<Access, 'buffered' | 'landsFrom'>;
}

/** An implementation whose `serve` starts a task, and is no call for its monitors. */
export interface Server {
  readonly object: string;
  /** Set if every process starts that task by itself. */
  readonly autostart?: () => Spawning;
}

/** Turns a type into one that behaves differently, as a fault mode does. */
export interface Wrapper {
  wrap(type: ObjectType): ObjectType;
  /** The wrapped type's state within a state of the new type, or nothing if the object has lost it. */
  open(state: unknown): readonly [] | readonly [unknown];
  /** What invariants and traces see of an object that has lost its state. */
  readonly lost?: unknown;
  /** Why properties may not read that state, if they may not. Completes "reads the state of X, ...". */
  readonly unreadable?: string;
}

/**
 * A `hidden` object is bookkeeping, which traces leave out. So is a `budget`, which only counts, and blocks for good
 * once it is spent. A `history` hears of the calls of a derived object.
 */
type Visibility = 'visible' | 'hidden' | 'budget' | 'history';

export class SharedObject {
  #type?: ObjectType;
  #initial?: Encoded;
  #cells?: Anatomy | null;
  readonly resolve: (name: string) => unknown;
  readonly hidden: boolean;
  readonly isHistory: boolean;
  readonly isBudget: boolean;

  constructor(
    readonly name: string,
    readonly declaredType: ObjectType,
    readonly memory: SharedMemory,
    visibility: Visibility,
  ) {
    memory.byName.set(name, this);
    this.resolve = memory.resolve;
    this.hidden = visibility !== 'visible';
    this.isHistory = visibility === 'history';
    this.isBudget = visibility === 'budget';
  }

  get type(): ObjectType {
    this.#type ??= this.memory.wrappersOf(this).reduce((type, wrapper) => wrapper.wrap(type), this.declaredType);
    return this.#type;
  }

  get initial(): Encoded {
    this.#initial ??= encode(this.type.initial);
    return this.#initial;
  }

  /** Set if it is made of cells. A fault mode makes one piece of it. */
  get cells(): Anatomy | undefined {
    if (this.#cells === undefined) this.#cells = cellsOf(this.type) ?? null;
    return this.#cells ?? undefined;
  }

  /** Every state that it may start in. */
  get initialStates(): Encoded[] {
    return [...new Set([this.initial, ...(this.type.initialStates ?? []).map((state) => encode(state))])];
  }

  /** Whether a fault that names it, or something that holds it, falls on it. */
  get canFail(): boolean {
    return !this.hidden && !this.declaredType.reliable && !this.declaredType.ghost;
  }

  /** The state of the declared type inside a state of `type`. */
  view(state: unknown): unknown {
    let inner = state;
    for (const { open, lost } of this.memory.wrappersOf(this).reverse()) {
      const opened = open(inner);
      if (opened.length === 0) return lost;
      [inner] = opened;
    }
    return inner;
  }
}

/** Whether `name` is `outer`, or lies in the array, record or implementation of that name. */
export function isWithin(name: string, outer: string): boolean {
  return name === outer || name.startsWith(`${outer}[`) || name.startsWith(`${outer}.`);
}

const objectsByHandle = new WeakMap<object, SharedObject>();

export function objectOf(handle: unknown): SharedObject | undefined {
  return objectsByHandle.get(handle as object);
}

const NAME = /^[^.[\]#]+$/;
const INDEX = /^(0|[1-9]\d*)$/;
/** Ends the name of the object that stands behind a derived one. */
export const HISTORY = '#history';

/** Names the budget that a restart spends. */
export const RESTARTS = 'restarts';

/** An empty handle. A name that it lacks is noted, so that a call of it can be explained. */
function withHints(name: string, operations: readonly string[]): object {
  const get = (target: object, key: string | symbol, receiver: object) => {
    if (isMisspelt(key, target)) noteMiss(() => unknownName(`operation of ${name}:`, key, operations));
    return Reflect.get(target, key, receiver);
  };
  return Object.create(new Proxy({}, { get }));
}

const ALARM = objectType({ initial: false, operations: { raise: () => ({ state: true }) } });

/** The shared objects of one instance of a protocol. */
export class SharedMemory {
  /** The visible objects that exist so far. Unbounded arrays add to it as they are indexed. */
  readonly objects: SharedObject[] = [];
  /** All that exist so far, hidden ones too. */
  readonly byName = new Map<string, SharedObject>();
  readonly unboundedArrays: string[] = [];
  readonly servers: Server[] = [];
  /** The code and data that the objects run on: their types and operations, and what makes more of them. */
  readonly definitions = new Set<unknown>();
  /** The properties that monitors decide. */
  readonly monitored: (StateProperty | BranchingProperty)[] = [];
  /** Set once the spec is known, if it has a heap or store buffers. */
  facade: Facade | undefined;
  /** The `this` of an operation that a process calls. Set once the spec is known. */
  contextOf: (process: number) => OperationContext = (process) => ({ caller: Caller.of(process), processes: [] });
  /** Whether only invariants and "sometimes" are checked, so that what matters only to liveness may be left out. */
  safetyOnly = false;
  /** Whether chances count. If not, a flip is a choice like any other. */
  weighs = false;
  private readonly named = new Map<string, object>();
  private readonly families = new Map<string, (number: number) => object>();
  private readonly uses = new Map<string, number>();
  private readonly alarms = new Map<string, Call>();
  private readonly wrappers: { names: readonly string[]; wrapper: Wrapper }[] = [];
  private onLateDefinition: ((definition: object) => void) | undefined;

  constructor(
    /** Whether a property's monitors should run. */
    private readonly isChecked: (property: string) => boolean = () => true,
    /** The branching property that this instance is for, if any. */
    readonly playing?: string,
  ) {}

  readonly shared: Shared = (declarations) => {
    if (this.sealed) throw protocolError('shared() cannot be called once the processes run. Use unboundedArray().');
    for (const name of Object.keys(declarations)) {
      if (this.named.has(name)) throw protocolError(`Two shared objects are named "${name}".`);
    }
    return this.createRecord('', declarations, false) as never;
  };

  /** The handle, array or record with this name, such as `cells[2].next`. */
  readonly resolve = (name: string): unknown => {
    // Another thread may have been the first to index an unbounded array or a heap on the way to it.
    for (const { index, 1: mark, 2: element } of this.named.has(name) ? [] : name.matchAll(/\[(#?)(\d+)\]/g)) {
      if (mark) this.families.get(name.slice(0, index))?.(Number(element));
      else Reflect.get(this.named.get(name.slice(0, index)) ?? {}, element);
    }
    return this.named.get(name);
  };

  /** The base object with this name. */
  objectNamed(name: string): SharedObject {
    this.resolve(name);
    return this.byName.get(name) as SharedObject;
  }

  /** Whether an object only records that a property is broken. */
  isAlarm(object: SharedObject): boolean {
    return object.declaredType === ALARM;
  }

  get sealed(): boolean {
    return this.onLateDefinition !== undefined;
  }

  /** Ends the declarations. Objects in unbounded arrays bring code later, which goes to `onLateDefinition`. */
  seal(onLateDefinition: (definition: object) => void = () => {}): void {
    this.onLateDefinition = onLateDefinition;
  }

  /** Adds an object that no process can name. */
  addHidden(name: string, type: ObjectType, visibility: 'hidden' | 'budget' = 'hidden'): SharedObject {
    if (!this.sealed) this.definitions.add(type);
    return new SharedObject(this.unique(name), type, this, visibility);
  }

  /** The call by which a monitor says that `property` is broken, unless that is not being checked. */
  alarmFor(property: string, when?: string): Call | undefined {
    if (!this.alarms.has(property)) {
      if (this.sealed)
        throw protocolError(`Property "${property}" is first met in an unbounded array, too late to check.`);
      const object = this.addHidden(`[${property}]`, ALARM);
      const handle = this.handleOf(object);
      this.alarms.set(property, { object, operation: 'raise', args: encode([]) });
      this.monitored.push({
        kind: 'invariant',
        name: property,
        symmetric: true,
        lasting: true,
        inputBlind: true,
        when,
        predicate: ({ state }) => !state(handle as never),
      });
    }
    return this.isChecked(property) ? this.alarms.get(property) : undefined;
  }

  /** Wraps the type of every object that can fail, and is within one of `names`. */
  wrap(names: readonly string[], wrapper: Wrapper): void {
    this.wrappers.push({ names, wrapper });
  }

  serverWithin(name: string): Server | undefined {
    return this.servers.find(({ object }) => isWithin(object, name));
  }

  wrappersOf(object: SharedObject): Wrapper[] {
    const applies = (names: readonly string[]) => object.canFail && names.some((name) => isWithin(object.name, name));
    return this.wrappers.filter(({ names }) => applies(names)).map(({ wrapper }) => wrapper);
  }

  /** A search knows an object by its name, and wrappers around one object may each ask for the same. */
  private unique(name: string): string {
    const count = (this.uses.get(name) ?? 0) + 1;
    this.uses.set(name, count);
    return count === 1 ? name : `${name} ${count}`;
  }

  private create(name: string, declaration: unknown, onDemand: boolean): object {
    const created = this.build(name, declaration, onDemand);
    this.named.set(name, created);
    // Which of these exist differs from thread to thread, so local states must know them by name.
    if (onDemand && !declaredNames.has(created)) this.name(name, created);
    return created;
  }

  private name<T extends object>(name: string, value: T): T {
    declaredNames.set(Object.freeze(value), name);
    this.named.set(name, value);
    return value;
  }

  private build(name: string, declaration: unknown, onDemand: boolean): object {
    if (isObjectType(declaration)) return this.createObject(name, declaration, onDemand);
    if (declaration instanceof Derived) return this.createDerived(name, declaration, onDemand);
    if (declaration instanceof ArrayDeclaration) {
      const { length, element } = declaration;
      if (length === Number.POSITIVE_INFINITY) return this.createUnbounded(name, element);
      return Array.from({ length }, (_, index) => this.create(`${name}[${index}]`, element(index), onDemand));
    }
    if (typeof declaration === 'object' && declaration?.constructor === Object) {
      return this.createRecord(`${name}.`, declaration, onDemand);
    }
    const advice = typeof declaration === 'function' ? 'Call it, as in register(0).' : 'Try register(value).';
    throw protocolError(`"${name}" in shared() is not an object type, an array() or a record of those. ${advice}`);
  }

  private createRecord(prefix: string, declarations: object, onDemand: boolean): object {
    return Object.fromEntries(
      Object.entries(declarations).map(([field, declaration]) => {
        if (!NAME.test(field)) throw protocolError(`The name "${field}" in shared() may not hold ., [, ] or #.`);
        return [field, this.create(prefix + field, declaration, onDemand)];
      }),
    );
  }

  private createUnbounded(name: string, element: (index: number) => unknown): object {
    if (!this.sealed) this.definitions.add(element);
    this.unboundedArrays.push(name);
    const get = (_: object, key: string | symbol) => {
      if (typeof key === 'symbol' || !INDEX.test(key)) {
        throw protocolError(`${name} is unbounded, so it can only be indexed from 0. It has no "${String(key)}".`);
      }
      const create = () => this.create(`${name}[${key}]`, element(Number(key)), true);
      return this.named.get(`${name}[${key}]`) ?? withLifetime('lasting', create);
    };
    return this.name(name, new Proxy(Object.freeze({}), { get }));
  }

  private createDerived(name: string, { build }: Derived<object>, onDemand: boolean): object {
    const operations = build(name, {
      memory: this,
      declare: (base) => this.name(`${name}#base`, this.createRecord(`${name}.`, base, onDemand)),
      wrap: (inner) => this.build(name, inner, onDemand),
      history: () => {
        const own = this.unique(name + HISTORY);
        // Of several around one object, traces show the outermost.
        return (type) =>
          this.handleOf(new SharedObject(own, type, this, own === name + HISTORY ? 'history' : 'hidden'));
      },
      constant: (field, value) => this.name(`${name}#${field}`, value),
      family: (record) => {
        const member = (number: number) => {
          const own = `${name}[#${number}]`;
          return this.named.get(own) ?? withLifetime('lasting', () => this.create(own, record, true));
        };
        this.families.set(name, member);
        return member;
      },
    });
    if (this.onLateDefinition) this.onLateDefinition(operations);
    else this.definitions.add(operations);
    return this.name(name, Object.assign(withHints(name, Object.keys(operations)), operations));
  }

  private createObject(name: string, type: ObjectType, onDemand: boolean): object {
    if (this.objects.length === MAX_OBJECTS) {
      throw protocolError(`A protocol can have at most ${MAX_OBJECTS} shared objects, and ${name} is one more.`);
    }
    if (onDemand && (type.events || type.onCrash || type.stabilize)) {
      throw protocolError(`${name} takes steps by itself or observes crashes, so it cannot be in an unbounded array.`);
    }
    if (onDemand && type.initialStates) {
      throw protocolError(`${name} has several initial states, so it cannot be in an unbounded array.`);
    }
    const object = new SharedObject(name, type, this, 'visible');
    this.objects.push(object);
    if (!this.definitions.has(type)) this.onLateDefinition?.(type);
    this.definitions.add(type);
    return this.handleOf(object);
  }

  private handleOf(object: SharedObject) {
    const operations = Object.keys(object.declaredType.operations);
    const handle = withHints(object.name, operations) as Record<string, (...args: unknown[]) => Action<unknown>>;
    const timing = object.declaredType.ghost ? 'closing' : 'step';
    for (const operation of operations) {
      handle[operation] = (...args) => new Action({ kind: 'call', object, operation, args, timing });
      declaredNames.set(handle[operation], `${object.name}.${operation}`);
    }
    objectsByHandle.set(handle, object);
    return this.name(object.name, handle);
  }
}
