/**
 * A process that holds nodes. Its code knows each by a number of its own, and its key shows which are still of use. So
 * each step ends by telling the heap which those are, in the order of the key, and no key depends on those numbers.
 */
import { calling, ownFields } from '../../model/environment.js';
import { protocolError } from '../../model/errors.js';
import type { LocalState, Option } from '../../model/local-state.js';
import type { Call } from '../../model/shared.js';
import { decode, type Encoded, encode, mentionsUnordered } from '../../model/value.js';
import { LIMIT_REACHED, type Pool } from './pool.js';
import { type HeapStore, ONLY_PLAIN } from './store.js';

function stoppedBy({ front, limit }: Pool, { output, revised, exposed, source }: LocalState): LocalState {
  const cut = `more than ${limit} ${LIMIT_REACHED} ${front.name} ("limit")`;
  const state: LocalState = {
    key: `${cut} ${output} ${revised} ${exposed}`,
    pending: { kind: 'end' },
    resting: true,
    output,
    revised,
    exposed,
    cut,
    source,
    resume: () => state,
    waiting: () => [],
    locals: () => ({}),
  };
  return state;
}

/** `held` has the number that the code uses for each node in the process's list. */
export function holding(
  state: LocalState,
  store: HeapStore,
  process: number,
  held: readonly number[] = [],
): LocalState {
  const { changes, memory, object } = store;
  const { names } = changes;
  const { pending, source, arrival } = state;
  const hasNode = (text: string | undefined) => text !== undefined && names.numbersIn(text).length > 0;
  if (hasNode(state.output) || hasNode(state.exposed))
    throw protocolError('A process cannot output or expose a node. Write it to a ghost(register(null)).', source);
  const toPlace = (number: number) => {
    if (held.includes(number)) return held.indexOf(number);
    throw protocolError(
      'The process has a node that it was not given, or a text that looks like the name of one.',
      source,
    );
  };
  const live = state.resting ? names.numbersIn(state.key) : held;
  if (live.join() !== held.join()) {
    const keep = { object, operation: 'keep', args: encode([process, live.map(toPlace)]) };
    return { ...calling(state, [keep], () => holding(ownFields(state), store, process, live)), arrival };
  }

  const placed = (call: Call): Call => {
    const args = names.renumber(call.args, toPlace);
    return {
      object: memory.objectNamed(names.renumber(call.object.name, toPlace)),
      operation: call.operation,
      args: mentionsUnordered(args) ? encode(decode(args, { resolve: memory.resolve })) : args,
    };
  };
  const own: LocalState = {
    ...ownFields(state),
    arrival,
    key: state.resting ? names.renumber(state.key, toPlace) : state.key,
    resume: (response) => holding(state.resume(response), store, process, held),
    waiting: () => state.waiting().map((one) => ({ ...one, call: one.call && placed(one.call) })),
    locals: () => names.renumberIn(state.locals(), (number) => held.indexOf(number)),
  };
  if (pending.kind === 'end') return own;
  if (pending.kind === 'choice') {
    if (pending.options.some(({ duty }) => hasNode(duty)))
      throw protocolError('chooseFairly() cannot choose among nodes.', source);
    const unnamed = (option: Option) => ({ ...option, shown: names.renumberIn(option.shown, () => '?') });
    return { ...own, pending: { ...pending, options: pending.options.map(unnamed) } };
  }
  const pool = changes.poolOf(pending.object);
  if (!pool && !store.holds(pending.object)) {
    if (!hasNode(pending.args) && !hasNode(pending.object.name)) return own;
    throw protocolError(`${pending.object.name.replace(/#history$/, '')} meets a node. ${ONLY_PLAIN}`, source);
  }

  const resume = (answer: Encoded) => {
    const response: Encoded | null = JSON.parse(answer);
    if (response === null) return holding(stoppedBy(pool as Pool, state), store, process, held);
    const more = [...held];
    const toNumber = (place: number) => {
      for (let number = 0; place >= more.length; number++) if (!more.includes(number)) more.push(number);
      return more[place];
    };
    return holding(state.resume(names.renumber(response, toNumber)), store, process, more);
  };
  const { object: target, operation, args } = placed(pending);
  return {
    ...own,
    pending: { kind: 'call', object, operation: 'call', args: encode([process, target.name, operation, args]) },
    resume,
  };
}
