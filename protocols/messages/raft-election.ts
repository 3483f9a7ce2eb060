/**
 * Raft's leader election: a server that times out begins a term, and leads if a majority votes for it.
 *
 * Ongaro and Ousterhout, "In Search of an Understandable Consensus Algorithm", USENIX ATC 2014, Section 5.2. At most one
 * leader is elected in a term. There are no logs or heartbeats, and a server may time out at any moment, until it has
 * seen term `terms`. With `bug`, a server votes for every candidate of its term.
 */
import { atomically, expose, identifiedChannels, onMessage, param, protocol, until } from 'bivalent';

type Message = { type: 'request' | 'vote'; term: number };

export default protocol(
  {
    n: param.integer(3, { min: 2 }),
    terms: param.integer(2, { min: 1 }),
    bug: param.boolean(false, { description: 'A server forgets that it has voted' }),
  },
  ({ n, terms, bug }, shared) => {
    const { net } = shared({ net: identifiedChannels<Message>() });
    return {
      invariants: {
        'election-safety': ({ processes }) => {
          const led = processes.flatMap((p) => (p.exposed.led as number[] | undefined) ?? []);
          return new Set(led).size === led.length;
        },
      },
      sometimes: { elected: ({ processes }) => processes.some((p) => p.exposed.led !== undefined) },
      roles: {
        server: {
          count: n,
          server: true,
          interchangeable: true,
          *process({ id, roles }) {
            const others = roles.server.filter((other) => other !== id);
            const led: number[] = [];
            let [currentTerm, voted, state, votes] = [0, false, 'follower', 0];

            yield* onMessage(net, function* ({ from, message: { type, term } }) {
              if (term > currentTerm) [currentTerm, voted, state, votes] = [term, false, 'follower', 0];
              if (term < currentTerm) return;
              if (type === 'request' && (!voted || bug)) {
                voted = true;
                yield* net.send(from, { type: 'vote', term });
              } else if (type === 'vote' && state === 'candidate' && ++votes > n / 2) {
                state = 'leader';
                led.push(term);
                yield* expose({ led });
              }
            });

            for (;;) {
              yield* atomically(function* () {
                yield* until(() => state !== 'leader' && currentTerm < terms); // the election timeout
                [currentTerm, voted, state, votes] = [currentTerm + 1, true, 'candidate', 1];
                yield* net.send(others, { type: 'request', term: currentTerm });
              });
            }
          },
        },
      },
    };
  },
);
