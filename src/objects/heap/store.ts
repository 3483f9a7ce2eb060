/**
 * The one object behind all heaps. Any plain object may come to point to a node, so it keeps their states too, and takes
 * their calls. It also has the list of the nodes that each process holds. Cells for those were measured to be slower.
 */
import type { Request } from '../../model/action.js';
import { traitsOf } from '../../model/assumptions.js';
import { protocolError } from '../../model/errors.js';
import { guarded } from '../../model/guard.js';
import { objectType, type WrappedOutcome } from '../../model/object-type.js';
import type { SharedMemory, SharedObject } from '../../model/shared.js';
import { decode, type Encoded, encode } from '../../model/value.js';
import { type Asked, type Change, Changes } from './changes.js';
import { type Parsed, parseContents, writeContents } from './contents.js';
import type { Pool } from './pool.js';

interface Graph {
  readonly held: readonly (readonly number[])[];
  readonly contents: Parsed;
}

/** A change, with the nodes numbered anew. `order` has the old number of each, unless none has changed. */
export interface Effect extends Pick<Change, 'access'> {
  readonly outcome: WrappedOutcome<string>;
  readonly order?: readonly number[];
}

export const ONLY_PLAIN =
  'A heap cannot be combined with faults there, and a network, an observed call, a type of cells and an object with ' +
  'several initial states cannot hold a node.';

/** A state is the lists, with a character for each node, and then the contents. */
const [FIRST_CODE, END_OF_LIST, END_OF_LISTS] = [48, ',', ' '];

export function parseGraph(state: string): Graph {
  const end = state.indexOf(END_OF_LISTS);
  const held: number[][] = [[]];
  for (let at = 0; at < end; at++) {
    if (state[at] === END_OF_LIST) held.push([]);
    else held[held.length - 1].push(state.charCodeAt(at) - FIRST_CODE);
  }
  return { held, contents: parseContents(state.slice(end + 1)) };
}

function writeGraph(held: Graph['held'], contents: string, order?: readonly number[]): string {
  const codeOf = (node: number) => FIRST_CODE + (order ? order.indexOf(node) : node);
  return held.map((list) => String.fromCharCode(...list.map(codeOf))).join(END_OF_LIST) + END_OF_LISTS + contents;
}

export class HeapStore {
  readonly object: SharedObject;
  readonly changes: Changes;

  constructor(
    readonly memory: SharedMemory,
    readonly pools: readonly Pool[],
    processes: number,
  ) {
    this.changes = new Changes(memory, pools);
    const stranger = pools.flatMap(({ fields }) => fields).find((field) => !this.holds(field));
    if (stranger) throw protocolError(`${stranger.name} is a field of a node. ${ONLY_PLAIN}`);
    const operation =
      (name: string) =>
      (state: string, ...args: unknown[]) =>
        this.effectsOf(state, name, args).map(({ outcome }) => outcome);
    const operations = { call: operation('call'), keep: operation('keep') };
    this.object = memory.addHidden('[heap]', objectType({ initial: this.setUp(processes), operations }));
  }

  /** Whether the state of an object is kept here. */
  holds(object: SharedObject): boolean {
    const { type, hidden, cells } = object;
    const hasOwnLife = type.events || type.onCrash || type.stabilize || type.initialStates;
    return (
      !hidden && !cells && !hasOwnLife && type === object.declaredType && Object.keys(traitsOf(object)).length === 0
    );
  }

  /** With `keep`, a process goes on with only the nodes at some places of its list, in that order. */
  effectsOf(state: string, operation: string, args: readonly unknown[]): Effect[] {
    const process = args[0] as number;
    const { contents, held } = parseGraph(state);
    const own = held[process];
    const changes: Change[] =
      operation === 'keep'
        ? [{ contents, held: (args[1] as number[]).map((place) => own[place]), outcome: {} }]
        : this.changes.by(args as Asked, contents, own);
    const loose = (list: readonly number[]) => list.filter((node) => node >= contents.anchored).join();
    return changes.map((change) => {
      const lists = held.with(process, change.held);
      const isAsBefore = change.contents === contents && loose(change.held) === loose(own);
      const { text, order } = isAsBefore ? { ...contents, order: undefined } : writeContents(change.contents, lists);
      return { outcome: { state: writeGraph(lists, text, order), ...change.outcome }, order, access: change.access };
    });
  }

  /** Runs the code of each `initially`, as one more process would, and gives the state that it leaves. */
  private setUp(processes: number): string {
    const nothing = writeContents({ objects: new Map(), nodes: [] }, []).text;
    let state = writeGraph(
      Array.from({ length: processes + 1 }, () => []),
      nothing,
    );
    const answer = (request: Request) => {
      if (request?.kind !== 'call' || !(this.holds(request.object) || this.changes.poolOf(request.object)))
        throw protocolError(
          'The code of initially() can only allocate nodes, and call plain objects that have no faults.',
        );
      const { object, operation, args } = request;
      const effects = this.effectsOf(state, 'call', [processes, object.name, operation, encode(args)]);
      if (effects.length !== 1 || !effects[0].access)
        throw protocolError(
          `In initially(), ${object.name}.${operation}() must have one outcome, within the heap's limit.`,
        );
      state = effects[0].outcome.state;
      return decode(effects[0].outcome.response as Encoded, { resolve: this.memory.resolve });
    };
    for (const code of this.pools.flatMap(({ setups }) => setups)) {
      guarded('The code of initially()', () => {
        const steps = code();
        for (let next = steps.next(); !next.done; ) next = steps.next(answer(next.value));
      });
    }
    return this.effectsOf(state, 'keep', [processes, []])[0].outcome.state;
  }
}
