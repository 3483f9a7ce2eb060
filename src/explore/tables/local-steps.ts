/** Where a response takes a process. One thread runs its code for that, and the others read the result. */
import { type Arrival, type LocalState, trustingKeys } from '../../model/local-state.js';
import type { Encoded } from '../../model/value.js';
import { callsAsText, parseCalls } from './call-text.js';
import type { Dictionary, History, Local } from './dictionary.js';
import { LOCAL_STEPS } from './notebook.js';

/** A resting state by its id, or a state in the middle of a step. */
export type Landing = { readonly id: number; readonly arrival?: Arrival } | { readonly state: LocalState };

type Facts = Omit<LocalState, 'key' | 'resume' | 'waiting' | 'locals'>;

function factsOf(state: LocalState): Record<keyof Facts, unknown> {
  const { resting, output, revised, cut, failure, role, at, idle, exposed, source, arrival, unmerged } = state;
  const { pending } = state;
  const asked = pending.kind === 'call' ? { kind: 'call', ...callsAsText([pending])[0] } : pending;
  return { pending: asked, resting, output, revised, cut, failure, role, at, idle, exposed, source, arrival, unmerged };
}

/** A state that another thread has described. It is reached here only if this thread has to go on from it. */
function described(facts: Facts, reach: () => LocalState): LocalState {
  let reached: LocalState | undefined;
  const real = () => {
    reached ??= reach();
    return reached;
  };
  return Object.assign(facts, {
    key: '',
    resume: (response: Encoded) => real().resume(response),
    waiting: () => real().waiting(),
    locals: () => real().locals(),
  });
}

export function landingAt(dictionary: Dictionary, process: number, local: Local, history: History): Landing {
  const { state } = local;
  return state.resting ? { id: dictionary.idOfLocal(process, local, history), arrival: state.arrival } : { state };
}

/** `history` ends with the response that `from` gets. `onRun` sees the new state if this thread has made it. */
export function takeLocalStep(
  dictionary: Dictionary,
  process: number,
  from: Local,
  history: History,
  onRun: (state: LocalState) => void,
): Landing {
  const { origin, responses } = history;
  const { codeOf, memory } = dictionary.system;
  const resume = () => trustingKeys(() => from.state.resume(responses[responses.length - 1]));
  const run = () => {
    const state = resume();
    onRun(state);
    return landingAt(dictionary, process, { state, input: from.input }, history);
  };
  return dictionary.notebook.recall(LOCAL_STEPS, () => `${codeOf[process]} ${origin} ${responses.join('\n')}`, run, {
    write: (landing) => JSON.stringify('id' in landing ? landing : factsOf(landing.state)),
    read(page) {
      const facts = JSON.parse(page);
      if ('id' in facts) return facts;
      if (facts.pending.kind === 'call') [facts.pending] = parseCalls([facts.pending], memory) ?? [];
      return facts.pending && { state: described(facts, resume) };
    },
  });
}
