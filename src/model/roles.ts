/** Roles: named groups of processes with code of their own. */
import { isMisspelt, protocolError, unknownName } from './errors.js';
import { refuse } from './guard.js';
import { declaredNames } from './value.js';

/** A role of a System. */
export interface Group {
  readonly name: string;
  /** The positions of its members, which are also their ids. */
  readonly ids: readonly number[];
  readonly interchangeable: boolean;
  /** Its members have no output, and are owed no progress. */
  readonly server: boolean;
  readonly hasInput: boolean;
}

/** The `names` of a system, a run or a result. */
export type Names = readonly string[] | undefined;

/** What each process is called, as in `acceptor1`. Nothing if there are no roles. */
export function namesOf(roles: readonly Group[]): string[] | undefined {
  return roles.length === 0 ? undefined : roles.flatMap(({ name, ids }) => ids.map((_, index) => `${name}${index}`));
}

export function nameOf(process: number, names: Names): string {
  return names?.[process] ?? `p${process}`;
}

/** The prototype of a record by role, so that a misspelt role is not `undefined` in silence. */
const NO_OTHER_ROLE = new Proxy(Object.freeze({}), {
  get(nothing, field, record) {
    if (!isMisspelt(field, nothing)) return Reflect.get(nothing, field);
    return refuse(protocolError(unknownName('role', field, Object.keys(record))));
  },
});
declaredNames.set(NO_OTHER_ROLE, '[roles]');

/** For each role, a frozen list with an item for each member. */
export function byRole<Item>(
  roles: readonly Group[],
  itemOf: (process: number) => Item,
): Readonly<Record<string, readonly Item[]>> {
  const lists = roles.map(({ name, ids }) => [name, { value: Object.freeze(ids.map(itemOf)), enumerable: true }]);
  return Object.freeze(Object.create(NO_OTHER_ROLE, Object.fromEntries(lists)));
}
