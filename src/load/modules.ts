/** The modules that a bundle leaves out, as one evaluation of it sees them. */
import Immutable from 'immutable';
import * as kernel from '../kernel.js';
import { protocolError, unknownName } from '../model/errors.js';
import { addKind, addLateKind, type RecordFactory, type RecordKinds } from '../model/record-kinds.js';
import { declaredNames, encode, negativeZeros } from '../model/value.js';
import { require } from '../package.js';
import { standInFor, withDistinctKeys } from './natives.js';
import { KERNEL } from './program.js';

/** What an evaluation notes about itself until its processes start. */
export interface Setup {
  over: boolean;
  readonly recordKinds: RecordKinds;
  /** Functions that it has made. Some are held only by built-in types, through which nothing can be followed. */
  readonly closures: object[];
  /** How often a -0 had been encoded when it began. */
  readonly negativeZeros: number;
}

export function newSetup(): Setup {
  return { over: false, recordKinds: new Map(), closures: [], negativeZeros: negativeZeros.encoded };
}

/** A constructor that shows `onMade` all that it makes. */
function observed<Made>(name: string, make: object, onMade: (made: Made) => void): object {
  const seen = (made: Made) => {
    onMade(made);
    return made as object;
  };
  const proxy = new Proxy(make as () => Made, {
    apply: (target, receiver, args) => seen(Reflect.apply(target, receiver, args)),
    construct: (target, args, type) => seen(Reflect.construct(target, args, type)),
  });
  declaredNames.set(proxy, `[immutable.${name}]`);
  return proxy;
}

function defaultsOf(factory: RecordFactory): string | undefined {
  try {
    return encode(factory().toObject());
  } catch {
    return undefined;
  }
}

function immutableFor(setup: Setup): object {
  const Record = observed('Record', Immutable.Record, (factory: RecordFactory) => {
    const defaults = setup.over ? undefined : defaultsOf(factory);
    if (defaults === undefined) addLateKind(factory);
    else addKind(setup.recordKinds, defaults, factory);
  });
  const keyed = (['Set', 'OrderedSet', 'Map', 'OrderedMap'] as const).map((kind) => [
    kind,
    observed(kind, Immutable[kind], withDistinctKeys),
  ]);
  return Object.freeze({ ...Immutable, ...Object.fromEntries(keyed), Record, is: standInFor(Immutable.is) });
}

export type Load = (specifier: string, name?: string) => unknown;

export function loaderFor(setup: Setup): Load {
  let immutable: object | undefined;
  return (specifier, name) => {
    if (specifier === 'immutable') immutable ??= immutableFor(setup);
    const module = specifier === KERNEL ? kernel : specifier === 'immutable' ? immutable : require(specifier);
    if (name === undefined || (name === 'default' && module !== kernel)) {
      // A whole module is a constant, and not the protocol's to freeze.
      declaredNames.set(module, `[module ${specifier}]`);
      return module;
    }
    if (!(name in module)) throw protocolError(unknownName(`import from '${specifier}':`, name, Object.keys(module)));
    return standInFor(module[name]);
  };
}
