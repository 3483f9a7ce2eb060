/**
 * Two-phase commit: a coordinator collects the votes, and commits only if all are yes.
 *
 * Gray, "Notes on Data Base Operating Systems", in Operating Systems: An Advanced Course, LNCS 60, 1978. Nobody decides
 * against another, and all decide if nobody crashes. A participant that has voted yes blocks if the coordinator crashes.
 * A timeout may come at any moment, and nobody recovers. With `bug`, such a participant times out and aborts.
 */
import { identifiedChannels, type ProcessView, param, protocol, race, type Spec, until } from 'bivalent';

type Vote = 'yes' | 'no';
type Decision = 'commit' | 'abort';
type Message = { type: 'prepare' } | { type: 'vote'; vote: Vote } | { type: 'decision'; decision: Decision };

export default protocol(
  {
    participants: param.integer(3, { min: 1 }),
    crashes: param.integer(0, { min: 0 }),
    bug: param.boolean(false, { description: 'A participant that has voted yes may time out and abort' }),
  },
  ({ participants, crashes, bug }, shared): Spec<Vote> => {
    const { net } = shared({ net: identifiedChannels<Message>() });
    const timeout = () => until(() => true);
    const decisions = (processes: readonly ProcessView[]) => processes.filter((p) => p.done).map((p) => p.output);
    return {
      crashes,
      task: {
        values: ['yes', 'no'],
        properties: {
          agreement: ({ processes }) => new Set(decisions(processes)).size <= 1,
          validity: ({ processes }) =>
            !decisions(processes).includes('commit') || processes.every((p) => p.input !== 'no'),
        },
      },
      sometimes: { commits: ({ processes }) => processes.every((p) => p.output === 'commit') },
      progress: ['termination'],
      roles: {
        coordinator: {
          count: 1,
          input: false,
          *process({ roles }) {
            yield* net.send(roles.participant, { type: 'prepare' });
            const votes = yield* race<unknown>({
              votes: () => net.quorum(participants, { type: 'vote', vote: 'yes' }),
              timeout,
            });
            const decision = votes ? 'commit' : 'abort';
            yield* net.send(roles.participant, { type: 'decision', decision });
            return decision;
          },
        },
        participant: {
          count: participants,
          interchangeable: true,
          *process({ input: vote, roles }) {
            const asked = yield* race<unknown>({ prepare: () => net.next({ type: 'prepare' }), timeout });
            if (!asked) return 'abort';
            yield* net.send(roles.coordinator[0], { type: 'vote', vote });
            if (vote === 'no') return 'abort';
            function* decision() {
              return (yield* net.next({ type: 'decision' })).message.decision;
            }
            return (yield* bug ? race<unknown>({ decision, timeout }) : decision()) ?? 'abort';
          },
        },
      },
    };
  },
);
