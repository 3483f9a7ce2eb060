/** Stand-ins for the globals through which a protocol could differ from run to run, or share state unseen. */
import { AssertionError } from 'node:assert';
import { Console } from 'node:console';
import { format } from 'node:util';
import { protocolError } from '../model/errors.js';
import { assertWeakKey, ingredients } from './natives.js';

function refuse(what: string, advice: string): () => never {
  return () => {
    throw protocolError(`A protocol must be deterministic, so it cannot use ${what}. ${advice}`);
  };
}

const COIN = 'Use yield* choose([...]) to explore every outcome.';
const CLOCK = 'Model time as a shared object.';

const members = (value: object) =>
  Object.fromEntries(Reflect.ownKeys(value).map((key) => [key, Reflect.get(value, key)]));

/** Its first keys cannot be listed afterwards, so they are looked at on their way in. */
function weak(kind: WeakMapConstructor | WeakSetConstructor, keyOf: (item: unknown) => unknown): object {
  return new Proxy(kind, {
    construct(_, [given], subclass) {
      const items = [...(given ?? [])];
      for (const item of items) assertWeakKey(keyOf(item));
      return Reflect.construct(kind, [items], subclass);
    },
  });
}

const STAND_INS: Record<string, unknown> = {
  Math: Object.freeze({ ...members(Math), random: refuse('Math.random', COIN) }),
  Date: new Proxy(Date, {
    apply: refuse('the clock (Date)', CLOCK),
    construct: (date, args) =>
      args.length === 0 ? refuse('the clock (Date)', CLOCK)() : Reflect.construct(date, args),
    get: (date, key) => (key === 'now' ? refuse('the clock (Date.now)', CLOCK) : Reflect.get(date, key)),
  }),
  Proxy: new Proxy(Proxy, {
    construct(_, [target, handler]) {
      const proxy = new Proxy(target, handler);
      ingredients.set(proxy, [target, handler]);
      return proxy;
    },
  }),
  WeakMap: weak(WeakMap, (entry) => Object(entry)[0]),
  WeakSet: weak(WeakSet, (key) => key),
  performance: Object.freeze({ now: refuse('the clock (performance.now)', CLOCK) }),
  crypto: Object.freeze({ getRandomValues: refuse('crypto', COIN), randomUUID: refuse('crypto', COIN) }),
};

function refuseGlobalWrite(_: object, key: string | symbol): never {
  throw protocolError(
    `A protocol cannot set the global "${String(key)}". Processes share only what shared() declares.`,
  );
}

const GLOBAL_OBJECT = new Proxy(
  {},
  {
    get: (_, key: string) => (Object.hasOwn(STAND_INS, key) ? STAND_INS[key] : Reflect.get(globalThis, key)),
    has: (_, key) => key in globalThis,
    set: refuseGlobalWrite,
    defineProperty: refuseGlobalWrite,
  },
);

/** The platform's own would only print, and let the check pass. */
function assert(holds: unknown, ...message: unknown[]): void {
  if (!holds) throw new AssertionError({ message: format(...message) || 'console.assert' });
}

export const PROTOCOL_GLOBALS: Readonly<Record<string, unknown>> = {
  // Standard output is for results.
  console: Object.assign(new Console({ stdout: process.stderr, colorMode: false }), { assert }),
  ...STAND_INS,
  globalThis: GLOBAL_OBJECT,
  global: GLOBAL_OBJECT,
};
