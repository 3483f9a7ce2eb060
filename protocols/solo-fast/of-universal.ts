/**
 * An obstruction-free implementation of any type from registers, whose calls may pause or fail.
 *
 * Attiya, Guerraoui and Kouznetsov, "Computing with Reads and Writes in the Absence of Step Contention",
 * Figure 5 and Theorem 2. As printed, line 7 can fail an operation that has taken effect. The repair remembers the
 * slot at which the operation paused, fails it only once a list has reached that slot, and uses the repaired Figure 4.
 * On a register, a process writes and reads in turn.
 */
import {
  array,
  completed,
  contended,
  equals,
  FAILED,
  type Invocation,
  implementation,
  linearizable,
  mayPauseOrFail,
  type ObjectType,
  observed,
  onlyUnderStepContention,
  PAUSED,
  param,
  processId,
  protocol,
  register,
  type Steps,
  unboundedArray,
} from 'bivalent';
import { N, outcomeOf, PRINTED, proceduresOf, TYPES } from '../parts/anonymous.js';
import { collect } from '../parts/collect.js';
import { pausingConsensus } from './parts/solo-fast-consensus.js';

const params = {
  n: N,
  type: param.oneOf(['fetch-inc', 'register'], { description: 'the type to implement' }),
  calls: param.integer(2, { min: 1, description: 'calls by each process, counting repeats after a pause' }),
  printed: PRINTED,
};

type Tagged = readonly [process: number, count: number, invocation: Invocation];

function response(type: ObjectType, invs: readonly Tagged[], inv: Tagged): unknown {
  const before = invs.slice(
    0,
    invs.findIndex((one) => equals(one, inv)),
  );
  const state = before.reduce((reached, one) => outcomeOf(type, reached, one[2]).state, type.initial);
  return outcomeOf(type, state, inv[2]).response;
}

function construction(type: ObjectType, n: number, printed: boolean) {
  const base = { L: array(n, register<Tagged[]>([])), C: unboundedArray(pausingConsensus<Tagged>(n, { printed })) };
  return implementation(type, base, ({ L, C }, self) => {
    /** Lines 2 to 29. `my.pausedAt` is the slot of the last pause, or 0 where the figure's `check` is false. */
    function* attempt(i: number, my: { length: number; pausedAt: number }, inv: Tagged): Steps<unknown> {
      let invs = (yield* collect(L)).reduce((longest, list) => (list.length > longest.length ? list : longest));
      if (invs.some((one) => equals(one, inv))) return response(type, invs, inv);
      const k = invs.length;
      const check = my.pausedAt > 0;
      if (check && (printed ? k > my.length : k >= my.pausedAt)) return FAILED;
      // Lines 21 to 28 repeat lines 10 to 20 on the next slot, and are reached only if check is false.
      for (const slot of [k + 1, k + 2]) {
        const dec = yield* C[slot].propose(inv);
        if (dec === PAUSED) {
          my.pausedAt = slot;
          return PAUSED;
        }
        if (dec === FAILED || (check && !equals(dec, inv))) return FAILED;
        invs = [...invs, dec];
        yield* L[i].write(invs);
        if (printed) my.length = invs.length;
        if (equals(dec, inv)) return response(type, invs, inv);
      }
      return FAILED;
    }

    return proceduresOf(type, function* (invocation) {
      const i = yield* processId();
      const my = yield* self.locals({ count: 0, length: 0, pausedAt: 0 });
      const answer = yield* attempt(i, my, [i, my.count, invocation]);
      if (answer !== PAUSED) Object.assign(my, { count: my.count + 1, pausedAt: 0 });
      return answer;
    });
  });
}

export default protocol(params, ({ n, type, calls, printed }, shared) => {
  const object = contended(construction(TYPES[type].type, n, printed), {
    'solo-success': onlyUnderStepContention({ responses: [PAUSED, FAILED] }),
  });
  const { X } = shared({ X: observed(object, { linearizable: mayPauseOrFail(linearizable) }) });
  return {
    processes: n,
    progress: ['wait-free'],
    *process({ id }) {
      for (let left = calls, writes = true; left > 0; left--) {
        const answer = yield* type === 'fetch-inc' ? X.fetchAndAdd(1) : writes ? X.write(id + 1) : X.read();
        if (type === 'register' && answer !== PAUSED) writes = !writes;
        yield* completed();
      }
    },
  };
});
