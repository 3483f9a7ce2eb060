/**
 * Live agreement among c processes from snapshots and (c - 1)-consensus objects.
 *
 * Herlihy and Ruppert, "On the Existence of Booster Types", Figure 5, with n for c. A process calls con[i] only if it
 * sees that another is missing from row i, so at most c - 1 do (`port-limit`). Processes that keep in step never
 * decide, so the rows are cut. `no-run-ahead` is why all finish if one halts: nobody passes a row that is not full.
 */
import { array, consensus, cut, param, protocol } from 'bivalent';
import { resultIn, rows, smallConsensus, someAreMissing } from './parts/agreement-rows.js';

export default protocol(
  {
    n: param.integer(3, { min: 2, description: 'processes' }),
    rounds: param.integer(2, { min: 1, description: 'rows, after which a process is cut' }),
    reread: param.boolean(true, { description: 'whether a process reads the row again before it decides' }),
  },
  ({ n, rounds, reread }, shared) => {
    const { row, con } = shared({ row: rows(rounds, n), con: array(rounds, smallConsensus(n)) });
    return {
      processes: n,
      task: consensus([0, 1]),
      invariants: {
        'no-run-ahead': ({ state }) =>
          row.slice(1).every((next, i) => !someAreMissing(state(row[i])) || state(next).every((one) => one === null)),
      },
      *process({ id, input }) {
        let p: number = input;
        for (let i = 0; i < rounds; i++) {
          const prefer = p;
          yield* row[i].update(id, { prefer });
          const seen = yield* row[i].scan();
          if (someAreMissing(seen)) {
            p = yield* con[i].propose(p);
            yield* row[i].update(id, { prefer, result: p });
            if (!reread || someAreMissing(yield* row[i].scan())) return p;
          } else p = resultIn(seen) ?? p;
        }
        return yield* cut('out of rows');
      },
    };
  },
);
