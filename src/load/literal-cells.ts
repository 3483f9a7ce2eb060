/**
 * The types of cells that protocols define. A search calls the functions that an operation hands over later, and apart
 * from each other. That would change the meaning of one that shares something mutable, so such a one is called at once.
 */
import { types } from 'node:util';
import { type CellOperation, type Change, Overlay, cellType as typeOfCells } from '../model/cells.js';
import { isMisspelt, protocolError, unknownName } from '../model/errors.js';
import { refuse } from '../model/guard.js';
import { Caller, declaredNames, isImmutable, isLocked } from '../model/value.js';
import { anatomyOf, isInitialized, privateFields, readSlot } from './anatomy.js';

/** Whether nothing that `value` reaches can change. What is declared at the top of a file is watched anyway. */
function isConstant(value: unknown, seen = new Set<unknown>()): boolean {
  if (Object(value) !== value) return isInitialized(value);
  const object = value as object;
  if (seen.has(object) || object instanceof Overlay || object instanceof Caller || declaredNames.has(object))
    return true;
  seen.add(object);
  const isFixed = types.isMap(object) || types.isSet(object) ? isLocked(object) : Object.isFrozen(object);
  if (!(isFixed || typeof object === 'function' || isImmutable(object))) return false;
  const { parts, scope, opaque } = anatomyOf(object);
  if (opaque || scope?.site.opaque || privateFields(object).length > 0) return false;
  const held = scope?.site.slots.every(
    ({ topLevel, aliasable }, k) => topLevel || (!aliasable && isConstant(readSlot(scope, k), seen)),
  );
  return held !== false && parts.every((part) => isConstant(part, seen));
}

/** As a Map, `cells.size` would be `undefined` in silence. */
const METHODS_ONLY: ProxyHandler<Overlay> = {
  get: (cells, field) =>
    isMisspelt(field, cells)
      ? refuse(protocolError(unknownName('method of cells', field, ['get', 'set', 'update'])))
      : Reflect.get(cells, field),
};

class LiteralCells extends Overlay {
  static of({ read, written }: Overlay): Overlay {
    return new Proxy(new LiteralCells(read, written), METHODS_ONLY);
  }

  override get(key: unknown, select?: Change): never {
    return !select || isConstant(select) ? super.get(key, select) : (select(super.get(key)) as never);
  }

  override set(key: unknown, value: unknown): Overlay {
    return LiteralCells.of(super.set(key, value));
  }

  override update(key: unknown, change: Change): Overlay {
    return isConstant(change) ? LiteralCells.of(super.update(key, change)) : this.set(key, change(this.get(key)));
  }
}

function literalWays(result: unknown): unknown[] {
  return [result].flat().flatMap((way) => {
    if (typeof way !== 'function') return [way];
    return isConstant(way) ? [() => literalWays(way())] : literalWays(way());
  });
}

function literal(operation: unknown): unknown {
  if (typeof operation !== 'function') return operation;
  return function (cells, ...args) {
    return literalWays(operation.call(this, LiteralCells.of(cells as Overlay), ...args)) as never;
  } satisfies CellOperation<unknown, unknown>;
}

function allLiteral(operations: object): object {
  return Object.fromEntries(Object.entries(operations).map(([name, operation]) => [name, literal(operation)]));
}

/**
 * Defines a type whose state is a table of cells, of which each call touches a few. Properties and traces see a Map
 * of the cells that do not hold `initial`.
 */
export const cellType: typeof typeOfCells = (definition) => {
  const { operations, events, onCrash } = definition ?? {};
  return typeOfCells({
    ...definition,
    ...(operations && { operations: allLiteral(operations) }),
    ...(events && { events: allLiteral(events) }),
    ...(onCrash && { onCrash: literal(onCrash) }),
  } as never);
};
