/** A protocol's params: their declarations, and reading the values that a caller gives. */
import { protocolError, rejectUnknownFields, unknownName, usageError } from './errors.js';
import { guarded } from './guard.js';
import type { Json } from './run.js';

export type ParamValue = number | boolean | string | readonly (number | string)[];

/** A value, or a function of the params declared before this one. */
// biome-ignore lint/suspicious/noExplicitAny: the type of the params is still being inferred here
export type Computed<T> = T | ((earlier: Record<string, any>) => T);

type Earlier = Record<string, ParamValue>;

function compute<T>(value: Computed<T>, earlier: Earlier): T {
  return typeof value === 'function' ? (value as (earlier: Earlier) => T)(earlier) : value;
}

/** A param's type without its range, as plain JSON. */
export type ParamType = 'number' | 'boolean' | 'text' | { list: ParamType } | { oneOf: readonly (number | string)[] };

/** A param's type, with what it accepts. */
interface Domain<T> {
  readonly type: ParamType;
  /** Completes "n must be ...". */
  readonly expected: string;
  /** Takes a value of the type or its text. Gives `undefined` for anything else. */
  read(given: unknown): T | undefined;
}

/** A declared param, as made by {@link param}. */
export class Param<T> {
  constructor(
    readonly fallback: Computed<T>,
    readonly domain: (earlier: Earlier) => Domain<T>,
    readonly description?: string,
  ) {}
}

const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^(\+?inf(inity)?|∞)$/i;

function numbers(whole: boolean, min = Number.NEGATIVE_INFINITY, max?: number): Domain<number> {
  const endless = max === Number.POSITIVE_INFINITY;
  const lower = Number.isFinite(min) ? ` from ${min}` : '';
  const upper = endless ? ', or inf' : max === undefined ? '' : ` up to ${max}`;
  return {
    type: 'number',
    expected: `${whole ? 'a whole number' : 'a number'}${lower}${upper}`,
    read(given) {
      if (endless && INFINITY.test(String(given).trim())) return max;
      const value = typeof given === 'string' && NUMERAL.test(given.trim()) ? Number(given) : given;
      if (typeof value !== 'number' || !(whole ? Number.isSafeInteger(value) : Number.isFinite(value)))
        return undefined;
      return value >= min && value <= (max ?? value) ? value : undefined;
    },
  };
}

function choices<T extends number | string>(options: readonly T[]): Domain<T> {
  const named = (text: string) => options.find((option) => String(option) === text);
  return {
    type: { oneOf: options },
    expected: `one of ${options.join(', ')}`,
    read: (given) => (typeof given === 'object' ? undefined : (named(String(given)) ?? named(String(given).trim()))),
  };
}

const BOOLEANS: Domain<boolean> = {
  type: 'boolean',
  expected: 'one of true, false',
  read(given) {
    const text = typeof given === 'object' ? '' : String(given).trim().toLowerCase();
    return text === 'true' || text === 'false' ? text === 'true' : undefined;
  },
};

const TEXTS: Domain<string> = {
  type: 'text',
  expected: 'a text',
  read: (given) => (typeof given === 'string' || typeof given === 'number' ? String(given) : undefined),
};

/** Takes `a,b`, `a, b`, `a,b,`, `[a, b]` and `["a", "b"]` alike. */
function itemsOf(text: string): unknown[] {
  const bracketed = /^\s*\[([^[\]]*)\]\s*$/.exec(text)?.[1];
  const inner = (bracketed ?? text).trim().replace(/,$/, '');
  if (inner === '') return [];
  if (bracketed === undefined) return inner.split(',').map((item) => item.trim());
  try {
    return JSON.parse(`[${inner}]`);
  } catch {
    return inner.split(',').map((item) => item.trim().replace(/^(['"])(.*)\1$/, '$2'));
  }
}

function lists<T>(item: Domain<T>): Domain<T[]> {
  return {
    type: { list: item.type },
    expected: `a list with commas, each ${item.expected}`,
    read(given) {
      const read = (Array.isArray(given) ? given : itemsOf(String(given))).map((one) => item.read(one));
      return read.includes(undefined) ? undefined : (read as T[]);
    },
  };
}

function widestDomain(type: ParamType): Domain<unknown> {
  if (type === 'number') return numbers(false, undefined, Number.POSITIVE_INFINITY);
  if (typeof type === 'string') return type === 'boolean' ? BOOLEANS : TEXTS;
  if ('list' in type) return lists(widestDomain(type.list));
  const listed = choices(type.oneOf);
  return { ...listed, read: (given) => listed.read(given) ?? given };
}

function read<T>(name: string, domain: Domain<T>, given: unknown): T {
  const value = domain.read(given);
  if (value === undefined) throw usageError(`Param "${name}" must be ${domain.expected}, not "${String(given)}".`);
  return value;
}

/** The value that a protocol would get, whether or not it is in range. */
export function readAs(name: string, type: ParamType, given: unknown): unknown {
  return read(name, widestDomain(type), given);
}

function domainOf(name: string, value: unknown): Domain<ParamValue> {
  if (typeof value === 'number') {
    return Number.isFinite(value) ? numbers(Number.isInteger(value)) : numbers(true, undefined, value);
  }
  if (typeof value === 'boolean') return BOOLEANS;
  if (typeof value === 'string') return TEXTS;
  if (Array.isArray(value)) return typeof value[0] === 'string' ? lists(TEXTS) : lists(numbers(false));
  throw protocolError(`The default of param "${name}" must be a number, a boolean, a string or a list.`);
}

interface Described {
  description?: string;
}

interface Range extends Described {
  min?: Computed<number>;
  /** With `Infinity`, the param also accepts `inf`. */
  max?: Computed<number>;
}

function describedBy(options: Described, ...fields: string[]): string | undefined {
  rejectUnknownFields(options, ['description', ...fields], 'option of a param');
  return options.description;
}

function numeric(whole: boolean) {
  return (fallback: Computed<number>, options: Range = {}): Param<number> => {
    const max = options.max ?? (fallback === Number.POSITIVE_INFINITY ? fallback : undefined);
    const domain = (earlier: Earlier) => numbers(whole, compute(options.min, earlier), compute(max, earlier));
    return new Param(fallback, domain, describedBy(options, 'min', 'max'));
  };
}

/** Declares params that have a description, a range or a set of choices. */
export const param = {
  integer: numeric(true),
  number: numeric(false),
  boolean: (fallback: Computed<boolean>, options: Described = {}): Param<boolean> =>
    new Param(fallback, () => BOOLEANS, describedBy(options)),
  text: (fallback: Computed<string>, options: Described = {}): Param<string> =>
    new Param(fallback, () => TEXTS, describedBy(options)),
  /** Whole numbers, written `0,1,1` on the command line. */
  integers: (fallback: Computed<readonly number[]>, options: Described = {}): Param<readonly number[]> =>
    new Param(fallback, () => lists(numbers(true)), describedBy(options)),
  /** The first choice is the default. */
  oneOf: <const T extends string | number>(options: readonly T[], described: Described = {}): Param<T> =>
    new Param(options[0], () => choices(options), describedBy(described)),
};

export type ParamDefaults = Record<string, Computed<ParamValue> | Param<ParamValue>>;

type ValueOf<Default> =
  Default extends Param<infer T>
    ? T
    : Default extends (earlier: never) => infer T
      ? ValueOf<T>
      : Default extends boolean
        ? boolean
        : Default extends number
          ? number
          : Default extends string
            ? string
            : Default;

export type Params<Defaults> = { [Name in keyof Defaults]: ValueOf<Defaults[Name]> };

/** A param of one instance. */
export interface ResolvedParam {
  readonly name: string;
  readonly value: ParamValue;
  readonly expected: string;
  readonly description?: string;
}

function declarationOf(name: string, declared: ParamDefaults[string], earlier: Earlier) {
  const fallback = compute(declared instanceof Param ? declared.fallback : declared, earlier);
  return { fallback, domain: declared instanceof Param ? declared.domain(earlier) : domainOf(name, fallback) };
}

/** The type of each param, or `null` where its declaration fails on the defaults before it. */
export function paramTypes(defaults: ParamDefaults): Record<string, ParamType | null> {
  const earlier: Earlier = {};
  const typeOf = (name: string) => {
    try {
      const { fallback, domain } = guarded(`Param "${name}"`, () => declarationOf(name, defaults[name], earlier));
      earlier[name] = fallback;
      return domain.type;
    } catch {
      return null;
    }
  };
  return Object.fromEntries(Object.keys(defaults).map((name) => [name, typeOf(name)]));
}

/** Reads `given`, whose values may be texts, by each param's type, and fills in the defaults. */
export function resolveParams(defaults: ParamDefaults, given: Readonly<Record<string, unknown>>): ResolvedParam[] {
  const names = Object.keys(defaults);
  rejectUnknownFields(given, names, 'param', usageError);
  const values: Earlier = {};
  const earlier = new Proxy(values, {
    get(_, name: string) {
      if (Object.hasOwn(values, name)) return values[name];
      const late = names.includes(name);
      throw protocolError(
        late ? `Declare param "${name}" before those that use it.` : unknownName('param', name, names),
      );
    },
  });
  return names.map((name) =>
    guarded(`Param "${name}"`, () => {
      const declared = defaults[name];
      const { fallback, domain } = declarationOf(name, declared, earlier);
      const raw = Object.hasOwn(given, name) && given[name] !== undefined ? given[name] : fallback;
      const value = read(name, domain, raw);
      values[name] = value;
      const description = declared instanceof Param ? declared.description : undefined;
      return { name, value, expected: domain.expected, description };
    }),
  );
}

/** The params as results store them. */
export function paramsToJson(params: readonly ResolvedParam[]): Record<string, Json> {
  return Object.fromEntries(
    params.map(({ name, value }) => [name, value === Number.POSITIVE_INFINITY ? 'inf' : (value as Json)]),
  );
}
