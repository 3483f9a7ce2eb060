/** The state of a network as a result stores it, taken apart link by link. */
import { type Names, nameOf } from '../model/roles.js';
import type { Json, Run } from '../model/run.js';
import { showJson } from '../model/show.js';
import { withNames } from './names.js';

/** The messages on their way from one process to another, each in words. */
export interface Link {
  /** Missing where the network does not keep the sender. */
  readonly from?: number;
  readonly to: number;
  readonly messages: readonly string[];
}

export interface NetworkState {
  /** By sender, and then by receiver. None is empty. */
  readonly links: readonly Link[];
  /** Its other fields in words, less those that hold nothing. */
  readonly rest: readonly string[];
}

type Fields = Record<string, Json>;

const isFields = (json: Json | undefined): json is Fields =>
  typeof json === 'object' && json !== null && !Array.isArray(json);

function tagged<Value extends Json>(json: Json | undefined, tag: string): Value | undefined {
  return isFields(json) && json.$ === tag ? (json.value as Value) : undefined;
}

const entriesOf = (json: Json | undefined) => tagged<[Json, Json][]>(json, 'Map');

/** Timed channels keep each copy with its age. */
function showCopy(copy: Json): string | undefined {
  if (!Array.isArray(copy) || copy.length !== 2 || typeof copy[1] !== 'number') return undefined;
  return `${showJson(copy[0])}${copy[1] === 0 ? '' : ` (age ${copy[1]})`}`;
}

/** `undefined` stands for a part that no network would have. */
function linksTo(receiver: Json, inbox: Json): (Link | undefined)[] {
  const to = tagged<number>(receiver, 'caller');
  if (to === undefined) return [undefined];
  if (Array.isArray(inbox)) {
    const messages = inbox.map(showCopy);
    return [messages.every((text) => text !== undefined) ? { to, messages } : undefined];
  }
  const queues = entriesOf(inbox)?.map(([sender, queue]) => {
    const from = typeof sender === 'number' ? sender : tagged<number>(sender, 'caller');
    const isLink = Array.isArray(queue) && (from !== undefined || sender === null);
    return isLink ? { from, to, messages: queue.map(showJson) } : undefined;
  });
  return queues ?? [undefined];
}

function byEnds(a: Link, b: Link): number {
  return (a.from ?? -1) - (b.from ?? -1) || a.to - b.to;
}

/** Nothing unless the state is that of channels. A result does not say which objects those are, so their shape must. */
export function networkState(state: Json, names: Names): NetworkState | undefined {
  if (!isFields(state) || !tagged(state.closed, 'Set')) return undefined;
  // What Byzantine processes could send never changes, and is as long as their access lists.
  const { transit, forged: _, ...others } = state;
  const links = entriesOf(transit)?.flatMap(([to, inbox]) => linksTo(to, inbox));
  if (!links?.every((link) => link !== undefined)) return undefined;
  const rest = Object.entries(others).map(([field, value]) => [field, showJson(withNames(value, names))]);
  return {
    links: links.sort(byEnds),
    rest: rest.filter(([, text]) => text !== '{}').map(([field, text]) => `${field}: ${text}`),
  };
}

export function showEnds({ from, to }: Link, names: Names): string {
  return `${from === undefined ? '' : `${nameOf(from, names)} `}→ ${nameOf(to, names)}`;
}

/** Each state that each object has in a run, with the number of steps taken by then. */
export function statesOf({ objects, steps, cycle }: Run): Map<string, { position: number; state: Json }[]> {
  const states = new Map(Object.entries(objects).map(([object, state]) => [object, [{ position: 0, state }]]));
  for (const [k, step] of [...steps, ...cycle].entries()) {
    for (const { object, state } of [step, ...(step.also ?? [])]) {
      if (state === undefined) continue;
      const own = states.get(object) ?? [];
      if (own.at(-1)?.position === k + 1) own.pop();
      own.push({ position: k + 1, state });
      states.set(object, own);
    }
  }
  return states;
}

/** The objects of a run that are channels all along, with their states. */
export function networksOf(run: Run): Map<string, (NetworkState & { position: number })[]> {
  const networks = new Map<string, (NetworkState & { position: number })[]>();
  for (const [object, states] of statesOf(run)) {
    const parsed = states.flatMap(({ position, state }) => {
      const network = networkState(state, run.names);
      return network ? { ...network, position } : [];
    });
    if (parsed.length === states.length) networks.set(object, parsed);
  }
  return networks;
}
