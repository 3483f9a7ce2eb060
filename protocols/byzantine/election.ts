/**
 * Wait-free election among any number of Byzantine processes, from one two-process object for each pair.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Theorem 4.4(1), given in
 * prose for consensus objects. At most one correct process wins, and exactly one in a clean run. `correct-leader` is
 * not promised, and fails.
 *
 * `clean-leader` binds the runs with no Byzantine process: one that has taken no step is a correct one that is late.
 */
import {
  type Action,
  array,
  compareAndSwap,
  consensusObject,
  type Declaration,
  type Handles,
  label,
  type ProcessView,
  param,
  protocol,
  readModifyWrite,
  swap,
  testAndSet,
} from 'bivalent';
import { upTo } from '../parts/range.js';
import { byzantineFaults, byzantineParams } from './parts/byzantine.js';

/** A process wins a contest if `contend` answers its `side` (consensus), or 0 (the rest). `abuse` reaches every state. */
interface Contest<Type extends Declaration> {
  readonly type: Type;
  contend(object: Handles<Type>, side: number): Action<number>;
  abuse(object: Handles<Type>): Action<unknown>[];
}

const contest = <Type extends Declaration>(one: Contest<Type>) => one as unknown as Contest<Record<string, never>>;

const CONTESTS = {
  consensus: contest({
    type: consensusObject(),
    contend: (x, side) => x.propose(side),
    abuse: (x) => [x.propose(0), x.propose(1)],
  }),
  tas: contest({ type: testAndSet(), contend: (x) => x.testAndSet(), abuse: (x) => [x.testAndSet(), x.reset()] }),
  swap: contest({ type: swap(0), contend: (x) => x.swap(1), abuse: (x) => [x.swap(0), x.swap(1)] }),
  cas: contest({
    type: compareAndSwap(0),
    contend: (x) => x.compareAndSwap(0, 1),
    abuse: (x) => [x.compareAndSwap(0, 1), x.compareAndSwap(1, 0)],
  }),
  rmw: contest({
    type: readModifyWrite(0 as number, { flip: (bit) => 1 - bit }),
    contend: (x) => x.flip(),
    abuse: (x) => [x.flip()],
  }),
};

const leaders = (processes: readonly ProcessView[]) => processes.filter(({ output }) => output === 1).length;

export default protocol(
  {
    ...byzantineParams,
    n: param.integer(3, { min: 2, description: 'processes' }),
    base: param.oneOf(['consensus', 'tas', 'swap', 'cas', 'rmw'], { description: 'the two-process object' }),
  },
  (params, shared) => {
    const { n, base } = params;
    const { type, contend, abuse } = CONTESTS[base];
    const { pair } = shared({ pair: array(n, (high) => array(high, type)) });
    const between = (i: number, j: number) => pair[Math.max(i, j)][Math.min(i, j)];
    const rivals = (id: number) => upTo(n).filter((other) => other !== id);
    return {
      processes: n,
      invariants: {
        'at-most-one-leader': ({ processes }) => leaders(processes) <= 1,
        'clean-leader': ({ processes }) => {
          const started = processes.filter(({ at }) => at !== 'idle');
          return started.length === 0 || !started.every(({ done }) => done) || leaders(started) === 1;
        },
        'correct-leader': ({ processes }) => {
          const correct = processes.filter(({ byzantine }) => !byzantine);
          return correct.length === 0 || !correct.every(({ done }) => done) || leaders(correct) > 0;
        },
      },
      progress: ['wait-free'],
      byzantine: byzantineFaults(params, ({ id }) => rivals(id).flatMap((other) => abuse(between(id, other)))),
      *process({ id }) {
        yield* label('idle');
        for (const other of rivals(id)) {
          const side = id < other ? 0 : 1;
          if ((yield* contend(between(id, other), side)) !== (base === 'consensus' ? side : 0)) return 0;
        }
        return 1;
      },
    };
  },
);
