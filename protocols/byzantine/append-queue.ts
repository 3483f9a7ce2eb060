/**
 * A queue that can only grow is universal and wait-free among any number of Byzantine processes.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Section 3.4, given in
 * prose. The object built here is fetch-and-increment, so an entry is just its caller's id. Each process, Byzantine
 * or not, appends at most `ops` entries.
 */
import { implementation, linearizable, objectType, observed, param, processId, protocol, runScript } from 'bivalent';
import { byzantineFaults, byzantineParams, mostByzantine } from './parts/byzantine.js';
import { counterWithHiddenCalls } from './parts/byzantine-counter.js';

function appendQueue(quota: number) {
  return objectType({
    initial: [] as readonly number[],
    operations: {
      append: (entries, id: number) =>
        entries.filter((entry) => entry === id).length < quota ? [{ state: [...entries, id] }] : [],
      read: (entries) => ({ state: entries, response: entries }),
    },
    readOnly: ['read'],
  });
}

export default protocol(
  {
    ...byzantineParams,
    n: param.integer(3, { min: 1, description: 'processes' }),
    ops: param.integer(1, { min: 1, description: 'calls of each process, Byzantine or not' }),
  },
  (params, shared) => {
    const { n, ops } = params;
    const { queue } = shared({ queue: appendQueue(ops) });
    const replayed = implementation(counterWithHiddenCalls(mostByzantine(params) * ops), {}, () => ({
      *fetchAndIncrement() {
        const id = yield* processId();
        yield* queue.append(id);
        return (yield* queue.read()).lastIndexOf(id);
      },
    }));
    const { counter } = shared({ counter: observed(replayed, { linearizable }) });
    return {
      processes: n,
      progress: ['wait-free'],
      byzantine: byzantineFaults(params, ({ id }) => [queue.append(id)]),
      *process() {
        yield* runScript(counter, [['fetchAndIncrement']], { times: ops });
      },
    };
  },
);
