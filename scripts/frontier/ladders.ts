/** The instances that results/frontier.md tries. */

export interface Instance {
  readonly protocol: string;
  /** As in "n=3 t=1". */
  readonly params: string;
  /** As in "agreement validity". */
  readonly properties: string;
}

/** The instances of one protocol, by size. */
export interface Ladder {
  readonly properties: string;
  readonly sizes: readonly number[];
  readonly params: (size: number) => string;
}

/** One more at a time. */
const from = (first: number, last = 12) => Array.from({ length: last - first + 1 }, (_, k) => first + k);

/** For sizes that cost little each. */
const doubling = (first: number, last: number) =>
  from(0)
    .map((k) => first * 2 ** k)
    .filter((size) => size <= last);

const repeat = (text: string, times: number, separator: string) => new Array(times).fill(text).join(separator);

const ladder = (properties: string, sizes: readonly number[], params: Ladder['params']) => ({
  properties,
  sizes,
  params,
});

/** The usual ladder, on which only the number of processes grows. */
const byN = (properties: string, others = '', sizes = from(2)) =>
  ladder(properties, sizes, (n) => `n=${n} ${others}`.trim());

/** For a protocol that is written for one size. */
const only = (properties: string, params: string) => ladder(properties, [0], () => params);

const byCalls = (properties: string, others: string, sizes = from(1)) =>
  ladder(properties, sizes, (k) => `writes=${k} reads=${k} ${others}`.trim());

const CONSENSUS = 'agreement validity';
const WAIT_FREE = 'agreement validity wait-free';

/** The core of the catalog. Each ladder checks the protocol's main claim, where that is not violated. */
export const LADDERS: Readonly<Record<string, Ladder>> = {
  'anonymous/brs-repeated': byN(CONSENSUS, 'instances=2 rounds=3'),
  'anonymous/brs-set-agreement': byN(CONSENSUS, 'rounds=3'),
  'anonymous/c-consensus': byN(CONSENSUS, 'maxd=2'),
  'anonymous/circular-race-consensus': byN('agreement', 'laps=1'),
  'anonymous/ck-simultaneous-consensus': byN(CONSENSUS, 'k=2'),
  'anonymous/idempotent-universal': ladder('linearizable', from(2), (n) => `n=${n} work=w1|${repeat('r', n - 1, '|')}`),
  'anonymous/janus': byN('agreement'),
  'anonymous/janus-homonyms': ladder(CONSENSUS, from(2), (n) => `n=${n} ids=${repeat('1', n - 1, ',')},2`),
  'anonymous/race-consensus': byN('agreement', 'rounds=5', doubling(2, 16)),
  'anonymous/snapshot-wait-free': ladder('linearizable', from(2), (n) => `n=${n} work=S|${repeat('U01', n - 1, '|')}`),
  'anonymous/weak-counter': byN('weak-counter', 'ops=1'),
  'booster/boosted-consensus': byN(WAIT_FREE, 'type=consensus'),
  'booster/live-agreement': byN(CONSENSUS, 'rounds=2'),
  'booster/live-agreement-2': only(CONSENSUS, 'n=2'),
  'booster/near-agreement': byN('adjacent', 'len=2'),
  'booster/near-agreement-2': only('adjacent wait-free', 'n=2'),
  'booster/team-consensus': byN(WAIT_FREE, 'type=consensus', from(2, 6)),
  'broadcast/rb-basic': ladder('rb-validity rb-agreement rb-integrity', from(2), (n) => `n=${n} crashes=${n - 1}`),
  'broadcast/rb-quiescent': byN('rb-validity rb-agreement quiescence', 'crashes=1'),
  'byzantine/block-consensus': ladder('agreement', from(1), (t) => `t=${t}`),
  'byzantine/election': ladder('at-most-one-leader clean-leader', from(2), (n) => `n=${n} byz=${n - 1}`),
  'byzantine/k-set': byN('k-agreement set-validity', 't=1 k=2 byzSet=1', from(4)),
  'byzantine/relay-block': byN('agreement', 't=1', from(5)),
  'byzantine/relay-consensus': ladder('agreement', from(1, 9), (k) => `n=9 t=1 byzSet=1 readers=${k} inputs=zero`),
  'byzantine/universal': ladder('linearizable', from(4), (n) => `n=${n} t=1 byzSet=${n}`),
  'detectors/al-consensus': byN('agreement', 't=1'),
  'detectors/asigma-aomega-consensus': byN(CONSENSUS, 't=1'),
  'detectors/count-flood': byN('agreement', 't=1', from(3)),
  'detectors/count-lock': byN('agreement', 't=1', from(3)),
  'detectors/intersecting-sets': byN('intersection', 't=1'),
  'detectors/psi-early': ladder('agreement', from(3), (n) => `n=${n} t=${n - 2}`),
  'detectors/psi-flood': ladder('agreement', from(3), (n) => `n=${n} t=${n - 2}`),
  'detectors/psi-full-information': byN('termination', 't=1'),
  'detectors/reliable-broadcast': ladder('no-duplicates', from(2), (n) => `n=${n} t=${n - 1}`),
  'detectors/theta-consensus': byN('agreement', 't=1', from(3)),
  'hierarchy/assignment-consensus': ladder(WAIT_FREE, from(2), (n) => `n=${n} m=${n}`),
  'hierarchy/augmented-queue-consensus': byN(WAIT_FREE, '', doubling(2, 16)),
  'hierarchy/cas-consensus': byN(WAIT_FREE, '', doubling(2, 16)),
  'hierarchy/memory-swap-consensus': byN(WAIT_FREE),
  'hierarchy/move-consensus': byN(WAIT_FREE),
  'hierarchy/queue-consensus': only(WAIT_FREE, 'n=2'),
  'hierarchy/register-candidate': only('wait-free', 'n=2'),
  'hierarchy/rmw-consensus': only(WAIT_FREE, 'n=2'),
  'hierarchy/two-phase-assignment': ladder(CONSENSUS, from(2), (m) => `n=${2 * m - 2} m=${m}`),
  'homonymous/consensus-h-sigma': byN('agreement', 'rounds=2'),
  'homonymous/consensus-majority': ladder(CONSENSUS, from(3), (n) => `n=${n} ids=${'A'.repeat(n - 1)}B t=1`),
  'homonymous/diamond-hp-detector': byN('eventual-output'),
  'homonymous/h-sigma-sync': ladder(
    'quorum-intersection',
    from(2),
    (n) => `n=${n} ids=${'A'.repeat(n - 1)}B crashes=${n - 1}`,
  ),
  'leaders/a-omega-prime-detector': byN('eventual-output', 'crashes=1'),
  'leaders/consensus': byN(CONSENSUS, 'rounds=2', from(3)),
  'memory-faults/consensus-packed': byN(CONSENSUS, 'f=1'),
  'memory-faults/consensus-staged': byN(CONSENSUS, 'f=1'),
  'memory-faults/consensus-votes': byN(CONSENSUS, 'm=1'),
  'memory-faults/majority-register': ladder('safe', from(1), (f) => `f=${f} faulty=${f}`),
  'memory-faults/tas-multi': byN('linearizable', 'faulty=1 ops=1'),
  'memory-faults/tas-n': byN('linearizable', 'faulty=1'),
  'memory-faults/tas2': only('linearizable wait-free', 'n=2 faulty=1'),
  'object-failures/consensus-arbitrary-recursive': byN('agreement', 't=1 f=1'),
  'object-failures/consensus-arbitrary-six': byN('linearizable', 'f=1'),
  'object-failures/consensus-chain': byN('linearizable', 't=2 f=2'),
  'object-failures/consensus-graceful': byN('degrades-to-omission', 't=1 f=3'),
  'object-failures/parallel-vote': byN('termination', 'm=3 q=2 f=1'),
  'object-failures/register-from-tas': byCalls('degrades-to-omission', 'f=1', doubling(1, 64)),
  'object-failures/safe-register-arbitrary': byCalls('safe', 'm=5 f=2', doubling(1, 64)),
  'object-failures/safe-register-graceful': byCalls('degrades-to-omission', 'f=4'),
  'object-failures/safe-register-nr': byCalls('safe', 'f=1'),
  'object-failures/safe-reset-graceful': ladder('degrades-to-omission', from(1), (ops) => `n=2 f=3 ops=${ops}`),
  'object-failures/sticky-consensus': byN('degrades-to-omission', 'f=1 mode=omission'),
  'registers/haldar-vidyasankar': byN('linearizable', 'writes=2 reads=1'),
  'registers/multi-writer': ladder('linearizable', from(2), (n) => `n=${n} script=${repeat('wr', n, '|')}`),
  'registers/reader-relay': byN('linearizable', 'writes=2 reads=2'),
  'registers/tromp-bit': only('linearizable', 'writes=inf reads=inf'),
  'registers/unary-atomic': byN('linearizable', 'values=3 writes=3 reads=2'),
  'resilience/dor-consensus': only('agreement validity termination', 'n=3 t=1'),
  'resilience/simulation': byN(CONSENSUS, 'threads=2 t=1'),
  'resilience/tas-register': byN('mutual-exclusion one-winner', '', from(3)),
  'snapshot/bounded-handshake': ladder('linearizable', from(2), (n) => `n=${n} script=s|${repeat('uu', n - 1, '|')}`),
  'snapshot/helping': ladder('linearizable', from(2), (n) => `n=${n} script=s|${repeat('uu', n - 1, '|')}`),
  'snapshot/iis-simulation': byN('views-ordered', 'phases=1'),
  'snapshot/immediate-long-lived': byN('immediate-snapshot', 'ops=1'),
  'snapshot/immediate-one-shot': byN('immediate-snapshot'),
  'snapshot/renaming-immediate': byN('unique-names name-range'),
  'solo-fast/interval-consensus': byN('agreement'),
  'solo-fast/of-consensus': byN('agreement', 'tries=1'),
  'solo-fast/of-universal': byN('linearizable', 'calls=1'),
  'solo-fast/step-consensus': byN(CONSENSUS),
  'solo-fast/value-splitter-sqrt': byN('vs-agreement'),
  'textbook/adversary-consensus': byN('agreement', 'rounds=2', from(2, 9)),
  'textbook/bg-simulation': byN('simulation-consistent', 'm=2 steps=1'),
  'textbook/commit-adopt': byN('validity convergence coherence'),
  'textbook/omega-consensus': byN(CONSENSUS, 'rounds=1'),
  'textbook/safe-agreement': byN(CONSENSUS),
  'textbook/universal-batches': byN('linearizable', 'ops=1'),
  'time-lapse/bounded-weak-snapshot': ladder(
    'weak-snapshot',
    from(2),
    (n) => `n=${n} script=SS,${repeat('UU', n - 1, ',')}`,
  ),
  'time-lapse/shared-coin': byN('agreement', 'K=1'),
  'time-lapse/weak-snapshot': ladder('weak-snapshot', from(2), (n) => `n=${n} script=${repeat('US', n, ',')}`),
  'universal/herlihy': ladder('linearizable', from(2), (n) => `n=${n} ops=${repeat('1', n, ',')}`),
};

/** Instances that a plain search, written for each protocol alone, did not finish. */
export const HARD: readonly Instance[] = [
  ['memory-faults/consensus-votes', 'n=3', CONSENSUS],
  ['memory-faults/recursive', 'of=tas2 depth=2 faulty=3', 'linearizable'],
  ['byzantine/universal', 'n=4 help=true', 'linearizable threaded-valid termination'],
  ['object-failures/consensus-arbitrary-recursive', 't=2 f=2', CONSENSUS],
  ['anonymous/janus', 'n=3 window=5 rounds=5', CONSENSUS],
  ['anonymous/brs-set-agreement', 'n=4 k=2 rounds=3', 'k-agreement'],
  ['hierarchy/two-phase-assignment', 'n=4 m=3', CONSENSUS],
  ['snapshot/iis-simulation', 'n=3 phases=2', 'views-ordered wait-free'],
  ['textbook/adversary-consensus', 'n=3 rounds=2', 'agreement termination'],
  ['detectors/reliable-broadcast', 'n=3 t=2', 'no-duplicates faulty-liveness nonfaulty-liveness'],
].map(([protocol, params, properties]) => ({ protocol, params, properties }));
