/** Locks, semaphores, and the objects behind condition variables and barriers. None queues its waiters. */
import { protocolError } from '../model/errors.js';
import { objectType } from '../model/object-type.js';
import { type Caller, equals } from '../model/value.js';
import { type Client, clientOf } from './history/clients.js';

function assertCount(what: string, count: number, least: number): void {
  if (!Number.isInteger(count) || count < least)
    throw protocolError(`${what} takes a whole number from ${least}, not ${count}.`);
}

/** A lock, whose state is its holder or `null`. It is not reentrant, and only its holder may unlock it. */
export function mutex() {
  return objectType({
    initial: null as Caller | null,
    seesCaller: true,
    operations: {
      lock(holder) {
        return holder === null ? [{ state: this.caller }] : [];
      },
      tryLock(holder) {
        return { state: holder ?? this.caller, response: holder === null };
      },
      unlock(holder) {
        if (holder !== this.caller) throw protocolError('A process unlocks a mutex that it does not hold.');
        return { state: null };
      },
    },
  });
}

/** A counting semaphore. */
export function semaphore(permits: number) {
  assertCount('semaphore()', permits, 0);
  return objectType({
    initial: permits,
    operations: {
      acquire: (left) => (left > 0 ? [{ state: left - 1 }] : []),
      tryAcquire: (left) => ({ state: Math.max(0, left - 1), response: left > 0 }),
      release: (left) => ({ state: left + 1 }),
    },
  });
}

interface Holders {
  /** How many times each holds it. */
  readonly readers: ReadonlyMap<Caller, number>;
  readonly writer: Caller | null;
}

/** A lock that many may hold for reading, or one for writing. Neither kind goes first. */
export function readWriteLock() {
  function counted({ readers, writer }: Holders, caller: Caller, change: number) {
    const count = (readers.get(caller) ?? 0) + change;
    if (count < 0) throw protocolError('A process gives up a read lock that it does not hold.');
    const after = new Map(readers).set(caller, count);
    if (count === 0) after.delete(caller);
    return { state: { readers: after, writer } };
  }
  return objectType({
    initial: { readers: new Map(), writer: null } as Holders,
    seesCaller: true,
    operations: {
      readLock(holders) {
        return holders.writer === null ? [counted(holders, this.caller, 1)] : [];
      },
      readUnlock(holders) {
        return counted(holders, this.caller, -1);
      },
      writeLock({ readers, writer }) {
        return writer === null && readers.size === 0 ? [{ state: { readers, writer: this.caller } }] : [];
      },
      writeUnlock({ readers, writer }) {
        if (writer !== this.caller) throw protocolError('A process gives up a write lock that it does not hold.');
        return { state: { readers, writer: null } };
      },
    },
  });
}

function without(asleep: ReadonlySet<Client>, waiter: Client): ReadonlySet<Client> {
  return new Set([...asleep].filter((other) => !equals(other, waiter)));
}

/** Who is asleep. With `parties`, all wake once so many have come. */
export function waitingRoom({ spurious = false, parties }: { spurious?: boolean; parties?: number }) {
  if (parties !== undefined) assertCount('barrier()', parties, 1);
  const nobody: ReadonlySet<Client> = new Set();
  return objectType({
    initial: nobody,
    seesCaller: true,
    reliable: true,
    operations: {
      sleep(asleep, task?: string) {
        return {
          state: asleep.size + 1 === parties ? nobody : new Set(asleep).add(clientOf({ caller: this.caller, task })),
        };
      },
      wake(asleep, task?: string) {
        const others = without(asleep, clientOf({ caller: this.caller, task }));
        if (others.size === asleep.size) return [{ state: asleep }];
        return spurious ? [{ state: others, optional: true }] : [];
      },
      notify: (asleep) =>
        (asleep.size === 0 ? [nobody] : Array.from(asleep, (one) => without(asleep, one))).map((state) => ({ state })),
      notifyAll: () => ({ state: nobody }),
    },
  });
}
