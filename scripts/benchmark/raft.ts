/** Raft's election with a handler for messages, up to `terms` terms. */
import { atomically, expose, identifiedChannels, onMessage, protocol, until } from 'bivalent';

type Msg = { type: 'request' | 'vote'; term: number };
export default protocol({ n: 3, terms: 2, bug: false }, ({ n, terms, bug }, shared) => {
  const { net } = shared({ net: identifiedChannels<Msg>() });
  return {
    processes: n,
    invariants: {
      'one-leader-per-term': ({ processes }) => {
        const led = processes.map((p) => p.exposed.led).filter((t) => t !== undefined);
        return new Set(led).size === led.length;
      },
    },
    sometimes: { elected: ({ processes }) => processes.some((p) => p.exposed.led !== undefined) },
    *process({ id }) {
      let term = 0,
        votedFor: number | null = null,
        role = 'follower',
        votes = 0;
      yield* onMessage(net, function* ({ from, message: m }) {
        if (m.term > term) [term, votedFor, role, votes] = [m.term, null, 'follower', 0];
        if (m.term < term) return;
        if (m.type === 'request' && (votedFor === null || bug)) {
          votedFor = from;
          yield* net.send(from, { type: 'vote', term });
        } else if (m.type === 'vote' && role === 'candidate' && ++votes > n / 2) {
          role = 'leader';
          yield* expose({ led: term });
        }
      });
      for (;;) {
        yield* atomically(function* () {
          yield* until(() => role !== 'leader' && term < terms);
          [term, votedFor, role, votes] = [term + 1, id, 'candidate', 1];
          for (let j = 0; j < n; j++) if (j !== id) yield* net.send(j, { type: 'request', term });
        });
      }
    },
  };
});
