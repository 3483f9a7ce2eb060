/**
 * Anonymous consensus from AΣ and AΩ, for any number of crashes.
 *
 * Bonnet and Raynal, "Anonymous Asynchronous Systems: The Case of Failure Detectors", Figure 4 and Theorem 5.
 *
 * As `printed`, line 11 counts the wrong messages and nobody leaves phase 2. With the `typo-fixed`, a process can stay
 * in phase 3 for ever, against Lemma 1. The `repaired` text is ours: whoever leaves phase 3 at line 29 broadcasts
 * NEXT(r, est1), and a process in that phase adopts it, relays it and leaves.
 */
import {
  type Bag,
  choose,
  consensus,
  detectors,
  messageBag,
  messageRounds,
  param,
  protocol,
  type QuorumSizes,
  race,
  type Shared,
  type Steps,
} from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';
import { relayingDecision } from '../parts/relay-decision.js';
import { picks, setOf } from './parts/picks.js';

interface QuorumConsensusOptions {
  readonly n: number;
  readonly rounds: number;
  readonly sigma: 'any' | 'unsafe' | 'majority' | 'nested';
  readonly labels: number;
  readonly variant: 'repaired' | 'typo-fixed' | 'printed';
}

type Estimate = number | null;
type Report = [subRound: number, labels: number[], est: Estimate];
type Messages = { phase1: number; phase2: Report; phase3: Report; next: number };
type ReadSigma = () => Steps<QuorumSizes>;

/** Declares AΣ, and gives what makes a process's way to read it. */
function sigmaReaders(shared: Shared, { n, sigma, labels }: QuorumConsensusOptions): () => ReadSigma {
  if (sigma !== 'nested') {
    const { aSigma } = shared({ aSigma: detectors.aSigma({ kind: sigma, labels }) });
    return () =>
      function* () {
        return yield* aSigma.query();
      };
  }
  const { alive } = shared({ alive: detectors.psi() });
  return () => {
    let sizes = [n];
    return function* () {
      const size = yield* alive.query();
      sizes = setOf([...sizes, size]);
      return sizes.map((y) => [y, y] as const);
    };
  };
}

function subRoundOf(message: Report | number): number {
  return Array.isArray(message) ? message[0] : 1;
}

function labelsOf(pairs: QuorumSizes): number[] {
  return pairs.map(([x]) => x);
}

/** Lines 11 and 23: the estimates of each y messages of one sub-round that all carry x. */
function quorumsIn(got: readonly Report[], pairs: QuorumSizes): Estimate[][] {
  const quorums = pairs.flatMap(([x, y]) =>
    picks(
      got.filter(([, labels]) => labels.includes(x)),
      y,
    ).filter((reports) => reports.every(([subRound]) => subRound === reports[0][0])),
  );
  return setOf(quorums.map((reports) => setOf(reports.map(([, , est]) => est))));
}

/** Lines 8 and 20. Gives the loop that follows them, less its first exit. */
function* openPhase(bag: Bag<Report>, readSigma: ReadSigma, est: Estimate, counts: boolean) {
  let sr = 1;
  let labels = labelsOf(yield* readSigma());
  yield* bag.broadcast([sr, labels, est]);
  const quorums = (got: Report[], pairs: QuorumSizes) => (counts ? quorumsIn(got, pairs) : []);
  const hasNews = (got: Report[], pairs: QuorumSizes) =>
    pairs.length > labels.length || got.some(([subRound]) => subRound > sr) || quorums(got, pairs).length > 0;
  return function* awaitQuorum(): Steps<Estimate[]> {
    for (;;) {
      const [got, pairs] = yield* bag.receiveWith(readSigma, hasNews, { afresh: true });
      const found = quorums(got, pairs);
      if (found.length > 0) return yield* choose(found);
      sr++;
      labels = labelsOf(pairs);
      yield* bag.broadcast([sr, labels, est]);
    }
  };
}

export function quorumConsensus(shared: Shared, options: QuorumConsensusOptions) {
  const { rounds, variant } = options;
  const { net, decisions, aLeader } = shared({
    net: messageRounds<Messages>(rounds, ['phase1', 'phase2', 'phase3', 'next'], { eager: true, groupBy: subRoundOf }),
    decisions: messageBag<number>({ eager: true, distinct: true }),
    aLeader: detectors.aOmega(),
  });
  const sigmaReader = sigmaReaders(shared, options);

  function* phase2(r: number, readSigma: ReadSigma, est1: number): Steps<Estimate> {
    const bags = yield* net.enter(r);
    // As printed, line 11 counts PHASE3 messages. It never sees one, because line 10 exits on the first.
    const awaitQuorum = yield* openPhase(bags.phase2, readSigma, est1, variant !== 'printed');
    const est2 = yield* race<Estimate>({
      *quorum() {
        const estimates = yield* awaitQuorum();
        return estimates.length === 1 ? estimates[0] : null;
      },
      *skip() {
        const reports = yield* bags.phase3.receive((got) => got.length > 0, { afresh: true });
        return yield* choose(setOf(reports.map(([, , est]) => est)));
      },
    });
    yield* bags.phase2.leave();
    return est2;
  }

  function* phase3(r: number, readSigma: ReadSigma, est1: number, est2: Estimate) {
    const bags = yield* net.enter(r);
    const following = net.round(r + 1);
    const awaitQuorum = yield* openPhase(bags.phase3, readSigma, est2, true);
    function* quorum() {
      const rec = yield* awaitQuorum();
      const values = rec.filter((est) => est !== null);
      const decided = values.length === 1 && rec.length === 1;
      return { est: values.length === 1 ? values[0] : est1, decided, tell: variant === 'repaired' && !decided };
    }
    // The bag remembers this message, so line 6 adopts it or another of its round.
    function* skip() {
      yield* (following as typeof bags).phase1.next();
      return { est: est1, decided: false, tell: false };
    }
    function* relay() {
      return { est: yield* bags.next.next(), decided: false, tell: true };
    }
    const exit = yield* race({ quorum, ...(following && { skip }), ...(variant === 'repaired' && { relay }) });
    if (exit.tell) yield* bags.next.broadcast(exit.est);
    return exit;
  }

  function* main(est1: number): Steps<number> {
    const readSigma = sigmaReader();
    for (let r = 1; ; r++) {
      const { phase1 } = yield* net.enter(r);
      const [heard] = yield* phase1.receiveWith(aLeader.query, (got, leader) => leader || got.length > 0);
      if (heard.length > 0) est1 = yield* choose(setOf(heard));
      yield* phase1.broadcast(est1);
      const est2 = yield* phase2(r, readSigma, est1);
      const { est, decided } = yield* phase3(r, readSigma, est1, est2);
      if (decided) return est;
      est1 = est;
    }
  }

  return (value: number) => relayingDecision(decisions, () => main(value), net.close);
}

export default protocol(
  {
    ...crashParams(2, 1),
    rounds: roundCap(1),
    sigma: param.oneOf(['nested', 'any', 'majority', 'unsafe'], {
      description: 'the histories of AΣ: pairs (a, a) from the counts of ψ, all, one majority, or also illegal ones',
    }),
    labels: param.integer(1, { min: 1, description: 'the labels of "any" and "unsafe"' }),
    variant: param.oneOf(['repaired', 'typo-fixed', 'printed'], { description: 'the text of the figure' }),
  },
  (params, shared) => {
    const propose = quorumConsensus(shared, params);
    return {
      processes: params.n,
      anonymous: true,
      crashes: params.t,
      task: consensus([0, 1]),
      progress: ['termination'],
      process: ({ input }) => propose(input),
    };
  },
);
