/**
 * A t-resilient universal construction from sticky bits and strong binary consensus, here of fetch-and-increment.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Figure 2 and
 * Theorem 3.1. `threaded-valid` is Lemma 3.3: each agreed id has a call that is announced and not yet threaded. A call
 * returns only if the correct processes keep invoking the object, which `help` models.
 *
 * Ids run from 0 on ceil(log n) bits, where line 6 runs one bit more, and line 9 proposes a bit, not a mask. The
 * consensus objects are primitives, so n > 3t will do. There is one invocation, so a cell is one sticky bit and line 11
 * need not read it. Nor is a cell read whose content the process knows. Each process, Byzantine or not, announces at
 * most `ops` calls, so n * ops slots suffice.
 */
import {
  array,
  type ConfigurationView,
  cut,
  decide,
  implementation,
  linearizable,
  observed,
  param,
  processId,
  protocol,
  runScript,
  type Steps,
  stickyBit,
  until,
} from 'bivalent';
import { upTo } from '../parts/range.js';
import { byzantineFaults, byzantineParams, mostByzantine } from './parts/byzantine.js';
import { counterWithHiddenCalls } from './parts/byzantine-counter.js';
import { decisionOf, proposals, propose, thresholdConsensus } from './threshold-consensus.js';

/** What one process has seen. The figure's NextSeq and CurrentState both follow from `slot`. */
interface View {
  announced: number;
  /** For each process, how many of its calls are threaded. */
  threaded: number[];
  slot: number;
}

export default protocol(
  {
    ...byzantineParams,
    n: param.integer(({ t }) => Math.max(2, 3 * t + 1), { min: 2, description: 'processes' }),
    ops: param.integer(1, { min: 1, description: 'calls of each process, Byzantine or not' }),
    help: param.boolean(true, { description: "whether a process goes on threading others' calls after its own" }),
  },
  (params, shared) => {
    const { n, t, ops, help } = params;
    const bits = Math.ceil(Math.log2(n));
    const { announce, sequence } = shared({
      announce: array(n, array(ops, stickyBit())),
      sequence: array(n * ops, array(bits, thresholdConsensus(t, mostByzantine(params)))),
    });

    /** Lines 7 and 8: from `first` on, a process with an unthreaded call, whose id ends in the `k` bits of `suffix`. */
    function* search(my: View, first: number, suffix: number, k: number): Steps<number> {
      const me = yield* processId();
      const fits = (id: number) => id % 2 ** k === suffix && my.threaded[id] < (id === me ? my.announced : ops);
      if (!upTo(n).some(fits)) yield* until(() => false);
      for (let id = first; ; id = (id + 1) % n) {
        if (fits(id) && (id === me || (yield* announce[id][my.threaded[id]].read()) !== null)) return id;
      }
    }

    /** Lines 4 to 13. */
    function* threadNext(my: View): Steps {
      if (my.slot === sequence.length) yield* cut('every slot is used');
      let candidate = yield* search(my, (my.slot + 1) % n, 0, 0);
      let suffix = 0;
      for (let k = 0; k < bits; k++) {
        if (candidate % 2 ** k !== suffix) candidate = yield* search(my, candidate, suffix, k);
        suffix += (yield* propose(sequence[my.slot][k], (candidate >> k) & 1)) << k;
      }
      if (suffix < n) my.threaded[suffix]++;
      my.slot++;
    }

    const { local } = shared({
      local: implementation(null, {}, (_, self) => ({
        view: () => self.locals<View>({ announced: 0, threaded: Array(n).fill(0), slot: 0 }),
      })),
    });
    const construction = implementation(counterWithHiddenCalls(mostByzantine(params) * ops), {}, () => ({
      *fetchAndIncrement() {
        const me = yield* processId();
        const my = yield* local.view();
        yield* announce[me][my.announced].write(1);
        my.announced++;
        while (my.threaded[me] < my.announced) yield* threadNext(my);
        return my.slot - 1;
      },
    }));
    const { counter } = shared({ counter: observed(construction, { linearizable }) });

    function isThreadedValid({ state }: ConfigurationView): boolean {
      const threaded = Array(n).fill(0);
      for (const slot of sequence) {
        let id = 0;
        for (const [k, object] of slot.entries()) {
          const bit = decisionOf(state(object));
          if (bit === null) return true;
          id += bit << k;
        }
        const cell = announce.at(id)?.at(threaded[id]++);
        if (!cell || state(cell) === null) return false;
      }
      return true;
    }

    return {
      processes: n,
      invariants: { 'threaded-valid': isThreadedValid },
      progress: ['termination'],
      byzantine: byzantineFaults(params, ({ id }) => [
        ...announce[id].map((cell) => cell.write(1)),
        ...sequence.flat().flatMap(proposals),
      ]),
      *process() {
        yield* runScript(counter, [['fetchAndIncrement']], { times: ops });
        yield* decide(null);
        const my = yield* local.view();
        while (help && my.slot < sequence.length) yield* threadNext(my);
      },
    };
  },
);
