/** An object type as a transition relation over small integers, filled in as it is asked. */
import type { Pass } from '../../explore/limits.js';
import { usageError } from '../../model/errors.js';
import { ENCODED_NO_ANSWER } from '../../model/local-state.js';
import type { EveryField, ObjectType, OperationContext, TypeField } from '../../model/object-type.js';
import { applyCall, type Transition } from '../../model/operation.js';
import { type Call, objectOf, SharedMemory, type SharedObject } from '../../model/shared.js';
import { showJson } from '../../model/show.js';
import { Caller, type Encoded, encode, toJson } from '../../model/value.js';
import type { TypeInvocation } from '../../objects/named-types.js';
import type { InvocationJson } from './result.js';

/** Both fields index {@link TypeTable.values}. */
export interface Move {
  readonly state: number;
  readonly response: number;
}

/** Whether a type may have the field. The others give it behaviour that its operations do not show. */
const IS_SEQUENTIAL: Record<TypeField, boolean> = {
  initial: true,
  operations: true,
  invocations: true,
  states: true,
  responses: true,
  readOnly: true,
  isFinal: true,
  seesCaller: true,
  reliable: true,
  initialStates: false,
  onPending: false,
  events: false,
  onCrash: false,
  hidesCrashes: false,
  stabilize: false,
  isStable: false,
  ghost: false,
};

/** The same for an outcome. A duty is harmless, since these analyses bound the steps of every run, fair or not. */
const IS_PLAIN: Record<keyof Transition, boolean> = {
  state: true,
  response: true,
  duty: true,
  fault: true,
  chance: true,
  optional: false,
  bound: false,
  along: false,
};

function fieldOutside(value: object, allowed: Record<string, boolean>): string | undefined {
  return Object.entries(value).find(([field, given]) => given !== undefined && given !== false && !allowed[field])?.[0];
}

function refuseReading(field: string): never {
  throw usageError(`An operation reads this.${field}, so the type differs with the processes. Give a fixed type.`);
}

const NO_PROCESSES = new Proxy([], { get: () => refuseReading('processes') });

function contextOf(process: number): EveryField<OperationContext> {
  return {
    caller: Caller.of(process),
    processes: NO_PROCESSES,
    get ids() {
      return refuseReading('ids');
    },
    get crashes() {
      return refuseReading('crashes');
    },
  };
}

function objectOfType(type: ObjectType): SharedObject {
  const extra = fieldOutside(type, IS_SEQUENTIAL);
  if (extra) throw usageError(`The type has "${extra}". Only a type that is just its operations can be analysed.`);
  const memory = new SharedMemory();
  memory.contextOf = contextOf;
  return objectOf(memory.shared({ object: type }).object) as SharedObject;
}

export class TypeTable {
  /** The states and responses met so far. */
  readonly values: Encoded[] = [];
  readonly calls: readonly Call[];
  readonly initial: number;
  private readonly indexes = new Map<Encoded, number>();
  private readonly rows: Move[][][] = [];

  constructor(
    readonly type: ObjectType,
    invocations: readonly TypeInvocation[],
  ) {
    const object = objectOfType(type);
    this.calls = invocations.map(([operation, ...args]) => ({ object, operation, args: encode(args) }));
    this.initial = this.intern(object.initial);
  }

  intern(value: Encoded): number {
    if (!this.indexes.has(value)) this.indexes.set(value, this.values.push(value) - 1);
    return this.indexes.get(value) as number;
  }

  /** The distinct outcomes of a call. None if it blocks. */
  moves(state: number, call: number, caller = 0): readonly Move[] {
    const column = this.type.seesCaller ? caller * this.calls.length + call : call;
    this.rows[state] ??= [];
    this.rows[state][column] ??= this.apply(state, this.calls[call], caller);
    return this.rows[state][column];
  }

  private apply(from: number, call: Call, caller: number): Move[] {
    const moves = new Map<string, Move>();
    for (const transition of applyCall(call, this.values[from], caller)) {
      const { state, response } = transition;
      const extra = response === ENCODED_NO_ANSWER ? 'NO_ANSWER' : fieldOutside(transition, IS_PLAIN);
      if (extra) {
        throw usageError(
          `An outcome of "${call.operation}" in state ${showJson(toJson(this.values[from]))} uses ${extra}. ` +
            'Give a plain type, or leave that call out of its "invocations".',
        );
      }
      moves.set(`${state} ${response}`, { state: this.intern(state), response: this.intern(response) });
    }
    return [...moves.values()];
  }

  invocation(call: number): InvocationJson {
    const { operation, args } = this.calls[call];
    return [operation, ...JSON.parse(args)];
  }
}

/** The states in which an object may start, and take a call. */
export interface Reach {
  /** In breadth-first order. `depth` is the fewest calls that lead there. */
  readonly states: { readonly state: number; readonly depth: number }[];
  complete: boolean;
}

/** Fills `reach`. A one-shot object takes at most `ports` calls, each from a new caller. */
export function* enumerate(table: TypeTable, reach: Reach, maxStates: number, ports?: number): Pass {
  const seen = new Set([table.initial]);
  reach.states.push({ state: table.initial, depth: 0 });
  for (const { state, depth } of reach.states) {
    if (depth + 1 === ports) break;
    for (const call of table.calls.keys()) {
      for (const move of table.moves(state, call, ports ? depth : 0)) {
        if (seen.has(move.state)) continue;
        if (seen.size === maxStates) return;
        seen.add(move.state);
        reach.states.push({ state: move.state, depth: depth + 1 });
      }
    }
    yield;
  }
  // One caller does not reach the states that several do.
  reach.complete = ports !== undefined || !table.type.seesCaller;
}
