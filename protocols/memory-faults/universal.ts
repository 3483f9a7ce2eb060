/**
 * Any object from read-modify-write registers, f of them faulty: here, fetch-and-increment.
 *
 * Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects", Theorems 6.4.1 and 6.4.2,
 * which give no code: Herlihy's construction over fault-tolerant consensus. Its loop stops after n + 1 passes, so that
 * calls return however many objects fail.
 *
 * The read/write registers are reliable here. The paper makes them from faulty ones too, by Corollary 4.4.
 */
import { fetchAndAdd, linearizable, observed, param, protocol, register, reliable, runScript } from 'bivalent';
import { universal } from '../parts/universal.js';
import { multivaluedConsensus, packedConsensus } from './parts/faulty-consensus.js';
import { memoryFaults, toleranceParams } from './parts/memory-faults.js';

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    ...toleranceParams,
    ops: param.integer(1, { min: 1, description: 'calls of each process' }),
  },
  (params, shared) => {
    const { n, f, ops } = params;
    const construction = universal(fetchAndAdd(0), {
      n,
      consensus: multivaluedConsensus(n, packedConsensus(f)),
      register: (initial) => reliable(register(initial)),
      maxPasses: n + 1,
    });
    const { x } = shared({ x: observed(construction, { linearizable }) });
    return {
      processes: n,
      progress: ['wait-free'],
      faults: memoryFaults(x, params),
      *process() {
        yield* runScript(x, [['fetchAndAdd', 1]], { times: ops });
      },
    };
  },
);
