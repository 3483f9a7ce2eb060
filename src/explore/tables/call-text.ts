/** Calls as threads tell each other of them: with the name of an object in its place. */
import type { Call, SharedMemory } from '../../model/shared.js';

type Named = Omit<Call, 'object'> & { readonly object: string };

export function callsAsText(calls: readonly Call[]): Named[] {
  return calls.map(({ object, operation, args }) => ({ object: object.name, operation, args }));
}

/** Gives nothing if this thread has yet to make one of the objects. */
export function parseCalls(calls: readonly Named[], memory: SharedMemory): Call[] | undefined {
  const parsed = calls.map((call) => ({ ...call, object: memory.byName.get(call.object) }));
  return parsed.every(({ object }) => object) ? (parsed as Call[]) : undefined;
}
