/** What one call does to the contents of the heaps, and to the list of the nodes that its process holds. */
import { noteSign, signsSeen } from '../../model/assumptions.js';
import { protocolError } from '../../model/errors.js';
import { type Accessed, mentionsNode } from '../../model/facade.js';
import type { WrappedOutcome } from '../../model/object-type.js';
import { applyCall, type Transition } from '../../model/operation.js';
import type { Call, SharedMemory, SharedObject } from '../../model/shared.js';
import { decode, type Encoded, encode } from '../../model/value.js';
import type { Contents, Node } from './contents.js';
import { NodeNames } from './names.js';
import { FREES, MANY_NODES, type Pool, pathOf, SET_AT_ONCE, writesFor } from './pool.js';

/** A call as a process makes it, which names nodes by their places in its list. */
export type Asked = readonly [process: number, object: string, operation: string, args: Encoded];

/** One way in which a call turns out. No node has a new number yet. */
export interface Change {
  readonly contents: Contents;
  readonly held: readonly number[];
  /** Its response is the text of the caller's, or `null` if the heap is full. */
  readonly outcome: Omit<WrappedOutcome, 'state'>;
  readonly access?: Accessed;
}

const NOTHING = encode(undefined);
const KEPT_CALLS = 50_000;
/** More than a small protocol has, unless something makes them pile up. */
const MANY = 8;

/** The number of the node that an object is a field of, or -1. */
function ownerOf({ name }: SharedObject): number {
  return mentionsNode(name) ? Number.parseInt(name.slice(name.indexOf('[#') + 2), 10) : -1;
}

function withNode({ objects, nodes }: Contents, number: number, node: Node): Contents {
  return { objects, nodes: nodes.toSpliced(number, 1, node) };
}

export class Changes {
  readonly names: NodeNames;
  private readonly known = new WeakMap<Contents, Map<string, Change[]>>();
  private readonly applied = new Map<string, Transition[]>();
  /** For each heap, where a node has the field with each path. */
  private readonly places: Map<string, number>[];

  constructor(
    private readonly memory: SharedMemory,
    private readonly pools: readonly Pool[],
  ) {
    this.names = new NodeNames(pools.map(({ front }) => front.name));
    this.places = pools.map(({ fields }) => new Map(fields.map((field, k) => [pathOf(field), k])));
  }

  poolOf(object: SharedObject): Pool | undefined {
    return this.pools.find(({ front }) => front === object);
  }

  stateIn({ nodes, objects }: Contents, object: SharedObject): Encoded {
    const node = nodes[ownerOf(object)];
    const state = node ? node.fields[this.placeIn(node, object)] : objects.get(object.name);
    return state === undefined ? object.initial : this.names.unpack(state, nodes);
  }

  /** It does not depend on what the others hold, so the answers are kept. */
  by(call: Asked, contents: Contents, held: readonly number[]): Change[] {
    const key = `${held} ${call}`;
    if (!this.known.has(contents)) this.known.set(contents, new Map());
    const known = this.known.get(contents) as Map<string, Change[]>;
    if (!known.has(key)) known.set(key, this.workOut(call, contents, held));
    return known.get(key) as Change[];
  }

  private workOut([process, name, operation, args]: Asked, contents: Contents, held: readonly number[]): Change[] {
    const object = this.memory.objectNamed(this.names.renumber(name, (place) => held[place]));
    const call = { object, operation, args: this.names.renumber(args, (place) => held[place]) };
    const pool = this.poolOf(object);
    const before = pool ? object.initial : this.stateIn(contents, object);
    const change = (after: Contents, transition: Transition, alarm?: Call): Change => {
      const { optional, duty, bound } = transition;
      const more = [...held];
      const toPlace = (node: number) => (more.includes(node) ? more.indexOf(node) : more.push(node) - 1);
      const response = this.names.renumber(transition.response, toPlace);
      const owed = duty === undefined ? undefined : decode(duty, { resolve: this.memory.resolve });
      const outcome = { response, optional, duty: owed, bound, along: alarm && [alarm] };
      return { contents: after, held: more, outcome, access: { call, before, transition } };
    };
    if (pool && operation === 'free') {
      const [number] = this.names.numbersIn(call.args);
      const node = contents.nodes[number];
      signsSeen(this.memory).add(FREES);
      const after = withNode(contents, number, { ...node, freed: true });
      return [change(after, { state: before, response: NOTHING }, node.freed ? pool.doubleFree : undefined)];
    }
    if (pool) {
      const numbers = this.candidates(contents, pool);
      if (numbers.length === 0) return [{ contents, held, outcome: { response: null } }];
      const node = { kind: this.pools.indexOf(pool), freed: false, fields: this.fieldsFor(pool, call.args, process) };
      return numbers.map((number) => {
        const response = encode(this.memory.resolve(`${object.name}[#${number}]`));
        return change(withNode(contents, number, node), { state: before, response });
      });
    }
    const owner = contents.nodes[ownerOf(object)];
    const alarm = owner?.freed && !object.type.ghost ? this.pools[owner.kind].useAfterFree : undefined;
    return this.apply(call, before, process).map((transition) =>
      change(
        transition.state === before ? contents : this.withState(contents, object, transition.state),
        transition,
        alarm,
      ),
    );
  }

  private withState(contents: Contents, object: SharedObject, state: Encoded): Contents {
    const [number, packed] = [ownerOf(object), this.names.pack(state)];
    const node = contents.nodes[number];
    if (node)
      return withNode(contents, number, { ...node, fields: node.fields.with(this.placeIn(node, object), packed) });
    const objects = new Map(contents.objects).set(object.name, packed);
    if (state === object.initial) objects.delete(object.name);
    return { objects, nodes: contents.nodes };
  }

  private placeIn({ kind }: Node, field: SharedObject): number {
    return this.places[kind].get(pathOf(field)) as number;
  }

  /** The nodes that an allocation may return. A freed one that nobody can reach is as good as new. */
  private candidates({ nodes }: Contents, pool: Pool): number[] {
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
      const written = this.apply(
        { object, operation: 'write', args: encode([values.get(object)]) },
        object.initial,
        process,
      );
      if (written.length !== 1)
        throw protocolError(`allocate() needs the write() of ${object.name} to have one outcome.`);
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
      throw protocolError(
        `${object.name} has outcomes with weights, which cannot be combined with a heap. Use coin().`,
      );
    if (transitions.some(({ duty }) => duty && mentionsNode(duty)))
      throw protocolError(`The duty of an outcome of ${object.name} cannot name a node.`);
    if (this.applied.size === KEPT_CALLS) this.applied.clear();
    this.applied.set(key, transitions);
    return transitions;
  }
}
