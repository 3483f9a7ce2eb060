/**
 * Consensus between two teams, from one deterministic one-shot object that is not solo-connected.
 *
 * Herlihy and Ruppert, "On the Existence of Booster Types", Theorem 3.4 and Appendix A.1. Z is the component of P0's
 * solo response. Team A has the processes whose solo responses lie in Z, and teammates have the same input. All
 * responses of a run lie in one component, which tells the team of the first caller.
 */
import {
  type Action,
  array,
  consensus,
  type Invocation,
  namedType,
  oneShot,
  param,
  protocol,
  register,
} from 'bivalent';
import { upTo } from '../parts/range.js';
import { linearizations, shortestPath, soloVertex, type Vertex } from './parts/response-complex.js';

/** The invocation of process j. Together they break solo-connectivity in the initial state, if anything does. */
const INVOCATIONS: Record<string, (j: number) => Invocation> = {
  'fetch-and-inc': () => ['fetchAndInc'],
  'test-and-set': () => ['testAndSet'],
  consensus: (j) => ['propose', j === 0 ? 0 : 1],
  'compare-and-swap': (j) => ['compareAndSwap', 0, j === 0 ? 1 : 2],
};

const [A, B] = [0, 1];

export default protocol(
  {
    n: param.integer(2, { min: 2, max: 6, description: 'processes, and ports' }),
    type: param.oneOf(Object.keys(INVOCATIONS), { description: 'the type T' }),
  },
  ({ n, type }, shared) => {
    const T = namedType(type);
    const I = upTo(n).map(INVOCATIONS[type]);
    const complex = linearizations(T, I);
    const side = (vertex: Vertex) => (shortestPath(complex, soloVertex(T, I, 0), vertex, () => 0) ? A : B);
    const team = upTo(n).map((j) => side(soloVertex(T, I, j)));
    if (!team.includes(B))
      throw new Error(`The solo responses of ${type} are connected for n=${n}, so team B is empty.`);

    const { object, value } = shared({ object: oneShot(T, n), value: array(2, register<number | null>(null)) });
    return {
      processes: n,
      task: consensus([0, 1]),
      inputs: [0, 1].flatMap((a) => [0, 1].map((b) => team.map((mine) => (mine === A ? a : b)))),
      progress: ['wait-free'],
      *process({ id, input }) {
        yield* value[team[id]].write(input);
        const [operation, ...args] = I[id];
        const response = yield* object[operation](...args) as Action<unknown>;
        return yield* value[side({ port: id, response })].read();
      },
    };
  },
);
