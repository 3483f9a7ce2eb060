/**
 * One block of the relay construction passes the value of its private sticky bit to outsiders.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", the step of Lemma 3.2
 * that makes each block's value unique. Members output what they read in the private bit, and outsiders what t + 1
 * members have published. It takes 2t + 1 members for the outsiders to finish.
 */
import { type Action, array, type Handles, param, protocol, type Steps, stickyBit } from 'bivalent';
import { upTo } from '../parts/range.js';
import { byzantineConsensus, byzantineFaults, byzantineParams, writesOfBit } from './parts/byzantine.js';

/** `x` is private to the members. Each member writes its own bit of `r`, which everyone can read. */
export function relayBlock(size: number) {
  return { x: stickyBit(), r: array(size, stickyBit()) };
}

type Block = Handles<ReturnType<typeof relayBlock>>;

/** A member offers its value, and publishes the one that stuck. */
export function* relay({ x, r }: Block, member: number, value: number): Steps<number> {
  yield* x.write(value);
  const stuck = (yield* x.read()) as number;
  yield* r[member].write(stuck);
  return stuck;
}

/** Reads the public bits again and again until t + 1 show the same value. */
export function* blockValue({ r }: Block, t: number): Steps<number> {
  for (;;) {
    const count = [0, 0];
    for (const bit of r) {
      const value = yield* bit.read();
      if (value !== null && ++count[value] > t) return value;
    }
  }
}

export function accessOf({ x, r }: Block, member: number): Action<unknown>[] {
  return [...writesOfBit(x), ...writesOfBit(r[member])];
}

export default protocol(
  {
    ...byzantineParams,
    size: param.integer(({ t }) => 2 * t + 1, { min: 1, description: 'members of the block' }),
    n: param.integer(({ size }) => size + 2, { min: ({ size }) => size, description: 'members and outsiders' }),
  },
  (params, shared) => {
    const { n, t, size } = params;
    const block = shared(relayBlock(size));
    return {
      processes: n,
      ids: upTo(n).map((i) => Math.min(i, size)),
      task: { values: [0, 1], properties: { agreement: byzantineConsensus.properties.agreement } },
      progress: ['termination'],
      byzantine: byzantineFaults(params, ({ id }) => (id < size ? accessOf(block, id) : [])),
      *process({ id, input }) {
        return yield* id < size ? relay(block, id, input) : blockValue(block, t);
      },
    };
  },
);
