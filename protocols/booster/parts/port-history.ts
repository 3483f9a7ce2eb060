/** Linearizability of a one-shot object whose callers are simulated threads, which `observed` cannot tell apart. */
import { equals, ghost, type Handle, type Invocation, type ObjectType, objectType } from 'bivalent';
import { includes, type Linearization, linearizations, type Vertex } from './response-complex.js';

interface Call {
  readonly invocation: Invocation;
  /** The ports that had a response when this one was first invoked. */
  readonly after: readonly number[];
  /** Every different response that has been written for it. */
  readonly responses: readonly Vertex[];
}

type Calls = readonly (Call | null)[];

export function portHistory(ports: number) {
  return ghost(
    objectType({
      initial: Array(ports).fill(null) as Calls,
      operations: {
        invoke(calls, port: number, invocation: Invocation) {
          const after = calls.flatMap((call, other) => (call?.responses.length ? [other] : []));
          return { state: calls.with(port, calls[port] ?? { invocation, after, responses: [] }) };
        },
        respond(calls, vertex: Vertex) {
          const call = calls[vertex.port] as Call;
          if (includes(call.responses, vertex)) return { state: calls };
          return { state: calls.with(vertex.port, { ...call, responses: [...call.responses, vertex] }) };
        },
      },
    }),
  );
}

export type PortHistory = Handle<ReturnType<typeof portHistory>>;

export function isLinearizable(type: ObjectType, calls: Calls): boolean {
  const fits = (order: Linearization) =>
    order.every((vertex, place) => {
      const { after, responses } = calls[vertex.port] as Call;
      const overtakes = order.slice(place).some(({ port }) => after.includes(port));
      return !overtakes && responses.every((response) => equals(response, vertex));
    });
  const invocations = calls.map((call) => call?.invocation ?? null);
  return linearizations(type, invocations).some(fits);
}
