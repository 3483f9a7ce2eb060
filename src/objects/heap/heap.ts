/** Heaps: nodes that are allocated as a protocol runs. */
import { Action, type Steps } from '../../model/action.js';
import { withTraits } from '../../model/assumptions.js';
import { type Declaration, Derived, type Handles } from '../../model/declaration.js';
import { protocolError, rejectUnknownFields } from '../../model/errors.js';
import { mentionsNode } from '../../model/facade.js';
import { objectType } from '../../model/object-type.js';
import type { SharedMemory, SharedObject } from '../../model/shared.js';
import { declaredNames } from '../../model/value.js';
import { heapFacade } from './facade.js';
import { FREES, type Pool, SET_AT_ONCE, writesFor } from './pool.js';
import { HeapStore } from './store.js';

export interface HeapOptions {
  /** How many nodes may be alive at once. A run that needs more makes the verdict `bounded`. By default 16. */
  readonly limit?: number;
  /** Adds the property `no-use-after-free`. */
  readonly checkUseAfterFree?: boolean;
}

export interface Heap<Node> {
  /** A node that is new or was freed, with these values written to its fields. It is part of the next step. */
  allocate(values?: { readonly [Field in keyof Node]?: unknown }): Action<Node>;
  /** Lets any later allocation return the node. It is part of the last step. */
  free(node: Node): Action<void>;
  /** Has `code` run once before any process starts, to build the first nodes. Call it where the heap is declared. */
  initially(code: () => Steps<unknown>): void;
}

const DEFAULT_LIMIT = 16;

const pools = new WeakMap<SharedMemory, Pool[]>();

const acknowledge = (state: null) => ({ state });

/** Declares a heap of nodes. Each is a record of handles, and a value that can be stored and compared with `===`. */
export function heap<Fields extends Record<string, Declaration>>(
  record: Fields,
  options: HeapOptions = {},
): Derived<Heap<Handles<Fields>>> {
  if (record?.constructor !== Object || Object.getOwnPropertySymbols(record).length > 0)
    throw protocolError('heap() takes the fields of a node, as in heap({ value: register(0), next: register(null) }).');
  rejectUnknownFields(options, ['limit', 'checkUseAfterFree'], 'option of a heap');
  const { limit = DEFAULT_LIMIT, checkUseAfterFree } = options;
  if (!Number.isInteger(limit) || limit < 1)
    throw protocolError('The "limit" of a heap must be a whole number from 1.');
  return new Derived(undefined, (name, { memory, wrap, family }) => {
    if (memory.sealed || mentionsNode(name))
      throw protocolError(`${name} is a heap, so it cannot be in a node or an unbounded array.`);
    const operations = { allocate: acknowledge, free: acknowledge };
    wrap(
      withTraits(objectType({ initial: null, ghost: true, operations }), {
        stateless: true,
        assumptions: [SET_AT_ONCE],
      }),
    );
    const object = memory.objects.at(-1) as SharedObject;
    const [objects, arrays] = [memory.objects.length, memory.unboundedArrays.length];
    const sample = family(record)(0);
    if (memory.unboundedArrays.length > arrays)
      throw protocolError(`A node of ${name} cannot hold an unbounded array.`);
    const setups: Pool['setups'] = [];
    const pool: Pool = {
      front: object,
      sample,
      fields: memory.objects.slice(objects),
      limit,
      setups,
      doubleFree: memory.alarmFor('no-double-free', FREES),
      useAfterFree: checkUseAfterFree ? memory.alarmFor('no-use-after-free') : undefined,
    };
    pools.set(memory, [...(pools.get(memory) ?? []), pool]);
    return {
      allocate(...args) {
        writesFor(sample, args[0] ?? {});
        return new Action({ kind: 'call', object, operation: 'allocate', args, timing: 'opening', loose: true });
      },
      free(node) {
        if (declaredNames.get(node as object)?.replace(/\[#\d+\]$/, '[#]') !== `${name}[#]`)
          throw protocolError(`${name}.free() takes a node that ${name}.allocate() has made.`);
        return new Action({ kind: 'call', object, operation: 'free', args: [node], timing: 'closing' });
      },
      initially(code) {
        if (memory.sealed) throw protocolError(`${name}.initially() cannot be called once the processes run.`);
        if (Object.prototype.toString.call(code) !== '[object GeneratorFunction]')
          throw protocolError('initially() takes a generator function, as in initially(function* () { ... }).');
        memory.definitions.add(code);
        setups.push(code);
      },
    };
  });
}

/** Puts the declared heaps into one object, if there are any. Processes that keep their whole past need `noLimit`. */
export function openHeaps(memory: SharedMemory, processes: number, noLimit: boolean): HeapStore | undefined {
  const declared = pools.get(memory)?.map((pool) => (noLimit ? { ...pool, limit: Number.POSITIVE_INFINITY } : pool));
  const store = declared && new HeapStore(memory, declared, processes);
  memory.facade = store && heapFacade(store);
  return store;
}
