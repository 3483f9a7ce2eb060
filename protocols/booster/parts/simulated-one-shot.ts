/**
 * A solo-connected one-shot object, simulated by processes 0 and 1 with registers and a snapshot.
 *
 * Herlihy and Ruppert, "On the Existence of Booster Types", Section 5.1.2 and Appendix A.3. Their routine simulateT is
 * missing from the draft, so this follows the prose. Where that leaves a choice of an invocation or a linearization,
 * process 0 takes the first and process 1 the last, so that they disagree wherever they can.
 */
import {
  array,
  equals,
  type Invocation,
  implementation,
  type ObjectType,
  register,
  type Steps,
  snapshot,
} from 'bivalent';
import { upTo } from '../../parts/range.js';
import { liveAgree, type Meanwhile, nearAgree } from './live-agreement.js';
import type { PortHistory } from './port-history.js';
import {
  type Invocations,
  includes,
  type Linearization,
  linearizations,
  soloVertex,
  type Vertex,
} from './response-complex.js';

const pick = <T>(P: number, options: readonly T[]): T => options[P === 0 ? 0 : options.length - 1];

const compare = (a: Vertex, b: Vertex) => a.port - b.port || Number(a.response) - Number(b.response);

/** For a deterministic type whose responses are numbers. Each port takes one call, which both processes may make. */
export function simulatedOneShot(T: ObjectType, ports: number, history: PortHistory) {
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
