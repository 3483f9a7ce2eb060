/**
 * One sticky bit gives weak consensus among any number of Byzantine processes, but not strong consensus.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Section 2.3. A Byzantine
 * process can be the first to write.
 */
import { param, protocol, stickyBit } from 'bivalent';
import { byzantineConsensus, byzantineFaults, byzantineParams, writesOfBit } from './parts/byzantine.js';

export default protocol(
  { ...byzantineParams, n: param.integer(3, { min: 1, description: 'processes' }) },
  (params, shared) => {
    const { x } = shared({ x: stickyBit() });
    return {
      processes: params.n,
      anonymous: true,
      task: byzantineConsensus,
      progress: ['wait-free'],
      byzantine: byzantineFaults(params, () => writesOfBit(x)),
      *process({ input }) {
        yield* x.write(input);
        return yield* x.read();
      },
    };
  },
);
