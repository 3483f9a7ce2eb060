/**
 * Anonymous reliable broadcast that is meant to fall silent, by counting acknowledgments against AP*.
 *
 * Tang, Larrea, Arévalo and Jiménez, "Reliable broadcast in anonymous distributed systems with fair lossy channels",
 * Figure 2 and Theorem 2. As printed it loses agreement and quiescence. The repair (`rule=fixed`) is not from the
 * paper, and needs the `perfect` detector. There is one message, so the tables of the figure are not indexed by it. The
 * code reads no id, but AP* takes its labels from them, so symmetry is not used.
 */
import {
  atomically,
  cut,
  detectors,
  equals,
  fetchAndAdd,
  ghost,
  type LabelCounts,
  onMessage,
  param,
  protocol,
  until,
} from 'bivalent';
import { ascending, type Ids } from '../parts/homonyms.js';
import { broadcastParams, deliver, lossySystem } from './parts/reliable-broadcast.js';

type Message = { kind: 'MSG'; m: string } | { kind: 'ACK'; ackTag: number; labels: Ids };

/** all_labels by ack tag, and label_counter by label. A missing counter reads 0. */
interface Acks {
  readonly labels: (Ids | null)[];
  readonly counter: number[];
}

/** Lines 25-47. */
function count({ labels: allLabels, counter }: Acks, ackTag: number, labels: Ids): void {
  const before = allLabels[ackTag] ?? [];
  for (const label of labels) if (!before.includes(label)) counter[label]++;
  for (const gone of before.filter((label) => !labels.includes(label))) {
    counter[gone] = 0;
    for (const label of labels) counter[label]--;
  }
}

/** Line 52, which does not say which acknowledgments `all_labels[-]` stands for. */
function line52(acks: Acks, detector: LabelCounts, match: 'union' | 'each' | 'some'): boolean {
  const sets = acks.labels.filter((set) => set !== null);
  const isMine = (set: Ids) => equals(set, labelsOf(detector));
  const matches = { union: isMine(ascending(new Set(sets.flat()))), each: sets.every(isMine), some: sets.some(isMine) };
  return detector.every(([label, number]) => acks.counter[label] === number && matches[match]);
}

/** The repair: enough of the latest acknowledgments carry exactly the labels that the process has now. */
function repairedLine52(acks: Acks, detector: LabelCounts): boolean {
  const matching = acks.labels.filter((set) => equals(set, labelsOf(detector)));
  return detector.every(([, number]) => matching.length >= number);
}

function labelsOf(detector: LabelCounts): Ids {
  return detector.map(([label]) => label);
}

export default protocol(
  {
    ...broadcastParams,
    detector: param.oneOf(['perfect', 'eventual', 'exact-count'], {
      description: "The paper's AP* (eventual), or a stronger one",
    }),
    rule: param.oneOf(['fixed', 'printed'], { description: 'The test of line 52' }),
    match: param.oneOf(['union', 'each', 'some'], {
      description: 'The acknowledgments that the printed test compares',
    }),
    sends: param.integer(({ n, detector }) => (n > 2 || detector === 'eventual' ? n : Number.POSITIVE_INFINITY), {
      min: 1,
      max: Number.POSITIVE_INFINITY,
      description: 'A run with more broadcasts than this is cut',
    }),
  },
  (params, shared) => {
    const { n, rule, match, sends } = params;
    const { net, random, spec } = lossySystem<Message>(params, shared);
    const { D, sent } = shared({ D: detectors.apStar({ accuracy: params.detector }), sent: ghost(fetchAndAdd(0)) });
    const noAcks = (): Acks => ({ labels: Array(n).fill(null), counter: Array(n).fill(0) });

    function* broadcast(message: Message) {
      if (Number.isFinite(sends)) {
        if ((yield* sent.read()) === sends) yield* cut(`more than ${sends} broadcasts`);
        yield* sent.fetchAndAdd(1);
      }
      yield* net.broadcast(message);
    }

    return {
      ...spec,
      *process({ input }) {
        let MSG: string | null = input; // lines 4-6
        let myAck: number | null = null;
        let acks = noAcks();
        const log: string[] = [];

        yield* onMessage(net, function* (message) {
          if (message.kind === 'MSG') {
            const first = myAck === null; // lines 8-23
            if (first) MSG = message.m;
            myAck ??= yield* random.draw();
            yield* broadcast({ kind: 'ACK', ackTag: myAck, labels: labelsOf(yield* D.query()) });
            if (first) yield* deliver(log, message.m);
          } else if (MSG !== null || myAck === null) {
            // Once the message is retired, nothing reads these tables again.
            if (rule === 'printed') count(acks, message.ackTag, message.labels);
            acks.labels[message.ackTag] = message.labels;
            if (acks.counter.some((value) => Math.abs(value) > n + 2)) yield* cut(`a counter beyond ±${n + 2}`);
          }
        });

        yield* until(() => MSG !== null);
        while (MSG !== null) {
          const m = MSG;
          yield* atomically(() => broadcast({ kind: 'MSG', m })); // line 51
          const detector = yield* D.query();
          const passes = rule === 'printed' ? line52(acks, detector, match) : repairedLine52(acks, detector);
          if (passes && myAck !== null) [MSG, acks] = [null, noAcks()]; // lines 54-55
        }
      },
    };
  },
);
