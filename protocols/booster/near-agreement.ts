/**
 * Near agreement among c processes on a path, from snapshots and (c - 1)-consensus objects.
 *
 * Herlihy and Ruppert, "On the Existence of Booster Types", Figure 6, with n for c and P0 for process 1. The complex
 * is the path 0..len, and has its full dimension from the start. All but P0 agree before each row, so a row holds at
 * most two vertices, which move closer until they are adjacent.
 *
 * The figure does not assign `new` where a process outputs p, and yet proposes it to con2[i]. The repair sets `new` to
 * p at the top of each pass. With `repair=false` it is set once, as `firstNew` says, and `adjacent` is violated.
 */
import { array, cut, param, protocol } from 'bivalent';
import { upTo } from '../parts/range.js';
import { resultIn, rows, smallConsensus, someAreMissing } from './parts/agreement-rows.js';

const lieOnOneEdge = (vertices: number[]) => Math.max(...vertices) - Math.min(...vertices) <= 1;

export default protocol(
  {
    n: param.integer(3, { min: 2, description: 'processes' }),
    len: param.integer(2, { min: 1, description: 'edges of the path' }),
    rounds: param.integer(({ len }) => len + 1, { min: 1, description: 'rows, after which a process is cut' }),
    repair: param.boolean(true, { description: 'whether each pass begins with new := p' }),
    firstNew: param.oneOf(['input', 'p'], { description: 'what new starts as, without the repair' }),
  },
  ({ n, len, rounds, repair, firstNew }, shared) => {
    const { row, con1, con2, initial } = shared({
      row: rows(rounds, n),
      con1: array(rounds, smallConsensus(n)),
      con2: array(rounds, smallConsensus(n)),
      initial: smallConsensus(n),
    });
    return {
      processes: n,
      task: {
        values: upTo(len + 1),
        properties: {
          adjacent: ({ processes }) => lieOnOneEdge(processes.filter(({ done }) => done).map(({ output }) => output)),
        },
      },
      progress: ['wait-free'],
      *process({ id, input }) {
        let p: number = id === 0 ? input : yield* initial.propose(input);
        let next: number = firstNew === 'input' ? input : p;
        let output: number | null = null;
        for (let i = 0; output === null; i++) {
          if (i === rounds) yield* cut('out of rows');
          if (repair) next = p;
          yield* row[i].update(id, { prefer: p });
          const seen = yield* row[i].scan();
          const vertices = seen.flatMap((field) => (field ? [field.prefer] : []));
          if (someAreMissing(seen)) {
            next = yield* con1[i].propose(p);
            yield* row[i].update(id, { prefer: p, result: next });
            if (someAreMissing(yield* row[i].scan())) output = next;
          } else if (lieOnOneEdge(vertices)) output = p;
          else next = resultIn(seen) ?? (p === Math.min(...vertices) ? p + 1 : p - 1);
          p = id === 0 ? next : yield* con2[i].propose(next);
        }
        return output;
      },
    };
  },
);
