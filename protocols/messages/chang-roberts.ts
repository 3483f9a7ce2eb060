/**
 * Chang and Roberts's election on a ring: each name travels until it meets a larger one, and the one that returns wins.
 *
 * Chang and Roberts, "An Improved Algorithm for Decentralized Extrema-Finding in Circular Configurations of Processes",
 * Communications of the ACM 22(5), 1979. All learn the largest name. Every node starts, and every ring of distinct names
 * is explored. With `bug`, a node passes smaller names on too.
 */
import { identifiedChannels, param, protocol, type Spec } from 'bivalent';

type Message = { type: 'election' | 'elected'; name: number };

function orders(names: readonly number[]): number[][] {
  if (names.length === 0) return [[]];
  return names.flatMap((first, k) => orders(names.toSpliced(k, 1)).map((rest) => [first, ...rest]));
}

export default protocol(
  { n: param.integer(4, { min: 1, max: 8 }), bug: param.boolean(false, { description: 'No name is swallowed' }) },
  ({ n, bug }, shared): Spec<number> => {
    const { net } = shared({ net: identifiedChannels<Message>({ delivery: 'fifo' }) });
    const smaller = Array.from({ length: n - 1 }, (_, k) => k + 1);
    return {
      // A ring can be turned so that the largest name comes first.
      inputs: orders(smaller).map((rest) => [n, ...rest]),
      invariants: { 'largest-wins': ({ processes }) => processes.every((p) => !p.done || p.output === n) },
      progress: ['termination'],
      roles: {
        node: {
          count: n,
          *process({ index, input: own, roles }) {
            const next = roles.node[(index + 1) % n];
            yield* net.send(next, { type: 'election', name: own });
            for (;;) {
              const { type, name } = (yield* net.next()).message;
              if (type === 'elected') {
                if (name !== own) yield* net.send(next, { type, name });
                return name;
              }
              if (name === own) yield* net.send(next, { type: 'elected', name });
              else if (name > own || bug) yield* net.send(next, { type, name });
            }
          },
        },
      },
    };
  },
);
