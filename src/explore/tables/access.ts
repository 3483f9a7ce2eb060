/** A call, or a part of a call, that touches one slot. Many local states make the same, and share its effects. */
import type { Transition } from '../../model/operation.js';
import type { SharedObject } from '../../model/shared.js';

/** One way in which an access turns out. */
export interface Effect extends Omit<Transition, 'state'> {
  /** The id of the slot's state afterwards. */
  readonly after: number;
  /** What the call does to other cells of its object. */
  readonly writes?: readonly Access[];
}

/** Stands for the effects of a further access, which belongs to the same call. */
export interface Branch {
  readonly branch: Access;
}

export interface Access {
  /** Tells the accesses of one thread apart. */
  readonly id: number;
  readonly object: SharedObject;
  readonly slot: number;
  /** Whether its effects depend on who makes it. */
  readonly seesCaller: boolean;
  /** As in the traits of a type. */
  readonly hastens?: boolean;
  effects(process: number, state: number): readonly (Effect | Branch)[];
}
