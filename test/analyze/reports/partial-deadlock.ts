// Nested read lock against a waiting writer, beside an unrelated polling thread.
// Right result: Two processes wait for each other for ever, and the check should say so.
import { objectType, protocol, register } from 'bivalent';

const rwLock = objectType({
  initial: { readers: 0, writer: 'none' },
  operations: {
    readLock: (s) => (s.writer === 'none' ? [{ state: { ...s, readers: s.readers + 1 } }] : []),
    readUnlock: (s) => ({ state: { ...s, readers: s.readers - 1 } }),
    queueUp: (s) => ({ state: { ...s, writer: 'waiting' } }),
    writeLock: (s) => (s.readers === 0 ? [{ state: { ...s, writer: 'inside' } }] : []),
    writeUnlock: (s) => ({ state: { ...s, writer: 'none' } }),
  },
});

export default protocol({ heartbeat: true }, ({ heartbeat }, shared) => {
  const { lock, beat } = shared({ lock: rwLock, beat: register(0) });
  return {
    processes: heartbeat ? 3 : 2,
    *process({ id }) {
      if (id === 0) {
        yield* lock.readLock();
        yield* lock.readLock();
        yield* lock.readUnlock();
        yield* lock.readUnlock();
      } else if (id === 1) {
        yield* lock.queueUp();
        yield* lock.writeLock();
        yield* lock.writeUnlock();
      } else for (;;) yield* beat.read();
    },
  };
});
