/**
 * The universal construction in bounded memory: each process recycles a pool of cells.
 *
 * Herlihy, "Wait-Free Synchronization", Figure 14 with Section 4.2, which is prose only. It implements
 * fetch&increment, so `inv` is the same in every cell and is left out, and `new` holds only the state. A process
 * remembers its own head[P] and announce[P]. Every other access to a field is a step.
 *
 * The paper's pool of n² cells is too small: `pool-suffices` says that a scan of the pool always finds a free cell.
 * The paper gives no order for reinitializing a cell. `seq` must come last, since an old announce[P] may point to it.
 */
import {
  array,
  consensusObject,
  expose,
  type Handles,
  implementation,
  linearizable,
  objectType,
  observed,
  param,
  processId,
  protocol,
  register,
  type Steps,
} from 'bivalent';
import { counter, counterParams, incrementing } from './parts/counter-workload.js';

/** Process P owns the cells from 1 + P * pool. */
const ANCHOR = 0;

type Decided = { readonly decision: number } | null;

const consensusField = (initial: Decided) =>
  objectType({
    initial,
    operations: {
      decide: consensusObject().operations.propose,
      read: (state) => ({ state, response: state?.decision ?? Number.NaN }),
      reset: () => ({ state: null }),
    },
    readOnly: ['read'],
  });

const cellFields = (n: number, isAnchor: boolean) => ({
  seq: register<number>(isAnchor ? 1 : 0),
  new: consensusField(isAnchor ? { decision: counter.initial } : null),
  before: register<number | null>(null),
  after: consensusField(null),
  released: array(n + 1, register(!isAnchor)),
});

type Cell = Handles<ReturnType<typeof cellFields>>;

function* isFree(cell: Cell): Steps<boolean> {
  for (const bit of cell.released) if (!(yield* bit.read())) return false;
  return true;
}

function* reinitialize(cell: Cell, seqLast: boolean): Steps {
  if (!seqLast) yield* cell.seq.write(0);
  for (const bit of cell.released) yield* bit.write(false);
  yield* cell.new.reset();
  yield* cell.before.write(null);
  yield* cell.after.reset();
  if (seqLast) yield* cell.seq.write(0);
}

function recycling(n: number, pool: number, seqLast: boolean) {
  const base = {
    announce: array(n, register(ANCHOR)),
    head: array(n, register(ANCHOR)),
    cell: array(1 + n * pool, (index) => cellFields(n, index === ANCHOR)),
  };
  return implementation(counter, base, ({ announce, head, cell }, self) => {
    function* allocate(P: number): Steps<number> {
      for (;;) {
        for (let c = 1 + P * pool; c <= (P + 1) * pool; c++) if (yield* isFree(cell[c])) return c;
        yield* expose({ exhausted: true });
      }
    }

    /** A cell may be recycled as soon as its bit is set, so its pointer is read first. */
    function* release(mine: number): Steps {
      let c = yield* cell[mine].before.read();
      for (let i = 0; i <= n && c !== null; i++) {
        const earlier: number | null = i < n ? yield* cell[c].before.read() : null;
        yield* cell[c].released[i].write(true);
        c = earlier;
      }
    }

    function* fetchAndIncrement(): Steps<number> {
      const P = yield* processId();
      const my = yield* self.locals({ head: ANCHOR });
      const mine = yield* allocate(P); // 1
      yield* reinitialize(cell[mine], seqLast);
      yield* announce[P].write(mine); // 2
      for (let Q = 0; Q < n; Q++) {
        if (Q === P) continue;
        const theirs = yield* head[Q].read(); // 3
        if ((yield* cell[my.head].seq.read()) >= (yield* cell[theirs].seq.read())) continue;
        my.head = theirs;
        yield* head[P].write(theirs);
      }
      while ((yield* cell[mine].seq.read()) === 0) {
        const c = my.head; // 5
        const help = yield* announce[(yield* cell[c].seq.read()) % n].read(); // 6
        const prefer = (yield* cell[help].seq.read()) === 0 ? help : mine; // 7
        const d = yield* cell[c].after.decide(prefer); // 8
        yield* cell[d].new.decide((yield* cell[c].new.read()) + 1); // 9
        yield* cell[d].before.write(c); // 10
        yield* cell[d].seq.write((yield* cell[c].seq.read()) + 1); // 11
        my.head = d;
        yield* head[P].write(d); // 12
      }
      my.head = mine;
      yield* head[P].write(mine); // 13
      const result = (yield* cell[mine].new.read()) - 1; // 14
      yield* release(mine);
      return result;
    }

    return { fetchAndIncrement };
  });
}

export default protocol(
  {
    ...counterParams,
    pool: param.integer(({ n }) => n * n + n + 1, { min: 1, description: 'cells of each process; the paper has n²' }),
    seqLast: param.boolean(true, { description: 'whether seq is the last field to be reinitialized, or the first' }),
  },
  ({ n, ops, pool, seqLast }, shared) => {
    const { x } = shared({ x: observed(recycling(n, pool, seqLast), { linearizable }) });
    return {
      processes: n,
      invariants: { 'pool-suffices': ({ processes }) => processes.every(({ exposed }) => !exposed.exhausted) },
      progress: ['wait-free'],
      process: incrementing(x, n, ops),
    };
  },
);
