/** Who has left which bag, so that a bag can be dropped from the state. */
import { withTraits } from '../../model/assumptions.js';
import { type Cells, cellType } from '../../model/cells.js';
import { NO_ARGS } from '../../model/environment.js';
import type { ObjectType, OperationContext } from '../../model/object-type.js';
import { objectOf, type SharedObject } from '../../model/shared.js';

/** For each process, the numbers of the bags that it has left. */
type Departures = Cells<unknown, readonly number[]>;

/** Drops each of `bags` once every process has left it or crashed. */
export function readersType(bags: readonly unknown[]): ObjectType {
  const all = bags.map((_, bag) => bag);
  function leave(this: OperationContext, cells: Departures, numbers: readonly number[]) {
    const { caller, processes } = this;
    let unread = cells.get(caller, (left) => numbers.filter((bag) => !left.includes(bag)));
    for (const other of processes) {
      const candidates = unread;
      if (other !== caller && unread.length > 0)
        unread = cells.get(other, (left) => candidates.filter((bag) => left.includes(bag)));
    }
    return {
      state: cells.update(caller, (left) => all.filter((bag) => left.includes(bag) || numbers.includes(bag))),
      along: unread.map((bag) => ({ object: objectOf(bags[bag]) as SharedObject, operation: 'drop', args: NO_ARGS })),
    };
  }
  function leaveAll(this: OperationContext, cells: Departures) {
    return leave.call(this, cells, all);
  }
  const type = cellType({
    initial: [] as readonly number[],
    ghost: true,
    seesCaller: true,
    operations: { leave, betray: leaveAll },
    onCrash: leaveAll,
  });
  return withTraits(type as ObjectType, { traitors: 'leave' });
}
