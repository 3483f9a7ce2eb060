/** One declared heap: what its nodes look like, and how they are set up. */
import type { Steps } from '../../model/action.js';
import type { Assumption } from '../../model/assumptions.js';
import { WHEN_NOTED } from '../../model/assumptions.js';
import { protocolError, rejectUnknownFields } from '../../model/errors.js';
import { type Call, objectOf, type SharedObject } from '../../model/shared.js';

export interface Pool {
  /** Takes `allocate` and `free`, and has the name of the heap. */
  readonly front: SharedObject;
  /** The first node, and its objects. */
  readonly sample: object;
  readonly fields: readonly SharedObject[];
  readonly limit: number;
  readonly setups: (() => Steps<unknown>)[];
  readonly doubleFree: Call | undefined;
  readonly useAfterFree: Call | undefined;
}

/** The signs that a node has been freed, and that many have been alive at once. */
export const [FREES, MANY_NODES] = ['frees', 'many nodes'];

export const LIMIT_REACHED = 'live nodes in';

export const SET_AT_ONCE: Assumption = {
  says: (name) => `When ${name}.allocate() reuses a node, its fields are set within the step that follows.`,
  signs: WHEN_NOTED,
};

/** The path from a node to one of its objects, as in `.next`. */
export function pathOf({ name }: SharedObject): string {
  return name.slice(name.indexOf(']', name.indexOf('[#')) + 1);
}

/** The writes that give `part` of a node the values in `given`. */
export function writesFor(part: object, given: unknown): [field: SharedObject, value: unknown][] {
  const field = objectOf(part);
  if (field && 'write' in part) return [[field, given]];
  if (field) throw protocolError(`allocate() cannot set ${pathOf(field).slice(1)}, which has no write().`);
  if (typeof given !== 'object' || given === null)
    throw protocolError('allocate() takes the values of some fields, as in allocate({ value: 1 }).');
  rejectUnknownFields(given, Object.keys(part), 'field of a node');
  return Object.entries(given).flatMap(([name, value]) => writesFor(Reflect.get(part, name), value));
}
