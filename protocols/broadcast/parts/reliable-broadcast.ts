/** The workload and properties of reliable broadcast over fair lossy channels. One process broadcasts one message. */
import {
  channels,
  expose,
  freshTags,
  type Predicate,
  type ProcessView,
  param,
  type Shared,
  type Steps,
} from 'bivalent';
import { systemParams } from '../../parts/homonyms.js';
import { upTo } from '../../parts/range.js';

export const broadcastParams = {
  ...systemParams(2),
  fairness: param.oneOf(['infinite', 'once'], {
    description: 'How often a message that is sent for ever must be received',
  }),
  tags: param.oneOf(['unique', 'collide'], { description: 'Whether random tags all differ, or are all equal' }),
};

interface BroadcastParams {
  readonly n: number;
  readonly crashes: number;
  readonly fairness: 'infinite' | 'once';
  readonly tags: 'unique' | 'collide';
}

const deliveredBy = ({ exposed }: ProcessView): string[] => exposed.delivered ?? [];
const delivers = (process: ProcessView) => deliveredBy(process).length > 0;

/** A delivery is for good, so "eventually" and "from some point on" are the same. */
function agreement(binds: (process: ProcessView) => boolean): Predicate {
  return ({ processes }) =>
    !processes.some((one) => binds(one) && delivers(one)) || processes.every((one) => one.crashed || delivers(one));
}

const validity: Predicate = ({ processes }) => processes.every((one) => one.crashed || !one.input || delivers(one));

const integrity: Predicate = ({ processes }) =>
  processes
    .map(deliveredBy)
    .every((all) => new Set(all).size === all.length && all.every((m) => processes.some(({ input }) => input === m)));

/** The input of a process is the message that it broadcasts, or `null`. */
export function lossySystem<Message>({ n, crashes, fairness, tags }: BroadcastParams, shared: Shared) {
  const { net, random } = shared({
    net: channels<Message>({ delivery: fairness === 'once' ? 'lossy-once' : 'lossy' }),
    random: freshTags({ collide: tags === 'collide' }),
  });
  const spec = {
    processes: n,
    crashes,
    inputs: [upTo(n).map((process) => (process === 0 ? 'm' : null))],
    invariants: { 'rb-integrity': integrity },
    eventuallyAlways: {
      'rb-validity': validity,
      'rb-agreement': agreement(({ crashed }) => !crashed),
      'uniform-agreement': agreement(() => true),
      quiescence: net.quiescent,
    },
  };
  return { net, random, spec };
}

/** RB_deliver(m). `log` holds the process's deliveries. */
export function* deliver(log: string[], m: string): Steps {
  log.push(m);
  yield* expose({ delivered: log });
}
