/** The local states of a process that is written as an explicit automaton. */
import { Action, chancesIn, describeRequest } from './action.js';
import { FAILED_ASSERT, type FailureReader } from './assertions.js';
import { protocolError } from './errors.js';
import { guarded } from './guard.js';
import { ENCODED_NO_ANSWER, type LocalState, MAIN_TASK } from './local-state.js';
import type { Automaton, ProcessContext } from './protocol.js';
import type { Failure } from './run.js';
import { decode, type Encoded, encode, toJson } from './value.js';

const WHO = 'The automaton';

type Course = Pick<LocalState, 'pending' | 'resting' | 'output' | 'cut'>;

function courseOf(action: unknown): Course {
  if (!(action instanceof Action)) {
    if (typeof action === 'object' && action !== null && 'output' in action) {
      return { pending: { kind: 'end' }, resting: true, output: encode(action.output) };
    }
    throw protocolError('automaton.pending() must return a call, a choose(), a coin(), a cut() or { output }.');
  }
  const { request } = action;
  if (request.kind === 'cut') return { pending: { kind: 'end' }, resting: true, cut: request.reason };
  if (request.kind === 'call' && request.timing !== 'opening') {
    return { pending: { ...request, args: encode(request.args) }, resting: request.timing === 'step' };
  }
  if (request.kind === 'choose' && request.timing !== 'opening') {
    const chances = chancesIn(request);
    const options = request.options.map((option, k) => ({
      shown: toJson(encode(option)),
      duty: request.duties?.[k],
      chance: chances?.[k],
    }));
    return { pending: { kind: 'choice', options }, resting: false };
  }
  throw protocolError(`${describeRequest(request)} is for generators. An automaton gives its labels through at().`);
}

function failed(failure: Failure): LocalState {
  const state: LocalState = {
    key: '!failed',
    pending: { kind: 'end' },
    resting: true,
    cut: FAILED_ASSERT,
    failure,
    resume: () => state,
    waiting: () => [],
    locals: () => ({}),
  };
  return state;
}

export function startAutomaton(
  automaton: Automaton<unknown, unknown>,
  context: ProcessContext<unknown>,
  resolve: (name: string) => unknown,
  failureOf?: FailureReader,
): LocalState {
  const reach = (next: () => unknown) =>
    guarded(WHO, () => {
      try {
        return enter(encode(next()));
      } catch (error) {
        const failure = failureOf?.(error);
        if (failure) return failed(failure);
        throw error;
      }
    });

  function enter(text: Encoded): LocalState {
    const state = decode(text, { resolve, frozen: true });
    const action = automaton.pending(state);
    const course = courseOf(action);
    const request = action instanceof Action ? action.request : undefined;
    const answer = (response: Encoded) =>
      request?.kind === 'choose' ? request.options[Number(response)] : decode(response, { resolve });
    const at = automaton.at?.(state);
    const local: LocalState = {
      ...course,
      key: course.output === undefined ? text : `=${course.output}@${JSON.stringify(at)}`,
      at,
      idle: Boolean(automaton.idle?.(state)),
      resume: (response) =>
        response === ENCODED_NO_ANSWER
          ? { ...local, key: `?${text}`, pending: { kind: 'choice', options: [] }, resting: true }
          : reach(() => automaton.next(state, answer(response))),
      waiting: () => (course.pending.kind === 'call' ? [{ task: MAIN_TASK, call: course.pending }] : []),
      locals: () => ({ state: toJson(text) }),
    };
    return local;
  }
  return reach(() => automaton.initial(context));
}
