/** A prelude is the choices and calls of a process that come before its first step. It is atomic. */

import { ON_CRASH } from './environment.js';
import { BivalentError, protocolError } from './errors.js';
import type { ObjectType } from './object-type.js';
import { nameOf } from './roles.js';
import {
  type Attempt,
  type Configuration,
  type Event,
  isOptional,
  keyOf,
  type Move,
  preludesOf,
  type Start,
} from './semantics.js';
import type { SharedObject } from './shared.js';
import { showJson } from './show.js';
import { encode, toJson } from './value.js';

/** The types whose calls never block, and whose order only renames their answers. Results must state that assumption. */
export const orderBlind = new WeakSet<ObjectType>();

/** How many states of the objects, for each process, the test of commutation visits before it gives up. */
const MEMORIES_PER_PROCESS = 8;

/** How one process can reach its first step, once some others have. */
export interface Prelude {
  readonly process: number;
  readonly moves: readonly Move[];
  /** The objects that it calls, and whether it may change each. Those whose order of calls cannot matter are left out. */
  readonly touched: ReadonlyMap<SharedObject, boolean>;
  /** Whether only the adversary's goodwill could start it, as by a fault or by making it Byzantine. */
  readonly stuck: boolean;
  /** A call of its code that blocks on some way. */
  readonly blocked?: Attempt;
}

export function withInputs({ inputs, locals }: Configuration): string {
  const given = inputs.filter((_, process) => locals[process].role !== 'environment');
  if (given.every((input) => input === encode(undefined))) return '';
  return `With the inputs (${given.map((input) => showJson(toJson(input))).join(', ')}), `;
}

function blockedError(
  { configuration, names }: Start,
  process: number,
  { call, local }: Attempt,
  consequence: string,
): Error {
  return protocolError(
    `${withInputs(configuration)}${nameOf(process, names)} blocks in ${call.object.name}.${call.operation}() before its first step. ` +
      `There is no step to wait in, so ${consequence}`,
    local?.source,
  );
}

export function preludeOf(start: Start, process: number): Prelude {
  const touched = new Map<SharedObject, boolean>();
  const blocks: Attempt[] = [];
  const note = (attempt: Attempt) => {
    const { call, before, transitions, local } = attempt;
    if (call.object.isBudget || orderBlind.has(call.object.declaredType)) return;
    touched.set(call.object, touched.get(call.object) || transitions.some(({ state }) => state !== before));
    if (local && call.operation !== ON_CRASH && transitions.every(({ optional }) => optional)) blocks.push(attempt);
  };
  const moves = [...preludesOf(start.configuration, process, note)];
  const stuck = moves.every((move) => isOptional(move) && move.after.locals[process].role !== 'crashed');
  // In a run, the way that blocks could open later. A ghost is no part of a run, so it may rule a choice out.
  const lost = stuck ? undefined : blocks.find(({ call }) => !call.object.declaredType.ghost);
  if (lost) {
    const advice = 'Make the call a step of its own, or declare a ghost() to rule such starts out.';
    throw blockedError(start, process, lost, `the runs in which it goes that way would be left out. ${advice}`);
  }
  return { process, moves, touched, stuck, blocked: blocks[0] };
}

/** `preludes` are those of all who have yet to start. A process may wait for another's prelude, but not for a step. */
export function assertSomeoneCanStart(start: Start, preludes: readonly Prelude[]): void {
  const waiting = preludes.find(({ blocked }) => blocked);
  if (!waiting?.blocked || !preludes.every(({ stuck }) => stuck)) return;
  throw blockedError(start, waiting.process, waiting.blocked, 'no run begins here. Make the call a step of its own.');
}

export function after(start: Start, move: Move): Start {
  return { ...start, configuration: move.after, events: start.events.with(move.process, move.events) };
}

/** Why these events leave behaviour out, as one text. */
export function boundsIn(events: readonly Event[]): string {
  const bounds = events.flatMap((event) => ('call' in event ? (event.transition.bound ?? []) : []));
  return JSON.stringify([...new Set(bounds)].sort());
}

/** Whether none changes what another calls. Then each does the same whatever has gone before it. */
export function areIndependent(preludes: readonly Prelude[]): boolean {
  const changed = new Map<SharedObject, boolean>();
  for (const [object, changes] of preludes.flatMap(({ touched }) => [...touched])) {
    if (changed.has(object) && (changes || changed.get(object))) return false;
    changed.set(object, changes);
  }
  return true;
}

/** The preludes to try next. One that calls nothing may as well go first. */
export function worthTrying(preludes: readonly Prelude[]): readonly Prelude[] {
  const local = preludes.find(({ touched }) => touched.size === 0);
  return local ? [local] : preludes;
}

/** A state of the objects, with the ways in which each prelude goes on from it once they are asked for. */
interface Memory {
  readonly key: string;
  readonly objects: Configuration['objects'];
  /** The fewest preludes that lead to it. */
  readonly depth: number;
  ways?: { readonly result: string; readonly to: Memory }[][];
}

/**
 * Whether each two of the preludes give the same in either order, and none blocks, whatever has gone before them.
 * It follows the objects alone, as if a prelude could run twice, so it is cheap where they have few states.
 */
export function commute(start: Start, waiting: readonly number[]): boolean {
  const memories = new Map<string, Memory>();
  const memoryOf = (objects: Memory['objects'], depth: number) => {
    const key = keyOf({ inputs: [], locals: [], objects });
    return memories.get(key) ?? (memories.set(key, { key, objects, depth }).get(key) as Memory);
  };
  let blocks = false;
  const waysFrom = (memory: Memory) => {
    const there = { ...start, configuration: { ...start.configuration, objects: memory.objects } };
    memory.ways ??= waiting.map((process) => {
      const { moves, blocked } = preludeOf(there, process);
      blocks ||= blocked !== undefined;
      return moves.map(({ after, events }) => ({
        result: JSON.stringify(after.locals[process].key) + boundsIn(events),
        to: memoryOf(after.objects, memory.depth + 1),
      }));
    });
    return memory.ways;
  };
  const inOrder = (memory: Memory, first: number, second: number) =>
    new Set(
      waysFrom(memory)[first].flatMap((a) =>
        waysFrom(a.to)[second].map((b) => (first < second ? a.result + b.result : b.result + a.result) + b.to.key),
      ),
    );

  memoryOf(start.configuration.objects, 0);
  try {
    for (const memory of memories.values()) {
      if (memory.depth > waiting.length - 2) continue;
      if (memories.size > MEMORIES_PER_PROCESS * waiting.length) return false;
      for (const q of waiting.keys()) {
        for (let p = 0; p < q; p++) {
          const [one, other] = [inOrder(memory, p, q), inOrder(memory, q, p)];
          if (blocks || one.size !== other.size || [...one].some((result) => !other.has(result))) return false;
        }
      }
    }
  } catch (error) {
    // No run may reach the state in which it happened. If one does, trying the orders meets it again.
    if (error instanceof BivalentError && error.code === 'protocol') return false;
    throw error;
  }
  return true;
}
