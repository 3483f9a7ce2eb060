/**
 * What exists before any process starts: the protocol's modules and all that its builder made. Processes may read
 * it and compare it by identity, so each object gets a number. Nobody may change it, so it is frozen or watched.
 */
import { inspect, types } from 'node:util';
import { ArrayDeclaration, Derived } from '../model/declaration.js';
import { protocolError } from '../model/errors.js';
import { Param } from '../model/params.js';
import { Protocol } from '../model/protocol.js';
import type { Source } from '../model/run.js';
import { SharedMemory, SharedObject } from '../model/shared.js';
import { declaredNames, lock } from '../model/value.js';
import { anatomyOf, privateFields, readSlot } from './anatomy.js';
import { PROTOCOL_GLOBALS } from './globals.js';
import { weakLocks } from './natives.js';
import type { Habits } from './program.js';
import { closures, frameOf, isTracked } from './runtime.js';

interface Watch {
  readonly what: string;
  readonly source?: Source;
  readonly read: () => readonly unknown[];
  readonly expected: readonly unknown[];
}

/** How the local states of an instance get their keys. */
export interface Keying {
  /**
   * Whether keys show which objects are copies. While they are only `watched`, a process for which that matters
   * throws. With neither, keys are good for following a run, and not for a proof.
   */
  readonly copies?: 'watched' | 'marked';
  /** Tells all histories apart. */
  readonly byHistory?: boolean;
}

/** The platform's own objects, which are not the protocol's to freeze. */
const PLATFORM = new Set<unknown>([
  globalThis,
  process.env,
  ...Object.values(PROTOCOL_GLOBALS),
  ...Object.values(Object.getOwnPropertyDescriptors(globalThis)).flatMap(({ value }) => [value, value?.prototype]),
]);

/** The checker's own objects, which the library holds. */
const KERNEL_CLASSES = [SharedMemory, SharedObject, Derived, ArrayDeclaration, Protocol, Param];

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null, showHidden: true, showProxy: true };

/** The state of a built-in object that freezing does not protect. */
function nativeState(value: object): number[] | undefined {
  if (ArrayBuffer.isView(value)) return [...new Uint8Array(value.buffer, value.byteOffset, value.byteLength)];
  if (types.isAnyArrayBuffer(value)) return [...new Uint8Array(value)];
  if (types.isRegExp(value)) return [value.lastIndex];
  return types.isDate(value) ? [value.getTime()] : undefined;
}

function fieldsOf(value: object): unknown[] {
  return Reflect.ownKeys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
}

function isClassPrototype(value: object): boolean {
  return Object.getOwnPropertyDescriptor(value, 'constructor')?.value?.prototype === value;
}

export const MERGING_OFF = 'merging is off';

export class Ambient {
  readonly copies: Keying['copies'];
  /** Whether it holds objects whose state can be neither frozen nor fully watched. */
  hasHiddenState: boolean;
  /** Why no local state has a key, if none has. */
  unmergeable: string | undefined;
  private readonly numbers = new Map<unknown, number>();
  private readonly watches: Watch[] = [];
  private readonly weak: WeakSet<object>[] = [];

  constructor(
    roots: readonly unknown[],
    private readonly habits: Habits,
    { copies, byHistory }: Keying = {},
  ) {
    this.copies = copies;
    this.hasHiddenState = habits.reachesOut === true;
    const reached = new Set(roots);
    for (let size = 0; size < reached.size; ) {
      for (const value of reached) {
        if (this.numbers.has(value)) continue;
        if (typeof value === 'symbol') this.numbers.set(value, this.numbers.size);
        if (Object(value) !== value || declaredNames.has(value as object)) continue;
        this.numbers.set(value, this.numbers.size);
        if (!PLATFORM.has(value)) for (const part of this.fix(value as object)) reached.add(part);
      }
      size = reached.size;
      // A WeakMap shows its values only to those who have the keys.
      for (const map of this.weak.filter(types.isWeakMap)) {
        for (const key of [...reached])
          if (map.has(key as object)) reached.add(WeakMap.prototype.get.call(map, key as object));
      }
    }
    // A process could keep state about its own objects in one.
    if (this.weak.length > 0) this.unmergeable = 'the protocol has a WeakMap or WeakSet';
    if (byHistory) this.unmergeable = MERGING_OFF;
  }

  numberOf(value: object | symbol): number | undefined {
    return this.numbers.get(value);
  }

  assertUnchanged(): void {
    for (const { what, source, read, expected } of this.watches) {
      if (read().every((value, index) => Object.is(value, expected[index]))) continue;
      throw protocolError(
        `${what} was changed while the protocol ran, but it is declared outside every process. ` +
          'Declare it inside process(), or share it through shared().',
        source,
      );
    }
  }

  private watch(what: string, source: Source | undefined, read: () => readonly unknown[]): void {
    this.watches.push({ what, source, read, expected: read() });
  }

  /** Stops or watches changes to one object, and gives what it refers to. */
  private fix(value: object): unknown[] {
    const { parts, scope, opaque, freezable } = anatomyOf(value);
    if (isTracked(value)) {
      this.hasHiddenState = true;
      this.watch('A generator', scope?.site.source, () => [frameOf(value)]);
    }
    if (opaque) return this.fixOpaque(value);
    if (privateFields(value).length > 0) this.watch('A private field', scope?.site.source, () => privateFields(value));
    const slots = scope?.site.slots.map((slot, k) => {
      if (slot.aliasable) this.watch(`The variable "${slot.name}"`, scope.site.source, () => [readSlot(scope, k)]);
      return readSlot(scope, k);
    });
    if (freezable) this.freeze(value);
    return [...parts, ...(slots ?? [])];
  }

  /** What inherits from a frozen object cannot be given a field of the same name, so a prototype is watched. */
  private freeze(value: object): void {
    const isPrototype = isClassPrototype(value);
    const isPlain = !Array.isArray(value) && !types.isMap(value) && !types.isSet(value);
    const fields = isPrototype
      ? Reflect.ownKeys(value).length - 1
      : this.habits.inherits && isPlain
        ? Object.keys(value).length
        : 0;
    if (fields > 0)
      this.watch(isPrototype ? 'A prototype' : 'An object', undefined, () => fieldsOf(Object.seal(value)));
    else if (isPrototype) Object.freeze(value);
    else lock(value);
  }

  private fixOpaque(value: object): unknown[] {
    const isProxy = types.isProxy(value);
    const what = isProxy ? 'A Proxy' : `A ${value.constructor?.name || 'native iterator'}`;
    if (typeof value === 'function' && !isProxy) this.hasHiddenState ||= value.name.startsWith('bound ');
    else if (nativeState(value)) this.watch(what, undefined, () => nativeState(value) ?? []);
    else if (types.isWeakMap(value) || types.isWeakSet(value)) {
      this.weak.push(value as WeakSet<object>);
      weakLocks.set(value, (key) => this.numbers.has(key) || declaredNames.has(key as object));
    } else if (!KERNEL_CLASSES.some((type) => value instanceof type)) {
      this.hasHiddenState = true;
      if (!isTracked(value)) this.watch(what, undefined, () => [inspect(value, WHOLE)]);
    }
    // An instance of a foreign class may still hold the protocol's own data in plain fields.
    const visible = typeof value === 'object' && !isProxy && !types.isTypedArray(value);
    return visible ? Object.values(value).filter((field) => closures.has(field)) : [];
  }
}
