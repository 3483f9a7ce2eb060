/** The counters of a shared random walk: Dwork, Herlihy, Plotkin and Waarts, "Time-Lapse Snapshots", Section 5.2. */
import { type Action, cut, type Derived, implementation, objectType, param, processId, type Steps } from 'bivalent';
import { weakSnapshot } from './weak-snapshot.js';

export const counterParams = {
  counter: param.oneOf(['atomic', 'weak'], { description: 'one atomic object, or a field each in a weak snapshot' }),
  moves: param.integer(4, { min: 1, description: 'updates of weak counters, after which a process is cut' }),
};

interface Counters {
  add(index: number, amount: number): Steps<unknown> | Action<unknown>;
  /** All of them, in one scan. */
  read(): Steps<readonly number[]> | Action<readonly number[]>;
}

function atomicCounters(zeros: readonly number[]): Derived<Counters> {
  const type = objectType({
    initial: zeros,
    operations: {
      add: (state, index: number, amount: number) => ({ state: state.with(index, state[index] + amount) }),
      read: (state) => ({ state, response: state }),
    },
    readOnly: ['read'],
  });
  return implementation(type, { atomic: type }, ({ atomic }) => ({ add: atomic.add, read: atomic.read }));
}

/** Fields and colors grow without bound here. The paper bounds them, with arithmetic that it does not give. */
function weakCounters(zeros: readonly number[], n: number, moves: number): Derived<Counters> {
  return implementation(null, { fields: weakSnapshot(n, zeros) }, ({ fields }, self) => ({
    *add(index: number, amount: number) {
      const my = yield* self.locals({ field: [...zeros], moves: 0 });
      if (my.moves++ === moves) yield* cut('out of moves');
      my.field[index] += amount;
      yield* fields.update(yield* processId(), [...my.field]);
    },
    *read() {
      const all = yield* fields.scan();
      return zeros.map((_, index) => all.reduce((sum, field) => sum + field[index], 0));
    },
  }));
}

/** `count` counters that start at 0. Only the atomic ones work without ids. */
export function walkCounters(count: number, { counter, n, moves }: { counter: string; n: number; moves: number }) {
  const zeros = Array<number>(count).fill(0);
  return counter === 'atomic' ? atomicCounters(zeros) : weakCounters(zeros, n, moves);
}
