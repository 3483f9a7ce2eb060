/** What instrumented code calls. It records what functions capture and where generators are suspended. */
import { types } from 'node:util';
import { Action, describeRequest } from '../model/action.js';
import { Overlay } from '../model/cells.js';
import { BivalentError, protocolError } from '../model/errors.js';
import { calls, countLoopPass, lifetime, refuse, refuseAfterwards, tick } from '../model/guard.js';
import { isRecordFactory, isSubstitute } from '../model/record-kinds.js';
import { createStamps } from '../model/stamps.js';
import { declaredNames, isImmutable, withAccessors } from '../model/value.js';
import { iterate, keysIn, viewsOf } from './cursors.js';
import { caseOf, isLooselySame, isSame, shortCut, unlessCopy } from './identity.js';
import type { Load, Setup } from './modules.js';
import { receiverFor, standInFor, withDistinctKeys } from './natives.js';
import type { Program, Site, Use } from './program.js';

/** Reads slot k when given k. Sets it when given -1 - k and a value. */
export type Accessor = (k: number, value?: unknown) => unknown;

/** The variables that a site lists, as one closure or one frame has them. */
export interface Scope {
  readonly id: number;
  readonly site: Site;
  readonly access: Accessor;
}

/** A generator's frame at a `yield`. */
export interface Frame extends Scope {
  /** What it delegates to, at a `yield*`. */
  readonly inner?: unknown;
}

/** The functions that the protocol's code has made. `member` tells apart those that share a scope. */
export const closures = createStamps<Scope & { readonly member?: string }>();

/** For each class and its prototype: reads the private fields that the class gives to an object. */
export const privateReaders = new WeakMap<object, (instance: object) => unknown[][]>();

/** Stands in a temporary for state that could not be copied there. */
export class Unseen {
  constructor(readonly reason: string) {}
}

const GENERATOR_FUNCTION = Object.getPrototypeOf(function* () {});
const NATIVE_GENERATOR = GENERATOR_FUNCTION.prototype;
const FRAME = Symbol('frame');

/** A generator of the protocol's. It has no frame before it starts, and `null` once it has ended. */
type Tracked = Generator & { [FRAME]?: Frame | null };

/** The frame that yielded last. When a generator's `next` returns, this is its own. */
let lastFrame: Frame | undefined;

/** The generators that a `finally` has kept from returning. What they will return is out of sight. */
export const toldToReturn = new WeakSet<object>();

function tracking(method: 'next' | 'return' | 'throw') {
  const native = NATIVE_GENERATOR[method];
  return function (this: Tracked, value: unknown) {
    this[FRAME] = null;
    const result = native.call(this, value);
    if (!result.done) this[FRAME] = lastFrame;
    if (!result.done && method === 'return') toldToReturn.add(this);
    return result;
  };
}

/** The prototype of the protocol's generators. Whoever drives one, it knows where it stands. */
export const TRACKED_GENERATOR: object = Object.create(NATIVE_GENERATOR, {
  next: { value: tracking('next') },
  return: { value: tracking('return') },
  throw: { value: tracking('throw') },
});

export function isTracked(value: unknown): value is Generator {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === TRACKED_GENERATOR;
}

export function frameOf(generator: Generator): Frame | null | undefined {
  return (generator as Tracked)[FRAME];
}

export function isUnstarted(value: unknown): value is Generator {
  return isTracked(value) && frameOf(value) === undefined;
}

export const UNSTARTED = 'This call of a generator does nothing without yield* before it.';

let onMade: ((generator: Generator) => void) | undefined;

/** The generators that may rightly go unused, each with the place that made it. */
export const spares = new WeakMap<object, Site>();

/** Reports each generator that `code` makes where no `yield*` is in sight, so that a forgotten one can be found. */
export function observeGenerators<T>(observer: (generator: Generator) => void, code: () => T): T {
  onMade = observer;
  try {
    return code();
  } finally {
    onMade = undefined;
  }
}

/** Stands between a `yield*` and what it delegates to, and is the frame of the generator that waits there. */
class Delegation implements Frame {
  readonly inner: unknown;
  private readonly iterator: Iterator<unknown, unknown, unknown>;

  constructor(
    readonly id: number,
    readonly site: Site,
    readonly access: Accessor,
    target: unknown,
  ) {
    if (typeof (target as Iterable<unknown>)?.[Symbol.iterator] !== 'function') {
      const found = typeof target === 'function' ? 'a function that was not called' : String(target);
      throw protocolError(`yield* needs a call, such as r.read() or helper(), not ${found}.`, site.source);
    }
    const direct = target instanceof Action || isTracked(target);
    this.iterator = direct ? target[Symbol.iterator]() : iterate(target as Iterable<unknown>);
    this.inner = direct ? target : this.iterator;
  }

  [Symbol.iterator]() {
    return this;
  }

  next(value: unknown) {
    return this.leave(this.iterator.next(value));
  }

  return(value: unknown) {
    return this.leave(this.iterator.return?.(value) ?? { done: true, value });
  }

  throw(error: unknown) {
    if (!this.iterator.throw) throw error;
    return this.leave(this.iterator.throw(error));
  }

  private leave<T>(result: T): T {
    lastFrame = this;
    return result;
  }
}

function track(fn: object): void {
  if (Object.getPrototypeOf(fn) === GENERATOR_FUNCTION) (fn as { prototype: object }).prototype = TRACKED_GENERATOR;
}

function registerMember(member: unknown, scope: Scope, name: string): void {
  if (typeof member !== 'function' || closures.has(member)) return;
  closures.set(member, { ...scope, member: name });
  track(member);
}

function registerMembers(
  owner: object,
  scope: Scope,
  prefix: string,
  kinds: readonly ('value' | 'get' | 'set')[],
): void {
  for (const [index, key] of Reflect.ownKeys(owner).entries()) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor;
    for (const kind of kinds) registerMember(descriptor[kind], scope, `${prefix}${kind}${index}`);
  }
}

/** The method that a call has looked up, without running any code. A built-in one is fixed by the object's kind. */
function methodOf(object: object, key: PropertyKey): unknown {
  for (let owner = object; owner != null && !declaredNames.has(owner); owner = Object.getPrototypeOf(owner)) {
    const found = types.isProxy(owner) ? {} : Object.getOwnPropertyDescriptor(owner, key);
    if (!found) continue;
    if (!('value' in found)) return new Unseen('a step follows a method that a getter gave');
    return owner === object || closures.has(found.value) ? found.value : undefined;
  }
  return undefined;
}

const REFUSED_WRITE = /read.only property|not extensible|Cannot delete/;

/** A site that makes more functions than this before the start makes them in a loop, for use on the spot. */
const NOTED_CLOSURES = 32;

/** Whether the last link of an optional chain found nothing. */
let chainEnded = false;

export function createRuntime({ sites, habits }: Program, load: Load, setup: Setup) {
  const scope = (id: number, access: Accessor): Scope => ({ id, site: sites[id], access });
  const made = new Uint8Array(sites.length);
  const note = (id: number, holder: object) => {
    if (!setup.over && made[id] < NOTED_CLOSURES) made[id] += Math.sign(setup.closures.push(holder));
  };
  const closure = <F extends object>(id: number, access: Accessor, fn: F): F => {
    if (!lifetime.lasting) return fn;
    closures.set(fn, scope(id, access));
    note(id, fn);
    return fn;
  };
  const suspect = habits.listsFields || habits.reachesOut ? 1 : 0;
  return {
    load,
    enter(): void {
      tick();
      calls.all++;
      calls.suspect += suspect;
    },
    /** Called before what only the top level and the builder may do. */
    beforeStart(what: string): void {
      if (setup.over) refuse(protocolError(`A running protocol cannot ${what}.`));
    },
    /** The same for an async function, which must return at once. What it threw would be an unhandled rejection. */
    isTooLate(what: string): boolean {
      if (setup.over) refuseAfterwards(protocolError(`A running protocol cannot ${what}.`));
      return setup.over;
    },
    countLoopPass,
    iterate,
    keysIn,
    viewsOf,
    closure,
    generator(id: number, access: Accessor, fn: object): object {
      track(fn);
      return closure(id, access, fn);
    },
    /** Sees an object literal whose getters, setters or `methods` could not be registered one by one. */
    accessors(id: number, access: Accessor, methods: readonly string[], literal: Record<string, unknown>): object {
      // A method that uses super cannot be told from a foreign function, so its literal stands in for it.
      if (sites[id].opaque) closure(id, access, literal);
      if (sites[id].hasAccessors) withAccessors.set(literal, true);
      registerMembers(literal, scope(id, access), '', ['get', 'set']);
      for (const name of methods) registerMember(literal[name], scope(id, access), JSON.stringify(name));
      return literal;
    },
    /** Gives the functions under computed keys the names that the language would. */
    named(literal: object): object {
      for (const key of Reflect.ownKeys(literal)) {
        const { value } = Object.getOwnPropertyDescriptor(literal, key) as PropertyDescriptor;
        if (!closures.get(value)?.site.namedByKey || value.name !== '') continue;
        Object.defineProperty(value, 'name', { value: { [key]() {} }[key as string].name });
      }
      return literal;
    },
    privateMethods(id: number, access: Accessor, prefix: string, methods: readonly object[]): void {
      for (const [k, method] of methods.entries()) registerMember(method, scope(id, access), `${prefix}${k}`);
    },
    members(id: number, access: Accessor, type: { prototype: object }, read: (instance: object) => unknown[][]): void {
      closure(id, access, type);
      if (sites[id].privates?.length) privateReaders.set(type, read).set(type.prototype, read);
      registerMembers(type, scope(id, access), 'static', ['value', 'get', 'set']);
      registerMembers(type.prototype, scope(id, access), '', ['value', 'get', 'set']);
    },
    delegate: (id: number, access: Accessor, target: unknown) => new Delegation(id, sites[id], access, target),
    suspend(id: number, access: Accessor, value?: unknown): unknown {
      lastFrame = scope(id, access);
      return value;
    },
    methodOf,
    isSame,
    isLooselySame,
    caseOf,
    unlessCopy,
    shortCut,
    standInFor,
    receiverFor,
    withDistinctKeys,
    /** These two keep the short circuit of `a?.b.has(x)`, whose receiver is taken out of the chain. */
    link(value: unknown): unknown {
      chainEnded = value == null;
      return value;
    },
    linked: (value: unknown) => (value == null && !chainEnded ? Object.create(null) : receiverFor(value)),
    instanceOf(value: unknown, type: never): boolean {
      if (isImmutable(value) && isRecordFactory(type) && isSubstitute((value as object).constructor)) {
        refuse(protocolError('This copy of a Record has lost its kind. Call Record() at the top of the file.'));
      }
      return value instanceof type;
    },
    propertyKey: (key: PropertyKey) => (Object(key) === key ? Reflect.ownKeys({ [key]: 0 })[0] : key),
    /** Sees each error before a `catch` or `finally` does. Refusals must not turn into behaviour of the protocol. */
    rethrow(error: unknown): never {
      if (error instanceof BivalentError || (error instanceof TypeError && REFUSED_WRITE.test(error.message)))
        refuse(error);
      throw error;
    },
    /** Sees the result of each call that is a statement of its own. */
    discard(result: unknown): void {
      if (result instanceof Action) {
        throw protocolError(`${describeRequest(result.request)} does nothing without yield* before it.`);
      }
      if (isUnstarted(result)) throw protocolError(UNSTARTED);
      if (result instanceof Overlay) {
        throw protocolError('set() and update() give new cells, and these are dropped. Return them as the state.');
      }
    },
    /** Sees the result of other calls. A generator of data may well go unused, and looks like one of steps. */
    made(result: unknown, id: number, use: Use): unknown {
      if (!isUnstarted(result)) return result;
      if (habits.yieldsData || use === 'unknown') spares.set(result, sites[id]);
      else if (use === 'data') throw protocolError(UNSTARTED);
      onMade?.(result);
      return result;
    },
  };
}
