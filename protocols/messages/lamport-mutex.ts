/**
 * Lamport's mutual exclusion: requests are served in the order of their logical timestamps.
 *
 * Lamport, "Time, Clocks, and the Ordering of Events in a Distributed System", Communications of the ACM 21(7), 1978,
 * rules 1 to 5. It is exclusive, and grants each request, if links keep their order. Each process asks `entries` times.
 * A clock ticks at each request and reception, and a release carries the time as it is. With `bug`, links reorder.
 */
import { atomically, identifiedChannels, label, onMessage, param, protocol, until } from 'bivalent';

type Message = { type: 'request' | 'ack' | 'release'; time: number };

export default protocol(
  {
    n: param.integer(2, { min: 2 }),
    entries: param.integer(1, { min: 1 }),
    bug: param.boolean(false, { description: 'Links are not FIFO' }),
  },
  ({ n, entries, bug }, shared) => {
    const { net } = shared({ net: identifiedChannels<Message>({ delivery: bug ? 'unordered' : 'fifo' }) });
    return {
      invariants: { exclusion: ({ processes }) => processes.filter((p) => p.at === 'critical').length <= 1 },
      progress: ['termination'],
      roles: {
        peer: {
          count: n,
          *process({ id, roles }) {
            const others = roles.peer.filter((other) => other !== id);
            let clock = 0;
            /** By process: the time of its request, and whether it has sent something later than this one's. */
            const queue: (number | null)[] = roles.peer.map(() => null);
            const later = roles.peer.map(() => false);

            yield* onMessage(net, function* ({ from, message: { type, time } }) {
              clock = Math.max(clock, time) + 1;
              if (time > (queue[id] ?? Number.POSITIVE_INFINITY)) later[from] = true;
              if (type === 'release') queue[from] = null; // rule 4
              if (type !== 'request') return;
              queue[from] = time; // rule 2
              yield* net.send(from, { type: 'ack', time: clock });
            });

            /** Ids break ties. */
            const rank = (process: number) => (queue[process] ?? Number.POSITIVE_INFINITY) * n + process;
            for (let entry = 0; entry < entries; entry++) {
              yield* atomically(function* () {
                queue[id] = ++clock; // rule 1
                yield* net.send(others, { type: 'request', time: clock });
              });
              yield* until(() => others.every((other) => rank(id) < rank(other) && later[other])); // rule 5
              yield* label('critical');
              yield* atomically(function* () {
                queue[id] = null; // rule 3
                later.fill(false);
                yield* net.send(others, { type: 'release', time: clock });
              });
            }
          },
        },
      },
    };
  },
);
