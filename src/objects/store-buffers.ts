/**
 * Store buffers. A plain write waits in its process's buffer until the environment lets it land, and a read looks there
 * first. Any other call lets all of the caller's writes land within its own step, which has the same runs as to wait.
 */
import { type Cells, cellType } from '../model/cells.js';
import { NO_ARGS, ownFields } from '../model/environment.js';
import { protocolError } from '../model/errors.js';
import type { Accessed } from '../model/facade.js';
import type { LocalState } from '../model/local-state.js';
import type { ObjectType, OperationContext, WrappedOutcome } from '../model/object-type.js';
import { outcomesOf } from '../model/operation.js';
import type { Spec } from '../model/protocol.js';
import type { Call, SharedMemory, SharedObject } from '../model/shared.js';
import { Caller, type Encoded, encode, equals } from '../model/value.js';
import { plainWrites } from './registers.js';

type Write = readonly [object: string, operation: string, args: readonly unknown[]];
type Buffers = Cells<unknown, readonly Write[]>;

const DEFAULT_SIZE = 4;
const MISSED = encode(null);

function isPlainWrite({ operations }: ObjectType, operation: string): boolean {
  return plainWrites.has(operations[operation]);
}

export function hasPlainWrites(type: ObjectType): boolean {
  return Object.keys(type.operations).some((operation) => isPlainWrite(type, operation));
}

/** `writes` without the first of each of `gone`. */
function less(writes: readonly Write[], gone: readonly Write[]): readonly Write[] {
  const without = (rest: readonly Write[], write: Write) =>
    rest.toSpliced(
      rest.findIndex((one) => equals(one, write)),
      1,
    );
  return gone.reduce(without, writes);
}

function buffersType(memory: SharedMemory, partial: boolean, size: number): ObjectType {
  const isBehind = ([name]: Write, [other]: Write) => !partial || name === other;
  const landing = (buffers: Buffers, process: Caller, writes: readonly Write[]): WrappedOutcome<Buffers> => ({
    state: writes.length === 0 ? buffers : buffers.set(process, less(buffers.get(process), writes)),
    along: writes.map(([name, operation, args]) => ({
      object: memory.objectNamed(name),
      operation,
      args: encode(args),
      buffering: { landsFrom: { $: 'caller', value: Caller.indexOf(process) } },
    })),
  });
  function store(this: OperationContext, buffers: Buffers, ...write: Write) {
    const ahead = buffers.get(this.caller).filter((other) => isBehind(write, other));
    const isFull = ahead.length === size;
    const { state, along } = landing(buffers, this.caller, isFull ? ahead.slice(0, 1) : []);
    const writes = [...state.get(this.caller), write];
    // Writes to different objects have no order then.
    if (partial) writes.sort(([a], [b]) => Number(a > b) - Number(a < b));
    const bound = isFull ? `a store buffer holds ${size} writes ("bufferSize")` : undefined;
    return { state: state.set(this.caller, writes), response: null, along, bound };
  }
  function load(this: OperationContext, buffers: Buffers, name: string, operation: string, args: readonly unknown[]) {
    const newest = buffers.get(this.caller, (writes) => writes.findLast(([other]) => other === name) ?? null);
    if (!newest) return { state: buffers, response: null };
    const { type } = memory.objectNamed(name);
    const [{ state }] = outcomesOf(type, type.initial, newest[1], newest[2], this);
    const outcomes = outcomesOf(type, state, operation, args, this);
    return outcomes.map((outcome) => ({ ...outcome, state: buffers, response: [outcome.response] }));
  }
  function flush(this: OperationContext, buffers: Buffers, response?: unknown) {
    return { ...landing(buffers, this.caller, buffers.get(this.caller)), response };
  }
  function land(this: OperationContext, buffers: Buffers) {
    return this.processes.map((process) => () => {
      const writes = buffers.get(process);
      const oldest = writes.filter((write, k) => writes.findIndex((other) => isBehind(write, other)) === k);
      return oldest.map((write) => ({
        ...landing(buffers, process, [write]),
        duty: ['land', process, partial && write[0]],
      }));
    });
  }
  const operations = { store, load, flush, fence: flush };
  return cellType({ initial: [] as readonly Write[], seesCaller: true, operations, events: { land } }) as never;
}

function shownFor({ call, transition }: Accessed): Accessed[] {
  if (call.operation === 'fence') {
    const { initial } = call.object;
    return [{ call: { ...call, args: NO_ARGS }, before: initial, transition: { state: initial, response: MISSED } }];
  }
  const isServed = call.operation === 'store' || (call.operation === 'load' && transition.response !== MISSED);
  if (!isServed) return [];
  const [name, operation, args] = JSON.parse(call.args);
  const object = call.object.memory.objectNamed(name);
  const response = call.operation === 'load' ? transition.response.slice(1, -1) : transition.response;
  const buffered = call.operation === 'load' ? 'read' : 'write';
  const shown: Call = { object, operation, args: JSON.stringify(args), buffering: { buffered } };
  return [{ call: shown, before: object.initial, transition: { state: object.initial, response } }];
}

export function addStoreBuffers(memory: SharedMemory, spec: Spec): SharedObject | undefined {
  const { memory: model = 'sc', bufferSize = DEFAULT_SIZE, faults = [] } = spec;
  if (model === 'sc') return undefined;
  const other = memory.facade ? 'a heap' : faults.length > 0 ? '"faults"' : undefined;
  if (other) throw protocolError(`The memory model "${model}" cannot be combined with ${other}.`);
  const object = memory.addHidden('[store buffers]', buffersType(memory, model === 'pso', bufferSize));
  memory.facade = { object, show: (access) => ({ shown: shownFor(access) }) };
  return object;
}

/** A process whose calls go through its buffer. */
export function buffering(state: LocalState, buffers: SharedObject): LocalState {
  const resume = (response: Encoded) => buffering(state.resume(response), buffers);
  const own = { ...ownFields(state), arrival: state.arrival, resume };
  const { pending } = state;
  if (pending.kind !== 'call' || pending.object.hidden || pending.object.type.ghost) return own;
  const { object, operation, args, atomic } = pending;
  const asking = (request: string, next: (response: Encoded) => LocalState): LocalState => {
    const given = request === 'flush' ? NO_ARGS : `[${encode(object.name)},${encode(operation)},${args}]`;
    return { ...own, pending: { kind: 'call', object: buffers, operation: request, args: given }, resume: next };
  };
  const onMemory = () => ({ ...own, arrival: undefined, resting: false });
  if (!atomic && isPlainWrite(object.type, operation)) return asking('store', resume);
  if (atomic || !object.type.readOnly?.includes(operation)) return asking('flush', onMemory);
  if (!hasPlainWrites(object.type)) return own;
  return asking('load', (response) => (response === MISSED ? onMemory() : resume(response.slice(1, -1))));
}
