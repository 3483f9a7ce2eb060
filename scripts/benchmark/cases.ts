/** What the benchmark runs. */
import { bivalent, type Contender, plainScript, rumur, spin } from './contenders.js';
import { SUITE } from './suite.js';

const check = (protocol: string, flags: string, name = 'Bivalent', workers = 2) =>
  bivalent(name, 'check', protocol, `${flags} --no-por --workers ${workers}`);

export const FIRST_RELEASE = '9a2e37d';
const RELEASE = { commit: FIRST_RELEASE, mayStop: true };
const RACE = 'scripts/benchmark/row-race.ts';
const ASSIGNMENT = 'scripts/benchmark/assignment.ts';

/** All of a case search the same states. The first is the one that the others are compared with. */
export const PEERS: Record<string, Contender[]> = {
  'filter-lock n=5': [
    check('examples/filter-lock.ts', '-p n=5'),
    check('examples/filter-lock.ts', '-p n=5', 'Bivalent, 1 worker', 1),
    spin('filter-lock.pml', { defines: '-DN=5', table: 24, depth: 2_000_000 }),
    rumur('filter-lock.m'),
  ],
  'row-race n=5 length=5, symmetry': [
    check(RACE, '--property someone-leads'),
    check(RACE, '--property someone-leads --property wait-free', 'Bivalent, with wait-freedom'),
    bivalent('Bivalent, valence', 'valence', RACE, '--workers 2'),
    rumur('row-race.m'),
  ],
  'faults: consensus-chain n=6 t=2, crash': [
    check('object-failures/consensus-chain', '-p n=6 -p t=2 -p f=2 -p mode=crash --property agreement --no-symmetry'),
    spin('consensus-chain.pml', { defines: '-DN=6 -DT=2', table: 24, depth: 1000, extraStates: 1 }),
  ],
  'monitor: cas-counter n=4 size=20': [
    check('scripts/benchmark/cas-counter.ts', '--property linearizable'),
    spin('cas-counter.pml', { defines: '-DN=4 -DSIZE=20', table: 24, depth: 5_000_000 }),
  ],
  'progress: row-race n=4 length=5': [
    check(RACE, '-p n=4 --property wait-free --no-symmetry'),
    spin('row-race.pml', { defines: '-DN=4 -DL=5', table: 24, depth: 1000, cycles: true }),
  ],
  'messages: paxos acceptors=4': [
    check('scripts/benchmark/paxos.ts', '-p acceptors=4 --property agreement'),
    spin('paxos.pml', { defines: '-DA=4', table: 24, depth: 1000 }),
  ],
  'worst case: one-object n=3 size=80': [
    check('scripts/benchmark/one-object.ts', '-p size=80'),
    plainScript('A Set of JSON strings', 'one-object.js', '3 80'),
  ],
  'workers: two-phase-assignment, 4 vectors': [
    check(ASSIGNMENT, '-p vectors=4 --property agreement'),
    check(ASSIGNMENT, '-p vectors=4 --property agreement', 'Bivalent, 1 worker', 1),
  ],
  'probability: random-walk n=10 K=2': [
    bivalent('Bivalent', 'probability', 'examples/random-walk.ts', '-p n=10 --workers 2'),
    check('examples/random-walk.ts', '-p n=10 --property deadlock-free', 'The search alone'),
    plainScript('Plain value iteration', 'random-walk.js', '10 2'),
  ],
  'small: test-and-set n=2': [check('examples/test-and-set.ts', '-p n=2')],
};

const reducing = (protocol: string, flags: string) => [
  check(protocol, flags, '--no-por'),
  bivalent('reduced', 'check', protocol, `${flags} --workers 2`),
];

const CONSENSUS = '--property agreement --property validity';

/** One check without partial-order reduction, and with it. */
export const REDUCTIONS: Record<string, Contender[]> = {
  'por: move-consensus n=5': reducing('hierarchy/move-consensus', `-p n=5 ${CONSENSUS}`),
  'por: memory-swap-consensus n=6': reducing('hierarchy/memory-swap-consensus', `-p n=6 ${CONSENSUS}`),
  'por: relay-consensus n=9 readers=3': reducing(
    'byzantine/relay-consensus',
    '-p byzSet=1 -p readers=3 -p inputs=zero --property agreement',
  ),
  'por: commit-adopt n=4': reducing('textbook/commit-adopt', '-p n=4 --property coherence'),
  'por: immediate-one-shot n=4': reducing('snapshot/immediate-one-shot', '-p n=4 --property immediate-snapshot'),
  'por: race-consensus n=7': reducing('anonymous/race-consensus', '-p n=7 --property agreement'),
  'por: janus-homonyms n=4': reducing('anonymous/janus-homonyms', `-p n=4 -p ids=1,1,1,2 ${CONSENSUS}`),
  'por: majority-register f=4': reducing('memory-faults/majority-register', '-p f=4 -p faulty=4 --property safe'),
};

/** One algorithm with a heap, and on an array. */
export const HEAPS: Record<string, Contender[]> = {
  'heap: michael-scott n=3 ops=2': [
    check('structures/michael-scott', '-p n=3 --property linearizable', 'On a heap'),
    check('scripts/benchmark/array-queue.ts', '--property linearizable', 'On an array'),
    spin('array-queue.pml', { defines: '-DN=3 -DOPS=2', table: 24, depth: 1000 }),
  ],
};

const sinceRelease = (protocol: string, flags: string) => [
  bivalent('0.1.0, for a minute', 'check', protocol, `${flags} --no-por --workers 2 --timeout 60`, RELEASE),
  check(protocol, flags, 'Now'),
];

/** One check by the first release, as far as it gets, and by this build. */
export const RELEASES: Record<string, Contender[]> = {
  'release: raft terms=3': sinceRelease('scripts/benchmark/raft.ts', '-p terms=3 --property one-leader-per-term'),
  'release: abd reads=2': sinceRelease('scripts/benchmark/abd.ts', '--property linearizable'),
};

/** One large search, and parts of it on either side of a tenth. A huge one runs only when it is named. */
export const SIZES: Record<string, Contender[]> = {
  'large: two-phase-assignment n=4 m=3': [
    check('hierarchy/two-phase-assignment', '-p n=4 -p m=3 --property agreement', 'All 16 input vectors'),
    check(ASSIGNMENT, '-p vectors=2 --property agreement', '2 of them'),
    check(ASSIGNMENT, '-p vectors=1 --property agreement', '1 of them'),
  ],
  'huge: two-phase-assignment, 3 values': [check(ASSIGNMENT, '-p vectors=55 --property agreement', '55 input vectors')],
};

/** Each instance of the suite as a user would check it: by this build, by it on one worker, and by `commit`. */
export function suiteAgainst(commit: string): Record<string, Contender[]> {
  return Object.fromEntries(
    SUITE.map(([protocol, params, properties]) => {
      const flags = [...params.split(' ').map((p) => `-p ${p}`), ...properties.map((p) => `--property ${p}`)].join(' ');
      const contenders = [
        bivalent('Now', 'check', protocol, `${flags} --workers 2`),
        bivalent('1 worker', 'check', protocol, `${flags} --workers 1`),
        bivalent(commit, 'check', protocol, `${flags} --workers 2`, { commit }),
      ];
      return [`suite: ${protocol} ${params.replaceAll('|', '/')}`, contenders];
    }),
  );
}
