/** One protocol inside another: as a subroutine, or as an automaton whose states a simulator can store and pass on. */
import { Action, describeRequest, type Request, type Steps } from '../model/action.js';
import type { Shared } from '../model/declaration.js';
import { protocolError } from '../model/errors.js';
import { resolveParams } from '../model/params.js';
import { type Automaton, type ProcessContext, Protocol, type Spec } from '../model/protocol.js';
import { decode, encode, equals } from '../model/value.js';

/** Builds an instance of another protocol, whose objects are declared through `shared`, and gives its spec. */
export function specOf(
  other: Protocol,
  params: Readonly<Record<string, unknown>>,
  shared: Shared,
): Spec & { readonly processes: number } {
  if (!(other instanceof Protocol) || params?.constructor !== Object || typeof shared !== 'function') {
    throw protocolError('Write specOf(protocol, { n: 2 }, shared), with the default export of a protocol file.');
  }
  const values = resolveParams(other.defaults, params).map(({ name, value }) => [name, value]);
  // A spec with roles has no `processes`, and is good only for returning it whole.
  return other.build(Object.fromEntries(values) as never, shared) as Spec & { processes: number };
}

/** A process is known by how it began and all that it has been told since, and in the end by its output alone. */
export type SimulatedState<Input = unknown> =
  (ProcessContext<Input> & { readonly responses: readonly unknown[] }) | { readonly output: unknown };

type Process<Input> = (context: ProcessContext<Input>) => Steps<unknown>;

/** Each replay gets its own copy, since code may change what it is given. */
function answerTo(request: Request, response: unknown): unknown {
  if (request.kind === 'call') return decode(encode(response), { resolve: request.object.resolve });
  if (request.kind !== 'choose') return undefined;
  const index = request.options.findIndex((option) => equals(option, response));
  if (index < 0) throw protocolError(`A simulated process cannot choose ${encode(response)}: it is not an option.`);
  return request.options[index];
}

function replay<Input>(code: Process<Input>, state: SimulatedState<Input>): Request | { output: unknown } {
  if ('output' in state) return state;
  const { id, input, responses } = state;
  const generator = code({ id, input: decode(encode(input), {}) as Input });
  const locals = new Map<string, unknown>();
  for (let used = 0, answer: unknown; ; ) {
    const next = generator.next(answer);
    if (next.done) return { output: next.value };
    const request = next.value;
    if (request.kind === 'call' || request.kind === 'choose' || request.kind === 'cut') {
      if (used === responses.length) return request;
      answer = answerTo(request, responses[used++]);
    } else if (request.kind === 'locals') {
      if (!locals.has(request.owner)) locals.set(request.owner, decode(encode(request.initial), {}));
      answer = locals.get(request.owner);
    } else if (request.kind === 'process-id') answer = id;
    else if (request.kind === 'task-name') answer = '';
    else if (['label', 'expose', 'completed'].includes(request.kind)) answer = undefined;
    else
      throw protocolError(`A simulated process is a sequence of calls, so it cannot use ${describeRequest(request)}.`);
  }
}

/**
 * The processes of a spec as an automaton: pure functions over states that are values. One that the spec gives
 * explicitly is returned as it is. Otherwise a state holds every response so far, so a loop makes endless states.
 */
export function automatonOf<Input, State = SimulatedState<Input>>(
  spec: Pick<Spec<Input, State>, 'process' | 'automaton' | 'roles'>,
): Automaton<Input, State> {
  if (spec?.roles) throw protocolError('automatonOf() takes no spec with roles, whose code differs by role.');
  if (spec?.automaton) return spec.automaton;
  const code = spec?.process;
  if (typeof code !== 'function') throw protocolError('automatonOf() takes a spec, or { *process() { ... } }.');
  const settled = (state: SimulatedState<Input>): SimulatedState<Input> => {
    const course = replay(code, state);
    return 'output' in course ? course : state;
  };
  const automaton: Automaton<Input, SimulatedState<Input>> = {
    initial: ({ id, input }) => settled({ id, input, responses: [] }),
    pending(state) {
      const course = replay(code, state);
      if ('output' in course) return course;
      const action = new Action(course);
      // A simulator may only want to look at it.
      action.performed = true;
      return action;
    },
    next(state, response) {
      if ('output' in state) throw protocolError('A simulated process has no next state once it has its output.');
      return settled({ ...state, responses: [...state.responses, response] });
    },
  };
  return automaton as Automaton<Input, never>;
}

/** A call, as a value. */
export interface SimulatedCall {
  /** The handle, which `===` compares with those that `shared()` gave. */
  readonly object: unknown;
  /** As in traces, such as `prefer[0]`. */
  readonly name: string;
  readonly operation: string;
  // biome-ignore lint/suspicious/noExplicitAny: depends on the operation
  readonly args: readonly any[];
}

/** Reads what an automaton's `pending` gave, without performing it. It is `null` for anything but a call. */
export function callOf(pending: Action<unknown> | { output: unknown }): SimulatedCall | null {
  if (!(pending instanceof Action) || pending.request.kind !== 'call') return null;
  pending.performed = true;
  const { object, operation, args } = pending.request;
  return { object: object.resolve(object.name), name: object.name, operation, args };
}
