/** Protocols of the papers, each at the edge of what the first release decides in half a minute. */
const CONSENSUS = ['agreement', 'validity'];
const LINEARIZABLE = ['linearizable'];

export const SUITE: readonly (readonly [protocol: string, params: string, properties: readonly string[]])[] = [
  ['anonymous/idempotent-universal', 'n=5 work=w1|r|r|r|r', LINEARIZABLE],
  ['anonymous/janus-homonyms', 'n=6 ids=1,1,1,1,1,2', CONSENSUS],
  ['booster/boosted-consensus', 'n=5 type=consensus', ['agreement', 'validity', 'wait-free']],
  ['broadcast/rb-quiescent', 'n=3 crashes=1', ['rb-validity', 'rb-agreement', 'quiescence']],
  ['detectors/count-lock', 'n=9 t=1', ['agreement']],
  ['detectors/asigma-aomega-consensus', 'n=4 t=1', CONSENSUS],
  ['homonymous/consensus-majority', 'n=4 ids=AAAB t=1', CONSENSUS],
  ['homonymous/diamond-hp-detector', 'n=2', ['eventual-output']],
  ['memory-faults/tas-n', 'n=10 faulty=1', LINEARIZABLE],
  ['object-failures/consensus-chain', 'n=7 t=2 f=2', LINEARIZABLE],
  ['object-failures/sticky-consensus', 'n=8 f=1 mode=omission', ['degrades-to-omission']],
  ['snapshot/bounded-handshake', 'n=3 script=s|uu|uu', LINEARIZABLE],
  ['solo-fast/step-consensus', 'n=3', CONSENSUS],
  ['universal/herlihy', 'n=4 ops=1,1,1,1', LINEARIZABLE],
];
