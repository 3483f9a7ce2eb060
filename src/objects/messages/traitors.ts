/**
 * Byzantine senders. A traitor could send any message of its access list at any time, so it takes no step to do so:
 * it hands the list to each network before the run begins, and a reception may then take from it.
 */
import { Action, describeRequest, type Request } from '../../model/action.js';
import { traitsOf } from '../../model/assumptions.js';
import { protocolError } from '../../model/errors.js';
import type { Call, SharedMemory, SharedObject } from '../../model/shared.js';
import { encode } from '../../model/value.js';
import { sorted } from './multiset.js';

/** The argument of a network's `betray` is a list of these. Without `to`, anyone may get the message. */
export interface Lie {
  readonly message: unknown;
  readonly to?: number;
}

type Told = readonly [network: SharedObject, lie: Lie];

export const BAD_ACCESS_LIST =
  'byzantine.may() must return a list of calls on base objects, such as [r.write(0), r.write(1)], of sends, such as ' +
  '[net.send(0, m), net.broadcast(m)], or of messages.';

const isNetwork = (object: SharedObject) => traitsOf(object).traitors === 'send';

function toldBy(request: Request): Told[] {
  if (request.kind === 'call' && isNetwork(request.object)) {
    const { object, operation, args } = request;
    if (operation === 'broadcast') return [[object, { message: args[0] }]];
    if (operation === 'send') return [args[0] as number].flat().map((to) => [object, { message: args[1], to }]);
  }
  throw protocolError(`${BAD_ACCESS_LIST} One of its items goes on to ${describeRequest(request)}.`);
}

/** Runs the code of a send, which is all that tells its network and its message. */
function toldIn(sending: Generator<Request>, id: () => number): Told[] {
  const told: Told[] = [];
  // A send to an empty list tells nobody anything, and is a send all the same.
  let sends = 0;
  for (let next = sending.next(); !next.done; ) {
    const request = next.value;
    const isRecord = request.kind === 'locals' && request.owner === '(readers)';
    // The second half of a lock-step `exchange`.
    const endsRound = request.kind === 'call' && request.operation === 'receive' && told[0]?.[0] === request.object;
    if (endsRound && request.object.declaredType.seesCaller) break;
    if (request.kind !== 'process-id' && !isRecord) {
      told.push(...toldBy(request));
      sends++;
    }
    next = sending.next(request.kind === 'process-id' ? id() : isRecord ? {} : undefined);
  }
  if (sends === 0) throw protocolError(`${BAD_ACCESS_LIST} One of its items sends nothing.`);
  return told;
}

function toldAs(message: unknown, networks: readonly SharedObject[]): Told {
  const holdsCode = (value: unknown): boolean =>
    typeof value === 'function' ||
    value instanceof Action ||
    isCode(value) ||
    (Array.isArray(value) && value.some(holdsCode));
  if (networks.length === 0 || message === undefined || holdsCode(message)) throw protocolError(BAD_ACCESS_LIST);
  if (networks.length === 1) return [networks[0], { message }];
  throw protocolError(
    `byzantine.may() lists a message, which could be for ${networks[0].name} or ${networks[1].name}. ` +
      'Name its network, as in net.broadcast(m).',
  );
}

function isCode(item: unknown): item is Generator<Request> {
  return Object.prototype.toString.call(item) === '[object Generator]';
}

/** The calls by which a traitor that may send `items` makes itself known. No network waits for it or stores for it. */
export function betrayals(memory: SharedMemory, items: readonly unknown[], id: () => number): Call[] {
  const networks = memory.objects.filter(isNetwork);
  const told = items.flatMap((item) => (isCode(item) ? toldIn(item, id) : [toldAs(item, networks)]));
  return memory.objects.flatMap((object) => {
    const lies = told.flatMap(([network, lie]) => (network === object ? [lie] : []));
    if (memory.wrappersOf(object).length === 0)
      return traitsOf(object).traitors ? { object, operation: 'betray', args: encode([sorted(lies)]) } : [];
    if (lies.length === 0) return [];
    throw protocolError(
      `Byzantine processes cannot send on ${object.name}, since "faults" names it. Remove one of the two.`,
    );
  });
}
