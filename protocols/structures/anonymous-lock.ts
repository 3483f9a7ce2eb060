/**
 * A lock for two processes that do not agree on the names of the registers.
 *
 * Taubenfeld, "Coordination Without Prior Agreement". It gives mutual exclusion, and is deadlock-free exactly if the
 * number m of registers is odd and at least 3: with an even one, each process can hold half of them for ever.
 *
 * The first process sees the registers in their own order, and the second in any.
 */
import { array, choose, completed, label, param, protocol, type Register, register, type Steps } from 'bivalent';

function* inAnyOrder<Item>(items: readonly Item[]): Steps<Item[]> {
  if (items.length <= 1) return [...items];
  const first = yield* choose([...items.keys()]);
  return [items[first], ...(yield* inAnyOrder(items.toSpliced(first, 1)))];
}

function* countOf(p: readonly Register<number>[], value: number): Steps<number> {
  let count = 0;
  for (const one of p) if ((yield* one.read()) === value) count++;
  return count;
}

export default protocol({ m: param.integer(3, { min: 1, description: 'registers' }) }, ({ m }, shared) => {
  const { registers } = shared({ registers: array(m, register(0)) });
  return {
    processes: 2,
    invariants: { exclusion: ({ processes }) => !processes.every(({ at }) => at === 'critical') },
    progress: ['deadlock-free'],
    *process({ id }) {
      const i = id + 1;
      const p = id === 0 ? registers : yield* inAnyOrder(registers);
      for (;;) {
        for (const one of p) if ((yield* one.read()) === 0) yield* one.write(i);
        const mine = yield* countOf(p, i);
        if (mine === m) {
          yield* label('critical');
          yield* completed();
          for (const one of p) yield* one.write(0);
        } else if (mine < Math.ceil(m / 2)) {
          for (const one of p) if ((yield* one.read()) === i) yield* one.write(0);
          while ((yield* countOf(p, 0)) < m);
        }
      }
    },
  };
});
