/** The objects that a protocol may use, from what the caller named. */
import { type LoadedType, loadType } from '../../load/load-type.js';
import { usageError } from '../../model/errors.js';
import { unwatched, type Watch } from '../../model/guard.js';
import { objectType } from '../../model/object-type.js';
import { showValue } from '../../model/show.js';
import { encode, equals } from '../../model/value.js';
import type { TypeInvocation } from '../../objects/named-types.js';
import { TypeTable } from '../consensus-number/type-table.js';
import type { SynthesisObject, SynthesizeOptions } from './result.js';

/** Interchangeable objects. */
export interface Stock {
  readonly loaded: LoadedType;
  /** With the initial state and the invocations that the caller chose. */
  readonly table: TypeTable;
  readonly count: number;
}

export function isRegister({ origin }: LoadedType): boolean {
  return origin.kind === 'named' && origin.name === 'register';
}

function initialOf(loaded: LoadedType, given: unknown): unknown {
  const own = loaded.type.initial;
  if (given === undefined) return own;
  if (loaded.origin.kind === 'named' && Array.isArray(own) && !Array.isArray(given)) {
    throw usageError(`The state of ${loaded.name} is a list, as in [0], and not ${showValue(given)}.`);
  }
  return given;
}

async function loadOne(
  object: SynthesisObject,
  registerValues: readonly unknown[] | undefined,
  watch: Watch,
): Promise<Stock> {
  const loaded = await loadType(object.type, watch);
  const domain = isRegister(loaded) ? registerValues : undefined;
  const initial = initialOf(loaded, object.initial === undefined ? domain?.[0] : object.initial);
  const invocations = domain
    ? [['read'] as const, ...domain.map((value): TypeInvocation => ['write', value])]
    : loaded.invocations;
  const distinct = [...new Map(invocations.map((call) => [encode(call), call])).values()];
  // Synthesis finds the reachable states itself, from an initial one that the type's own list need not hold.
  const type = objectType({ ...loaded.type, initial, states: undefined });
  return { loaded, table: new TypeTable(type, distinct), count: object.count ?? 1 };
}

export async function loadStocks(
  { objects, registerValues }: SynthesizeOptions,
  watch: Watch = unwatched,
): Promise<Stock[]> {
  const stocks: Stock[] = [];
  for (const object of objects) {
    const stock = await loadOne(typeof object === 'string' ? { type: object } : object, registerValues, watch);
    const same = stocks.findIndex(
      ({ loaded, table }) => loaded.name === stock.loaded.name && equals(table.type.initial, stock.table.type.initial),
    );
    if (same < 0) stocks.push(stock);
    else stocks[same] = { ...stock, count: stocks[same].count + stock.count };
  }
  if (registerValues && !stocks.some(({ loaded }) => isRegister(loaded))) {
    throw usageError('Register values are given, but no object is a register.');
  }
  return stocks;
}
