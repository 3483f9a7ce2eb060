/**
 * Homonymous consensus from HΩ and HΣ, for any number of crashes.
 *
 * Arévalo, Fernández Anta, Imbs, Jiménez and Raynal, "Failure detectors in homonymous distributed systems", Figure 9
 * and Theorem 8. ⊥ is `null`, and lines 10-19 are those of Figure 8, in parts/homonymous-consensus.ts. As printed,
 * lines 43-44 leave Phase 2 with the old estimate, which breaks agreement. The repair, which is not from the paper,
 * takes the estimate of that COORD message.
 */
import {
  array,
  atomically,
  crash,
  detectors,
  equals,
  type Handle,
  type Handles,
  implementation,
  type LabelledQuorums,
  objectType,
  param,
  protocol,
  race,
  type Steps,
  withLastStep,
} from 'bivalent';
import { ascending, homonymParams, homonyms, hSigmaParams, type Ids, subsetsOf } from '../parts/homonyms.js';
import { leaderRounds, oracleOptions, roundParams } from '../parts/leader-rounds.js';
import { type Coord, coordinate, type Estimate, outcomeOf, phase0, type Sender } from './parts/homonymous-consensus.js';
import { consensusHSigma } from './parts/two-labels.js';

type Vote = { id: number; sr: number; labels: Ids; est: Estimate };
type Quora = LabelledQuorums['quora'];

/** Lines 25-28: for each set M of messages that is a quorum, its different estimates. */
function quorumsIn(votes: readonly Vote[], quora: Quora): Estimate[][] {
  return quora.flatMap(([x, mset]) =>
    [...new Set(votes.map(({ sr }) => sr))]
      .flatMap((sr) => subsetsOf(votes.filter((vote) => vote.sr === sr && vote.labels.includes(x))))
      .filter((M) => equals(ascending(M.map(({ id }) => id)), mset))
      .map((M) => [...new Set(M.map(({ est }) => est))].sort()),
  );
}

/** `cut` holds the messages whose broadcast a crash cut short, and `left` counts those who are past the phase. */
type Box = { sent: readonly Vote[]; cut: readonly Vote[]; left: number };

function including(votes: readonly Vote[], vote: Vote): Vote[] {
  const key = ({ id, sr, labels, est }: Vote) => `${id} ${sr} ${labels} ${est}`;
  return [...votes, vote].sort((a, b) => (key(a) < key(b) ? -1 : 1));
}

/** Each answer that some of the messages give. Fairness owes only those that need no message that was cut short. */
function answers<Answer>(box: Box, from: (votes: readonly Vote[]) => Answer[]) {
  const owed = from(box.sent).map(String);
  const all = new Map(from([...box.sent, ...box.cut]).map((answer) => [String(answer), answer]));
  return [...all].map(([key, response]) => ({ state: box, response, optional: !owed.includes(key) }));
}

/**
 * The messages of one phase. It is a message bag whose operations are the waits, which block until they can end. So no
 * sub-multisets are listed. It forgets what a process has received, which can only add behaviour.
 */
function boxType(n: number) {
  return objectType({
    initial: { sent: [], cut: [], left: 0 } as Box,
    readOnly: ['some', 'quorum', 'above'],
    operations: {
      broadcast: (box, vote: Vote) => [
        { state: { ...box, sent: including(box.sent, vote) }, response: null },
        { state: { ...box, cut: including(box.cut, vote) }, response: 'cut short', optional: true },
      ],
      some: (box) => answers(box, (votes) => votes.map(({ est }) => est)),
      quorum: (box, quora: Quora) => answers(box, (votes) => quorumsIn(votes, quora)),
      above: (box, sr: number) => answers(box, (votes) => (votes.some((vote) => vote.sr > sr) ? [true] : [])),
      leave: (box) => ({ state: box.left + 1 < n ? { ...box, left: box.left + 1 } : { sent: [], cut: [], left: n } }),
    },
  });
}

type Phase = 'ph1' | 'ph2';

/** The PH1 and PH2 messages of every round. */
export function quorumMessages(n: number, rounds: number) {
  const boxes = array(rounds + 1, boxType(n));
  return implementation(null, { ph1: boxes, ph2: boxes }, (base, self) => {
    const inOrder = base.ph1.flatMap((first, r) => [first, base.ph2[r]]).slice(2);
    return {
      *broadcast(phase: Phase, r: number, vote: Vote) {
        if (yield* withLastStep(base[phase][r].broadcast(vote))) yield* crash();
      },
      some: (phase: Phase, r: number) => base[phase][r].some(),
      quorum: (phase: Phase, r: number, quora: Quora) => base[phase][r].quorum(quora),
      above: (phase: Phase, r: number, sr: number) => base[phase][r].above(sr),
      /** Leaves that phase and all before it. By default, every one. */
      *leave(phase: Phase = 'ph2', r: number = rounds) {
        const own = yield* self.locals({ left: 0 });
        while (own.left < 2 * r - (phase === 'ph1' ? 1 : 0)) yield* withLastStep(inOrder[own.left++].leave());
      },
    };
  });
}

interface QuorumSystem {
  readonly sender: Sender;
  readonly votes: Handles<ReturnType<typeof quorumMessages>>;
  readonly D2: Handle<ReturnType<typeof consensusHSigma>>;
}

type Skip = () => Steps<Estimate>;

/** Lines 20-38 and 40-61, which differ only in `skip`: the wait that ends the phase with no quorum. */
function* quorumPhase(
  { sender, votes, D2 }: QuorumSystem,
  phase: Phase,
  { id, r, est }: { id: number; r: number; est: Estimate },
  skip: Skip | undefined,
): Steps<Estimate[] | Estimate> {
  for (let sr = 1; ; sr++) {
    // Labels only grow, so to read them within the step before loses nothing.
    const labels = yield* withLastStep(D2.labels());
    yield* sender.broadcast({ broadcast: (vote: Vote) => votes.broadcast(phase, r, vote) }, { id, sr, labels, est });
    const quorum = () =>
      atomically(function* () {
        return yield* votes.quorum(phase, r, (yield* D2.query()).quora); // lines 25-28
      });
    const subRound = () =>
      atomically(function* () {
        if (equals(labels, yield* D2.labels())) yield* votes.above(phase, r, sr); // lines 32-33
        return 'next sub-round' as const;
      });
    const result = yield* race<Estimate[] | Estimate | 'next sub-round'>({ quorum, subRound, ...(skip && { skip }) });
    if (result === 'next sub-round') continue;
    yield* votes.leave(phase, r);
    return result;
  }
}

/** Both phases of round `r`. `line43` waits for a reason to leave Phase 2, and gives the estimate to adopt, if any. */
export function* quorumPhases(
  system: QuorumSystem,
  { id, r, est1 }: { id: number; r: number; est1: number },
  line43: Skip | undefined,
): Steps<{ value: Estimate; decides: boolean }> {
  const first = yield* quorumPhase(system, 'ph1', { id, r, est: est1 }, function* line23() {
    return yield* system.votes.some('ph2', r);
  });
  const est2 = !Array.isArray(first) ? first : first.length === 1 ? first[0] : null; // lines 24, 29-30
  const second = yield* quorumPhase(system, 'ph2', { id, r, est: est2 }, line43);
  return Array.isArray(second) ? outcomeOf(second) : { value: second, decides: false };
}

export default protocol(
  {
    ...homonymParams(2),
    ...hSigmaParams,
    ...roundParams,
    skip: param.oneOf(['adopt', 'printed'], {
      description: 'Whether line 44 adopts the estimate of the COORD message',
    }),
  },
  (params, shared) => {
    const { D1, D2, votes } = shared({
      D1: detectors.hOmega(oracleOptions(params)),
      D2: consensusHSigma(params.sigma, params.labels),
      votes: quorumMessages(params.n, params.rounds),
    });
    const rounds = leaderRounds<{ coord: Coord; ph0: number }>(params, shared, D1, ['coord', 'ph0']);
    const system = { sender: rounds, votes, D2 };

    function* task1(id: number, est1: number) {
      for (let r = 1; ; r++) {
        const bags = yield* rounds.enter(r);
        yield* rounds.broadcast(bags.coord, { id, est: est1 }); // line 9
        est1 = yield* coordinate(bags.coord, D1, id, est1);
        est1 = yield* phase0(
          rounds,
          bags.ph0,
          () => D1.query(),
          ({ leader }) => leader === id,
          est1,
        );

        const next = rounds.ahead(r + 1);
        const line43 =
          next &&
          function* () {
            const { est } = yield* next.coord.next();
            return params.skip === 'adopt' ? est : null;
          };
        const { value, decides } = yield* quorumPhases(system, { id, r, est1 }, line43);
        est1 = value ?? est1;
        if (decides) return est1;
      }
    }

    return {
      ...homonyms(params),
      ...rounds.spec,
      process: ({ id, input }) => rounds.run(() => task1(id, input), votes.leave),
    };
  },
);
