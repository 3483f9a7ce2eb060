/**
 * Two processes simulate a consensus protocol of more threads, using its booster B and not its one-shot object T.
 *
 * Herlihy and Ruppert, "On the Existence of Booster Types", Section 5.1. It is a sketch without code, so this is a
 * reconstruction. Inputs and reads go through safe agreement. The winner of a safe agreement on ids calls B. T is
 * fetch&increment with a port for each thread, and is simulated in parts/simulated-one-shot.ts.
 *
 * The theorem says that such a protocol exists only if B alone solves consensus, so B is a consensus object, and the
 * threads ignore what T answers. `linearizable` checks those answers. With two threads T is not solo-connected, and
 * `wait-free` is violated.
 *
 * Without `registers`, a thread uses its input only in its call of B. One process makes that call, and lends the thread
 * its own input, so no agreement on inputs is needed.
 */
import {
  type Action,
  array,
  automatonOf,
  callOf,
  consensus,
  consensusObject,
  namedType,
  param,
  protocol,
  register,
  type SimulatedCall,
  type SimulatedState,
  type Steps,
  snapshot,
  unboundedArray,
} from 'bivalent';
import { upTo } from '../parts/range.js';
import { safeAgreement } from '../parts/safe-agreement.js';
import { isLinearizable, portHistory } from './parts/port-history.js';
import { simulatedOneShot } from './parts/simulated-one-shot.js';

/** A thread, as one process knows it. */
interface Thread {
  readonly id: number;
  /** It is `null` until its input is agreed on. */
  state: SimulatedState<number> | null;
  step: number;
  /** The step has not begun, is under way, or is in a booster entry protocol and so has high priority. */
  stage: 'fresh' | 'begun' | 'entering';
}

/** What a step got, or `null` if it is blocked. */
type Result = { readonly response: unknown } | null;

/** A thread's register, as one process has it. */
type Copy = { readonly step: number; readonly value: unknown };

export default protocol(
  {
    n: param.integer(2, { min: 2, max: 2, description: 'simulating processes' }),
    threads: param.integer(3, { min: 1, max: 4, description: 'simulated threads' }),
    registers: param.boolean(false, { description: 'whether threads pass their inputs in registers, or through B' }),
  },
  ({ n, threads, registers }, shared) => {
    const typeT = namedType('fetch-and-inc');
    const { R, T, B } = shared({ R: array(threads, register(null)), T: typeT, B: consensusObject() });
    const A = automatonOf<number>({
      *process({ id, input }) {
        if (registers) yield* R[id].write(input as never);
        yield* T.fetchAndInc();
        return registers ? yield* R[yield* B.propose(id)].read() : yield* B.propose(input);
      },
    });

    const unwritten: Copy[] = upTo(threads).map(() => ({ step: 0, value: null }));
    const { history } = shared({ history: portHistory(threads) });
    const { copies, SA, outcome, simulatedT } = shared({
      copies: snapshot(n, unwritten),
      SA: array(threads, unboundedArray(safeAgreement<Result>(n))),
      outcome: array(threads, unboundedArray(register<Result>(null))),
      simulatedT: simulatedOneShot(typeT, threads, history),
    });

    function* agree(thread: Thread, proposal: unknown, stage: Thread['stage'] = 'begun'): Steps<Result> {
      if (thread.stage === 'fresh') yield* SA[thread.id][thread.step].propose({ response: proposal });
      thread.stage = stage;
      return yield* SA[thread.id][thread.step].resolve();
    }

    function* read(thread: Thread, owner: number): Steps<Result> {
      if (thread.stage !== 'fresh') return yield* agree(thread, null);
      const [a, b] = (yield* copies.scan()).map((copy) => copy[owner]);
      return yield* agree(thread, (a.step > b.step ? a : b).value);
    }

    /** Section 5.1.1. */
    function* callB(P: number, thread: Thread): Steps<Result> {
      if (thread.stage !== 'begun') {
        const winner = yield* agree(thread, P, 'entering');
        if (winner === null) return null;
        thread.stage = 'begun';
        if (winner.response === P) {
          const result = { response: yield* A.pending(thread.state as SimulatedState<number>) as Action<unknown> };
          yield* outcome[thread.id][thread.step].write(result);
          return result;
        }
      }
      return yield* outcome[thread.id][thread.step].read();
    }

    function* callT(thread: Thread, { operation, args }: SimulatedCall): Steps<Result> {
      if (thread.stage === 'fresh') yield* simulatedT.invoke(thread.id, [operation, ...args]);
      thread.stage = 'begun';
      return yield* simulatedT.poll(thread.id);
    }

    return {
      processes: n,
      task: consensus([0, 1]),
      invariants: { linearizable: ({ state }) => isLinearizable(typeT, state(history)) },
      progress: ['wait-free'],
      *process({ id: P, input }) {
        const first = (id: number) => (registers ? null : A.initial({ id, input }));
        const all = upTo(threads).map((id): Thread => ({ id, state: first(id), step: 0, stage: 'fresh' }));
        const mine = [...unwritten];
        let decision: unknown = null;

        function* attempt(thread: Thread): Steps<Result> {
          if (thread.state === null) return yield* agree(thread, input);
          const call = callOf(A.pending(thread.state)) as SimulatedCall;
          if (call.object === B) return yield* callB(P, thread);
          if (call.object === T) return yield* callT(thread, call);
          if (call.operation === 'read') return yield* read(thread, R.indexOf(call.object as never));
          mine[thread.id] = { step: thread.step, value: call.args[0] };
          return { response: yield* copies.update(P, mine) };
        }

        /** Tries one step of a thread, and says whether that has ended it. */
        function* visit(thread: Thread): Steps<boolean> {
          const result = yield* attempt(thread);
          if (result === null) return false;
          const { id, state, step } = thread;
          const next = state ? A.next(state, result.response) : A.initial({ id, input: result.response as number });
          Object.assign(thread, { state: next, step: step + 1, stage: 'fresh' });
          if ('output' in next) decision = next.output;
          return 'output' in next;
        }

        /** Section 5.1.3. */
        function* roundRobin(): Steps<boolean> {
          for (const thread of all) {
            if (yield* visit(thread)) return true;
            for (const other of all) {
              if (other !== thread && other.stage === 'entering' && (yield* visit(other))) return true;
            }
          }
          return false;
        }

        yield* simulatedT.simulate(P, roundRobin);
        return decision;
      },
    };
  },
);
