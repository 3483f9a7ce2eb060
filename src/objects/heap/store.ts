/**
 * The one object behind all heaps. Any plain object may come to point to a node, so it keeps their states too, and takes
 * their calls. A process names the nodes that it holds by their places in a list of its own, which is kept here.
 */
import type { Request } from '../../model/action.js';
import { noteSign, signsSeen, traitsOf } from '../../model/assumptions.js';
import { protocolError } from '../../model/errors.js';
import { type Accessed, mentionsNode } from '../../model/facade.js';
import { guarded } from '../../model/guard.js';
import { objectType, type WrappedOutcome } from '../../model/object-type.js';
import { applyCall, type Transition } from '../../model/operation.js';
import type { Call, SharedMemory, SharedObject } from '../../model/shared.js';
import { decode, type Encoded, encode } from '../../model/value.js';
import { type Graph, type Node, parseGraph, writeGraph } from './graph.js';
import { NodeNames } from './names.js';
import { FREES, MANY_NODES, type Pool, pathOf, SET_AT_ONCE, writesFor } from './pool.js';

/** One way in which a call turns out. Its `access` has the numbers that the nodes had before, which `order` lists. */
export interface Effect {
  /** Its response is the text of the caller's, or `null` if the heap is full. */
  readonly outcome: WrappedOutcome<string>;
  readonly order: readonly number[];
  readonly access?: Accessed;
}

const NOTHING = encode(undefined);
const KEPT_CALLS = 50_000;
/** More than a small protocol has, unless something makes them pile up. */
const MANY = 8;

export class HeapStore {
  readonly object: SharedObject;
  readonly names: NodeNames;
  private readonly applied = new Map<string, Transition[]>();
  /** For each heap, where a node has the field with each path. */
  private readonly places: Map<string, number>[];

  constructor(
    readonly memory: SharedMemory,
    readonly pools: readonly Pool[],
    processes: number,
  ) {
    this.names = new NodeNames(pools.map(({ front }) => front.name));
    this.places = pools.map(({ fields }) => new Map(fields.map((field, k) => [pathOf(field), k])));
    const stranger = pools.flatMap(({ fields }) => fields).find((field) => !this.holds(field));
    if (stranger) throw protocolError(`${stranger.name} is a field of a node. ${ONLY_PLAIN}`);
    const outcomes = (effects: Effect[]) => effects.map(({ outcome }) => outcome);
    const type = objectType({
      initial: this.setUp(processes),
      operations: {
        call: (text, ...call: Parameters<HeapStore['call']>[1]) => outcomes(this.call(text, call)),
        keep: (text, process: number, places: number[]) => outcomes(this.keep(text, process, places)),
      },
    });
    this.object = memory.addHidden('[heap]', type);
  }

  /** Whether the state of an object is kept here. */
  holds(object: SharedObject): boolean {
    const { type, hidden, cells } = object;
    const hasOwnLife = type.events || type.onCrash || type.stabilize || type.initialStates;
    return !hidden && !cells && !hasOwnLife && type === object.declaredType && Object.keys(traitsOf(object)).length === 0;
  }

  poolOf(object: SharedObject): Pool | undefined {
    return this.pools.find(({ front }) => front === object);
  }

  stateIn({ nodes, objects }: Graph, object: SharedObject): Encoded {
    const node = this.ownerOf(object, nodes);
    const state = node ? node.fields[this.placeIn(node, object)] : objects.get(object.name);
    return state === undefined ? object.initial : this.names.unpack(state, nodes);
  }

  /** The process goes on with only the nodes at these places of its list, in this order. */
  keep(text: string, process: number, places: readonly number[]): Effect[] {
    const graph = parseGraph(text);
    graph.held[process] = places.map((place) => graph.held[process][place]);
    const { text: state, order } = writeGraph(graph);
    return [{ outcome: { state }, order }];
  }

  call(text: string, [process, name, operation, args]: [number, string, string, Encoded]): Effect[] {
    const first = parseGraph(text);
    const toNode = (place: number) => first.held[process][place];
    const object = this.memory.objectNamed(this.names.renumber(name, toNode));
    const call = { object, operation, args: this.names.renumber(args, toNode) };
    const pool = this.poolOf(object);
    const before = pool ? object.initial : this.stateIn(first, object);
    const finish = (graph: Graph, transition: Transition, alarm?: Call): Effect => {
      const { optional, duty, bound } = transition;
      const held = graph.held[process];
      const toPlace = (node: number) => (held.includes(node) ? held.indexOf(node) : held.push(node) - 1);
      const response = this.names.renumber(transition.response, toPlace);
      const { text: state, order } = writeGraph(graph);
      const owed = duty === undefined ? undefined : decode(duty, { resolve: this.memory.resolve });
      const outcome = { state, response, optional, duty: owed, bound, along: alarm && [alarm] };
      return { outcome, order, access: { call, before, transition } };
    };
    if (pool && operation === 'free') {
      const node = first.nodes[this.names.numbersIn(call.args)[0]];
      const alarm = node.freed ? pool.doubleFree : undefined;
      node.freed = true;
      signsSeen(this.memory).add(FREES);
      return [finish(first, { state: before, response: NOTHING }, alarm)];
    }
    if (pool) {
      const numbers = this.candidates(first, pool);
      if (numbers.length === 0) return [{ outcome: { state: text, response: null }, order: [...first.nodes.keys()] }];
      const fields = this.fieldsFor(pool, call.args, process);
      return numbers.map((number) => {
        const graph = parseGraph(text);
        graph.nodes[number] = { kind: this.pools.indexOf(pool), freed: false, fields };
        return finish(graph, { state: before, response: encode(this.memory.resolve(`${object.name}[#${number}]`)) });
      });
    }
    return this.apply(call, before, process).map((transition, k, { length }) => {
      const graph = k === length - 1 ? first : parseGraph(text);
      const node = this.ownerOf(object, graph.nodes);
      if (node) node.fields[this.placeIn(node, object)] = this.names.pack(transition.state);
      else if (transition.state === object.initial) graph.objects.delete(object.name);
      else graph.objects.set(object.name, this.names.pack(transition.state));
      const isUse = node?.freed && !object.type.ghost;
      return finish(graph, transition, isUse ? this.pools[node.kind].useAfterFree : undefined);
    });
  }

  private ownerOf({ name }: SharedObject, nodes: readonly Node[]): Node | undefined {
    const at = name.indexOf('[#');
    return at < 0 ? undefined : nodes[Number.parseInt(name.slice(at + 2), 10)];
  }

  private placeIn({ kind }: Node, field: SharedObject): number {
    return this.places[kind].get(pathOf(field)) as number;
  }

  /** The nodes that an allocation may return. A freed one that nobody can reach is as good as new. */
  private candidates({ nodes }: Graph, pool: Pool): number[] {
    const own = [...nodes.keys()].filter((number) => this.pools[nodes[number].kind] === pool);
    if (own.length >= MANY) signsSeen(this.memory).add(MANY_NODES);
    if (own.length >= pool.limit) return [];
    const freed = own.filter((number) => nodes[number].freed);
    if (freed.length > 0) noteSign(this.memory, pool.front.name, SET_AT_ONCE);
    return [nodes.length, ...freed];
  }

  private fieldsFor({ sample, fields }: Pool, args: Encoded, process: number): string[] {
    const [given] = decode(args, { resolve: this.memory.resolve }) as unknown[];
    const values = new Map(writesFor(sample, given ?? {}));
    return fields.map((object) => {
      if (!values.has(object)) return object.initial;
      const written = this.apply({ object, operation: 'write', args: encode([values.get(object)]) }, object.initial, process);
      if (written.length !== 1) throw protocolError(`allocate() needs the write() of ${object.name} to have one outcome.`);
      return this.names.pack(written[0].state);
    });
  }

  private apply(call: Call, state: Encoded, process: number): Transition[] {
    const { object, operation, args } = call;
    const key = `${object.name}.${operation}${args}${state} ${object.type.seesCaller ? process : ''}`;
    let transitions = this.applied.get(key);
    if (transitions) return transitions;
    transitions = applyCall(call, state, process);
    if (this.memory.weighs && transitions.some(({ chance }) => chance))
      throw protocolError(`${object.name} has outcomes with weights, which cannot be combined with a heap. Use coin().`);
    if (transitions.some(({ duty }) => duty && mentionsNode(duty)))
      throw protocolError(`The duty of an outcome of ${object.name} cannot name a node.`);
    if (this.applied.size === KEPT_CALLS) this.applied.clear();
    this.applied.set(key, transitions);
    return transitions;
  }

  /** Runs the code of each `initially`, as one more process would. */
  private setUp(processes: number): string {
    let { text } = writeGraph({ held: Array.from({ length: processes + 1 }, () => []), objects: new Map(), nodes: [] });
    const answer = (request: Request) => {
      if (request?.kind !== 'call' || !(this.holds(request.object) || this.poolOf(request.object)))
        throw protocolError('The code of initially() can only allocate nodes, and call plain objects that have no faults.');
      const { object, operation, args } = request;
      const effects = this.call(text, [processes, object.name, operation, encode(args)]);
      if (effects.length !== 1 || !effects[0].access)
        throw protocolError(`In initially(), ${object.name}.${operation}() must have one outcome, within the heap's limit.`);
      text = effects[0].outcome.state;
      return decode(effects[0].outcome.response as Encoded, { resolve: this.memory.resolve });
    };
    for (const code of this.pools.flatMap(({ setups }) => setups)) {
      guarded('The code of initially()', () => {
        const steps = code();
        for (let next = steps.next(); !next.done; ) next = steps.next(answer(next.value));
      });
    }
    return this.keep(text, processes, [])[0].outcome.state;
  }
}

export const ONLY_PLAIN =
  'A heap cannot be combined with faults there, and a network, an observed call, a type of cells and an object with ' +
  'several initial states cannot hold a node.';
