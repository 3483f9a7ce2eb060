/**
 * Single-decree Paxos: a proposer gathers promises from a majority of acceptors, and then asks them to accept a value.
 *
 * Lamport, "Paxos Made Simple", ACM SIGACT News 32(4), 2001, Section 2.2. Only one value is chosen, and it was proposed.
 * Each proposer tries one ballot with a value of its own, and is its own learner. With `bug`, it proposes that value
 * whatever the promises report.
 */
import { identifiedChannels, idle, onMessage, param, protocol } from 'bivalent';

type Proposal = { ballot: number; value: number };
type Message =
  | { type: 'prepare' | 'accepted'; ballot: number }
  | { type: 'promise'; ballot: number; accepted: Proposal | null }
  | ({ type: 'accept' } & Proposal);

export default protocol(
  {
    acceptors: param.integer(3, { min: 1 }),
    proposers: param.integer(2, { min: 1 }),
    bug: param.boolean(false, { description: 'A proposer ignores the proposals that promises report' }),
  },
  ({ acceptors, proposers, bug }, shared) => {
    const { net } = shared({ net: identifiedChannels<Message>() });
    const majority = Math.floor(acceptors / 2) + 1;
    return {
      invariants: {
        agreement: ({ roles }) => new Set(roles.proposer.filter((p) => p.done).map((p) => p.output)).size <= 1,
      },
      sometimes: { 'all-learn': ({ roles }) => roles.proposer.every((p) => p.done) },
      roles: {
        acceptor: {
          count: acceptors,
          server: true,
          interchangeable: true,
          *process() {
            let promised = -1;
            let accepted: Proposal | null = null;
            yield* onMessage(net, function* ({ from, message }) {
              const { ballot } = message;
              if (message.type === 'prepare' && ballot > promised) {
                promised = ballot; // phase 1b
                yield* net.send(from, { type: 'promise', ballot, accepted });
              } else if (message.type === 'accept' && ballot >= promised) {
                [promised, accepted] = [ballot, { ballot, value: message.value }]; // phase 2b
                yield* net.send(from, { type: 'accepted', ballot });
              }
            });
          },
        },
        proposer: {
          count: proposers,
          *process({ index: ballot, roles }) {
            // A higher ballot may leave it waiting for ever.
            return yield* idle(function* () {
              yield* net.send(roles.acceptor, { type: 'prepare', ballot }); // phase 1a
              const promises = yield* net.quorum(majority, { type: 'promise', ballot });
              const [highest] = promises
                .flatMap(({ message }) => message.accepted ?? [])
                .sort((a, b) => b.ballot - a.ballot);
              const value = highest && !bug ? highest.value : ballot;
              yield* net.send(roles.acceptor, { type: 'accept', ballot, value }); // phase 2a
              yield* net.quorum(majority, { type: 'accepted', ballot });
              return value;
            });
          },
        },
      },
    };
  },
);
