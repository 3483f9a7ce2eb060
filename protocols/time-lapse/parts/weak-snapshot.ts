/**
 * The weak snapshot of Dwork, Herlihy, Plotkin and Waarts, "Time-Lapse Snapshots", Figures 1 to 4.
 *
 * VALUE, QCOLOR and VASIDE of a process are one register, and its PCOLOR is another: no step of the paper needs both.
 * A process remembers what it has written.
 */
import {
  array,
  atomically,
  cut,
  expose,
  implementation,
  objectType,
  processId,
  register,
  type Steps,
  snapshot,
} from 'bivalent';
import { upTo } from '../../parts/range.js';

export interface WeakSnapshotOptions {
  /** A scan always takes VALUE, which makes it a collect. */
  readonly collect?: boolean;
  /** How many colors there are. By default they never repeat. */
  readonly colors?: number;
  /** Picks each color as Figure 4 does. Otherwise they count up, modulo `colors`. */
  readonly gc?: boolean;
}

export const othersThan = (b: number, n: number): number[] => upTo(n).filter((c) => c !== b);

/**
 * PCOLOR of one scanner, as an atomic object with the operations of Traceable Use. If `traced`, a color is held from
 * one `consume` to the same consumer's next. If not, it is a plain register.
 */
export function producedColors(n: number, traced: boolean) {
  const zeros: readonly number[] = Array(n).fill(0);
  return objectType({
    initial: { colors: zeros, held: zeros },
    operations: {
      reveal: (state, colors: readonly number[]) => ({ state: { ...state, colors } }),
      consume: (state, c: number) => ({
        state: traced ? { ...state, held: state.held.with(c, state.colors[c]) } : state,
        response: state.colors[c],
      }),
      inUse: (state, c: number) => ({ state, response: [state.colors[c], state.held[c]] }),
    },
    readOnly: traced ? ['inUse'] : ['inUse', 'consume'],
  });
}

/** Process b may update only position b. One that finds no free color exposes `outOfColors`, and is cut. */
export function weakSnapshot<T>(n: number, initial: T, options: WeakSnapshotOptions = {}) {
  const { collect = false, colors = Number.POSITIVE_INFINITY, gc = false } = options;
  const first = { value: initial, qcolor: upTo(n).map(() => 0), vaside: upTo(n).map(() => initial) };
  const base = { PCOLOR: array(n, producedColors(n, gc)), REG: array(n, register(first)) };

  return implementation(snapshot(n, initial), base, ({ PCOLOR, REG }, self) => {
    const locals = () => self.locals({ ...first, pcolor: upTo(n).map(() => 0) });

    /** Figure 1. */
    function* update(b: number, value: T): Steps {
      const my = yield* locals();
      for (const c of othersThan(b, n)) {
        const color = yield* PCOLOR[c].consume(b);
        if (color !== my.qcolor[c]) my.vaside[c] = my.value;
        my.qcolor[c] = color;
      }
      my.value = value;
      yield* REG[b].write({ value, qcolor: my.qcolor, vaside: my.vaside });
    }

    /** Figure 4, lines 1.a and 1.b, for one updater. Its garbage collection is one step. */
    function* freeColor(b: number, c: number): Steps<number> {
      const X = yield* atomically(function* () {
        return [...(yield* PCOLOR[b].inUse(c)), (yield* REG[c].read()).qcolor[b]];
      });
      const color = upTo(colors).find((one) => !X.includes(one));
      if (color !== undefined) return color;
      yield* expose({ outOfColors: true });
      return yield* cut('no color is free');
    }

    /** Figure 2. It begins with Produce, from Figure 3 or 4. */
    function* scan(): Steps<T[]> {
      const b = yield* processId();
      const my = yield* locals();
      for (const c of othersThan(b, n)) my.pcolor[c] = gc ? yield* freeColor(b, c) : (my.pcolor[c] + 1) % colors;
      yield* PCOLOR[b].reveal(my.pcolor);
      const data = upTo(n).map(() => my.value);
      for (const c of othersThan(b, n)) {
        const { value, qcolor, vaside } = yield* REG[c].read();
        data[c] = collect || qcolor[b] !== my.pcolor[c] ? value : vaside[b];
      }
      return data;
    }

    return { update, scan };
  });
}
