/** Condition variables and barriers: objects that a process waits at in two steps. */
import { Action, type Steps, withNextStep } from '../model/action.js';
import { Derived } from '../model/declaration.js';
import { protocolError, rejectUnknownFields } from '../model/errors.js';
import type { Handle } from '../model/object-type.js';
import { waitingRoom } from '../objects/locks.js';

type Room = Handle<ReturnType<typeof waitingRoom>>;

interface Lock {
  lock(): Action<unknown> | Steps<unknown>;
  unlock(): Action<unknown> | Steps<unknown>;
}

export interface ConditionVariable {
  /** Unlocks `mutex` and falls asleep in one step, wakes, and locks it again. */
  wait(mutex: Lock): Steps;
  /** Wakes any one that is asleep, if there is one. */
  notify(): Action<unknown>;
  notifyAll(): Action<unknown>;
}

/** The arguments by which a room tells the tasks of a process apart. */
function* ticket(): Steps<[task?: string]> {
  const task = yield* new Action<string>({ kind: 'task-name' });
  return task === '' ? [] : [task];
}

/** With `spurious`, a process may also wake although nobody has notified it. */
export function conditionVariable(options: { readonly spurious?: boolean } = {}): Derived<ConditionVariable> {
  rejectUnknownFields(options, ['spurious'], 'option of a condition variable');
  const type = waitingRoom(options);
  return new Derived(undefined, (name, parts) => {
    const room = parts.wrap(type) as Room;
    return {
      *wait(mutex) {
        if (typeof mutex?.unlock !== 'function') throw protocolError(`${name}.wait() takes the mutex that is held.`);
        yield* withNextStep(room.sleep(...(yield* ticket())));
        yield* mutex.unlock();
        yield* room.wake(...(yield* ticket()));
        yield* mutex.lock();
      },
      notify: room.notify,
      notifyAll: room.notifyAll,
    };
  });
}

/** A barrier at which `wait()` returns once `parties` processes have called it. It can be used again. */
export function barrier(parties: number): Derived<{ wait(): Steps }> {
  const type = waitingRoom({ parties: parties ?? Number.NaN });
  return new Derived(undefined, (_, parts) => {
    const room = parts.wrap(type) as Room;
    return {
      *wait() {
        yield* room.sleep(...(yield* ticket()));
        yield* room.wake(...(yield* ticket()));
      },
    };
  });
}
