/**
 * A work-stealing deque. Its owner pushes and pops at the bottom, and the others steal from the top.
 *
 * Chase and Lev, "Dynamic Circular Work-Stealing Deque". Each task is taken exactly once, and without store buffers the
 * deque is linearizable. On TSO a pop needs a fence, and on PSO a push does too: see Lê, Pop, Cohen and Zappa Nardelli,
 * "Correct and Efficient Work-Stealing for Weak Memory Models".
 *
 * The array never has to grow, and a steal that would abort tries again. With `fences=none` or `pop`, some are left out.
 */
import {
  array,
  atomic,
  deque,
  fence,
  implementation,
  linearizable,
  observed,
  param,
  protocol,
  register,
  type Spec,
} from 'bivalent';

export default protocol(
  {
    tasks: param.integer(2, { min: 1, description: 'how many the owner pushes, and then pops' }),
    thieves: param.integer(1, { min: 0 }),
    steals: param.integer(2, { min: 0, description: 'by each thief' }),
    memory: param.oneOf(['sc', 'tso', 'pso']),
    fences: param.oneOf(['both', 'pop', 'none']),
  },
  ({ tasks, thieves, steals, memory, fences }, shared): Spec => {
    const base = { bottom: register(0), top: atomic(0), items: array(tasks, register(0)) };
    const stealable = implementation(deque<number>(), base, ({ bottom, top, items }) => ({
      *pushBack(task: number) {
        const b = yield* bottom.read();
        yield* items[b].write(task);
        if (fences === 'both') yield* fence();
        yield* bottom.write(b + 1);
      },
      *popBack() {
        const b = (yield* bottom.read()) - 1;
        yield* bottom.write(b);
        if (fences !== 'none') yield* fence();
        const t = yield* top.read();
        if (b < t) {
          yield* bottom.write(t);
          return null;
        }
        const task = yield* items[b].read();
        if (b > t) return task;
        const won = yield* top.compareAndSet(t, t + 1);
        yield* bottom.write(t + 1);
        return won ? task : null;
      },
      *popFront() {
        for (;;) {
          const t = yield* top.read();
          if ((yield* bottom.read()) <= t) return null;
          const task = yield* items[t].read();
          if (yield* top.compareAndSet(t, t + 1)) return task;
        }
      },
    }));
    // A push that has returned may still be in its buffer, where no thief finds it.
    const { D } = shared({ D: observed(stealable, memory === 'sc' ? { linearizable } : {}) });
    const all = Array.from({ length: tasks }, (_, k) => k + 1);
    return {
      processes: 1 + thieves,
      memory,
      bufferSize: 4 * tasks,
      invariants: {
        'each-task-once': ({ processes }) =>
          processes.some(({ done }) => !done) ||
          processes
            .flatMap(({ output }) => output)
            .sort((a, b) => a - b)
            .join() === all.join(),
      },
      *process({ id }) {
        const taken: (number | null)[] = [];
        if (id === 0) for (const task of all) yield* D.pushBack(task);
        for (let k = 0; k < (id === 0 ? tasks : steals); k++) taken.push(yield* id === 0 ? D.popBack() : D.popFront());
        return taken.filter((task) => task !== null);
      },
    };
  },
);
