/**
 * Base objects whose answers depend on which calls overlap. Such a call takes two steps, so that others can fall
 * between them. Each is one object, and so one unit of a fault budget.
 */
import type { Action, Steps } from '../model/action.js';
import { Derived } from '../model/declaration.js';
import type { ObjectType } from '../model/object-type.js';
import { FAILED } from '../model/value.js';
import type { ValueDomain } from '../objects/domain.js';
import { immediateSnapshotCell } from '../objects/history/immediate-snapshot.js';
import { resettableConsensus } from '../objects/history/safe-reset.js';
import { regularCell, safeCell, safeResetCell } from '../objects/history/two-step-types.js';
import { register } from '../objects/registers.js';

/** The operations of a register that may take several steps. */
export interface RegisterOperations<T> {
  read(): Action<T> | Steps<T>;
  write(value: T): Action<unknown> | Steps<unknown>;
}

type Calls<T> = Record<string, (value?: T) => Action<T>>;

function twoStepWrites<T>(type: ObjectType<T>, cell: ObjectType): Derived<RegisterOperations<T>> {
  return new Derived(type, (_, parts) => {
    const { read, beginWrite, endWrite } = parts.wrap(cell) as Calls<T>;
    return {
      read,
      *write(value: T) {
        return (yield* beginWrite(value)) === FAILED ? FAILED : yield* endWrite(value);
      },
    };
  });
}

/** A register with one writer. A read that overlaps a write returns any of its values, even if nothing changes. */
export function safeRegister<T>(initial: T, domain: ValueDomain<T>): Derived<RegisterOperations<T>> {
  return twoStepWrites(register(initial, domain), safeCell(initial, domain));
}

/** A register with one writer. A read that overlaps a write returns the old value or the new one, afresh each time. */
export function regularRegister<T>(initial: T, domain?: ValueDomain<T>): Derived<RegisterOperations<T>> {
  return twoStepWrites(register(initial, domain), regularCell(initial, domain));
}

/** Consensus with a `reset`. Once a reset has overlapped another call, proposals get any of its values, for good. */
export function safeResetConsensus<T>(
  domain: ValueDomain<T>,
): Derived<{ propose(value: T): Action<T>; reset(): Steps<unknown> }> {
  const cell = safeResetCell(domain);
  return new Derived(resettableConsensus<T>(domain), (_, parts) => {
    const { propose, beginReset, endReset } = parts.wrap(cell) as Calls<T>;
    return {
      propose,
      *reset() {
        return (yield* beginReset()) === FAILED ? FAILED : yield* endReset();
      },
    };
  });
}

/** The operation of an immediate snapshot. In a view, `null` stands for a position that is not seen. */
export interface ImmediateSnapshotOperations<T> {
  updateSnapshot(position: number, value: T): Steps<(T | null)[]>;
}

/**
 * A one-shot immediate snapshot with `length` positions. Each view holds its owner's value, any two are ordered by
 * containment, and a view that holds a value also holds all that its owner sees. Any such views can come out.
 */
// biome-ignore lint/suspicious/noExplicitAny: a view of views has no simple type
export function immediateSnapshot<T = any>(length: number): Derived<ImmediateSnapshotOperations<T>> {
  const cell = immediateSnapshotCell(length);
  return new Derived(undefined, (_, parts) => {
    const { post, view } = parts.wrap(cell) as Record<string, (...args: unknown[]) => Action<(T | null)[]>>;
    return {
      *updateSnapshot(position: number, value: T) {
        return (yield* post(position, value)) === FAILED ? FAILED : yield* view(position);
      },
    };
  });
}
