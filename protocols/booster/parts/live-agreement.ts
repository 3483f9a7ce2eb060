/**
 * Live and near agreement between processes 0 and 1: Herlihy and Ruppert, "On the Existence of Booster Types",
 * Figures 3 and 4. A process remembers its own preference, and every other access is a step.
 */
import { equals, type Handle, type Register, type Steps, type snapshot } from 'bivalent';
import { adjacent, type Complex, shortestPath } from './response-complex.js';

/** Other work, done after each try that fails. If it gives `true`, the process gives up and gets `null`. */
export type Meanwhile = () => Steps<boolean>;

/** Figure 3. */
export function* liveAgree<T>(prefer: Register<T | null>[], P: number, input: T, meanwhile?: Meanwhile) {
  const Q = 1 - P;
  let mine: T | null = input;
  yield* prefer[P].write(mine);
  if ((yield* prefer[Q].read()) !== null) {
    while (!equals(mine, yield* prefer[Q].read())) {
      mine = yield* prefer[Q].read();
      yield* prefer[P].write(mine);
      if (meanwhile && (yield* meanwhile())) return null;
    }
  }
  return mine;
}

export interface NearAgreement<V, Cell> {
  /** Holds prefer[0] and prefer[1], at first `null`, and then cells that describe the complex. */
  readonly memory: Handle<ReturnType<typeof snapshot<V | Cell | null>>>;
  complex(cells: Cell[]): Complex<V>;
  /** Orders vertices, and so paths. */
  compare(a: V, b: V): number;
  /** Each process takes the first path from its own end. By default both take the first from the lesser end. */
  readonly ownPath?: boolean;
}

function adjust<V, Cell>({ compare, ownPath }: NearAgreement<V, Cell>, p: V, q: V, k: Complex<V>): V {
  const path =
    ownPath || compare(p, q) < 0 ? shortestPath(k, p, q, compare) : shortestPath(k, q, p, compare)?.reverse();
  return path ? path[1] : q;
}

/** Figure 4. */
export function* nearAgree<V, Cell>(near: NearAgreement<V, Cell>, P: number, input: V, meanwhile?: Meanwhile) {
  const Q = 1 - P;
  yield* near.memory.update(P, input);
  if ((yield* near.memory.scan())[Q] === null) return input;
  for (;;) {
    const seen = yield* near.memory.scan();
    const [p, q, k] = [seen[P] as V, seen[Q] as V, near.complex(seen.slice(2) as Cell[])];
    if (equals(p, q) || adjacent(k, [p, q])) return p;
    yield* near.memory.update(P, adjust(near, p, q, k));
    if (meanwhile && (yield* meanwhile())) return null;
  }
}
