/**
 * Two processes simulate a consensus protocol of more threads, using its booster B and not its one-shot object T.
 *
 * Herlihy and Ruppert, "On the Existence of Booster Types", Section 5.1. It is a sketch without code, so this is a
 * reconstruction. Inputs and reads go through safe agreement. The winner of a safe agreement on ids calls B. T is
 * fetch&increment with a port for each thread. The routine simulateT of Section 5.1.2 and Appendix A.3 is missing from
 * the draft, so it follows the prose. Where that leaves a choice of an invocation or a linearization, process 0 takes
 * the first and process 1 the last, so that they disagree wherever they can.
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
  equals,
  type Invocation,
  implementation,
  namedType,
  type ObjectType,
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
import { liveAgree, type Meanwhile, nearAgree } from './parts/live-agreement.js';
import { isLinearizable, type PortHistory, portHistory } from './parts/port-history.js';
import {
  type Invocations,
  includes,
  type Linearization,
  linearizations,
  soloVertex,
  type Vertex,
} from './parts/response-complex.js';

const pick = <T>(P: number, options: readonly T[]): T => options[P === 0 ? 0 : options.length - 1];

const compare = (a: Vertex, b: Vertex) => a.port - b.port || Number(a.response) - Number(b.response);

/** For a deterministic type whose responses are numbers. Each port takes one call, which both processes may make. */
function simulatedOneShot(T: ObjectType, ports: number, history: PortHistory) {
  const pair = <Value>() => array(2, register<Value | null>(null));
  const base = {
    /** The two preferences of the near agreement, and then the invocation at each port. */
    memory: snapshot<Vertex | Invocation | null>(2 + ports, null),
    response: array(ports, register<Vertex | null>(null)),
    start: pair<Vertex>(),
    round: array(ports, { prefer: pair<Linearization>(), live: pair<Linearization>() }),
  };
  return implementation(null, base, ({ memory, response, start, round }) => {
    const near = { memory, compare, complex: (cells: Invocation[]) => linearizations(T, cells) };

    function* invocations(): Steps<Invocations> {
      return (yield* memory.scan()).slice(2) as Invocations;
    }

    /** Waits for more than `count` invocations. It gives `null` if the process gives up. */
    function* moreThan(count: number, meanwhile: Meanwhile): Steps<Invocations | null> {
      do {
        const I = yield* invocations();
        if (I.filter((invocation) => invocation !== null).length > count) return I;
      } while (!(yield* meanwhile()));
      return null;
    }

    function* fillIn(vertices: readonly Vertex[]): Steps {
      for (const vertex of vertices) {
        yield* response[vertex.port].write(vertex);
        yield* history.respond(vertex);
      }
    }

    /** The near agreement, which gives the linearization to propose in the first round. */
    function* begin(P: number, meanwhile: Meanwhile): Steps<Linearization | null> {
      const I = yield* moreThan(0, meanwhile);
      if (I === null) return null;
      const pending = upTo(ports).filter((port) => I[port] !== null);
      const mine = yield* nearAgree<Vertex, Invocation>(near, P, soloVertex(T, I, pick(P, pending)), meanwhile);
      if (mine === null) return null;
      yield* start[P].write(mine);
      const theirs = (yield* start[1 - P].read()) ?? mine;
      const fits = (order: Linearization) => includes(order, mine) && includes(order, theirs);
      return pick(P, linearizations(T, yield* invocations()).filter(fits));
    }

    return {
      *invoke(port: number, invocation: Invocation): Steps {
        yield* memory.update(2 + port, invocation);
        yield* history.invoke(port, invocation);
      },

      /** The response at a port, or `null` while it is pending. */
      poll: (port: number) => response[port].read(),

      /** Answers invocations, and does other work whenever it has to wait, until that says to stop. */
      *simulate(P: number, meanwhile: Meanwhile): Steps {
        let proposal = yield* begin(P, meanwhile);
        for (let i = 0, answered = 0; proposal !== null; i++) {
          yield* round[i].prefer[P].write(proposal);
          const theirs = (yield* round[i].prefer[1 - P].read()) ?? [];
          yield* fillIn(proposal.slice(answered).filter((vertex) => includes(theirs, vertex)));
          const agreed: Linearization | null = yield* liveAgree(round[i].live, P, proposal, meanwhile);
          if (agreed === null) return;
          yield* fillIn(agreed.slice(answered));
          answered = agreed.length;
          const I = yield* moreThan(answered, meanwhile);
          const extendsAgreed = (order: Linearization) => equals(order.slice(0, agreed.length), agreed);
          proposal = I && pick(P, linearizations(T, I).filter(extendsAgreed));
        }
      },
    };
  });
}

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
