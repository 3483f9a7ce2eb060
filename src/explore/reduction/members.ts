/**
 * Exchanges the members of an interchangeable role, which have ids. The image of a local state under a swap of two
 * members is where the other one gets to by the same responses, with the ids in them swapped. Each local step that the
 * search learns is tested, with all its images: they must make the same calls, up to the swap, and look the same.
 */

import { traitsOf } from '../../model/assumptions.js';
import { protocolError } from '../../model/errors.js';
import type { LocalState, Pending } from '../../model/local-state.js';
import { nameOf } from '../../model/roles.js';
import { showJson } from '../../model/show.js';
import { previousInClass } from '../../model/system.js';
import { decode, type Encoded, encode } from '../../model/value.js';
import type { Dictionary, History, Local } from '../tables/dictionary.js';
import { mix, toColour } from './colours.js';

/** A local state of one process. There is one for each id, and one for each way into the middle of a step. */
interface Place extends Local {
  readonly process: number;
  readonly history: History;
  readonly arrivals: Map<Encoded, Arrival>;
  /** By swap. */
  readonly images: Place[];
  colours?: number[];
}

interface Arrival {
  /** The place's own state may have been reached in another way. */
  readonly state: LocalState;
  readonly place: Place;
  queued?: boolean;
}

/** The way on from a place by a response, or the start of a process on an input. */
type Edge = readonly [from: Place | number, response: Encoded];

type Swap = readonly [number, number];

const swapped = ([p, q]: Swap, id: number) => (id === p ? q : id === q ? p : id);

export class Members {
  /** Of neighbours in a class, which generate all of its orders. */
  private readonly swaps: Swap[];
  private readonly resting: Place[][];
  private readonly starts = new Map<string, Arrival>();
  /** The edges that are yet to be tested. It outlasts an exception, since the search may make room and come back. */
  private readonly queue: Edge[] = [];

  constructor(private readonly dictionary: Dictionary) {
    const { classOf } = dictionary.system;
    const pairs = previousInClass(classOf).map((before, process): Swap => [before, process]);
    this.swaps = pairs.filter(([before]) => before >= 0);
    this.resting = classOf.map(() => []);
  }

  /** Tests the way of a process along `history`, which has a response or begins at the start, and gives its end. */
  follow(process: number, input: Encoded, { origin, responses }: History): LocalState {
    let last = origin < 0 ? this.tested([process, input]) : undefined;
    for (const response of responses) last = this.tested([last?.place ?? this.placeOf(process, origin), response]);
    return (last as Arrival).state;
  }

  /** The local id of the process at `positions[process]`, once each process has moved to its position. */
  imageOf(process: number, id: number, positions: readonly number[]): number {
    let place = this.placeOf(process, id);
    const rest = [...positions];
    const isUnsorted = ([p, q]: Swap) => rest[p] > rest[q];
    for (let k = this.swaps.findIndex(isUnsorted); k >= 0; k = this.swaps.findIndex(isUnsorted)) {
      const [p, q] = this.swaps[k];
      [rest[p], rest[q]] = [rest[q], rest[p]];
      place = place.images[k];
    }
    return place.history.origin;
  }

  /** For each process, a number for how the local state relates to it, which no permutation changes. */
  coloursOf(process: number, id: number): number[] {
    const place = this.placeOf(process, id);
    place.colours ??= [];
    for (const other of this.resting.keys()) if (!(other in place.colours)) this.colour(place, other);
    return place.colours;
  }

  /** Every thread gives the orbit of a pair the same colour, since they share the ids. */
  private colour(first: Place, process: number): void {
    const hashOf = (place: Place, other: number) => mix(mix(mix(0, place.process), place.history.origin), other);
    const keyOf = (place: Place, other: number) => `${place.process} ${place.history.origin} ${other}`;
    const orbit = new Map([[keyOf(first, process), [first, process] as const]]);
    let least = Number.POSITIVE_INFINITY;
    for (const [place, other] of orbit.values()) {
      least = Math.min(least, hashOf(place, other));
      for (const [k, swap] of this.swaps.entries()) {
        const pair = [place.images[k], swapped(swap, other)] as const;
        if (!orbit.has(keyOf(...pair))) orbit.set(keyOf(...pair), pair);
      }
    }
    for (const [place, other] of orbit.values()) {
      place.colours ??= [];
      place.colours[other] = toColour(mix(least, 1));
    }
  }

  private placeOf(process: number, id: number): Place {
    this.drain();
    const missing: (History & { input: Encoded })[] = [];
    for (let at = id; at >= 0 && !this.resting[process][at]; at = missing[missing.length - 1].origin) {
      missing.push(this.dictionary.historyOf(process, at));
    }
    for (const history of missing.reverse()) this.follow(process, history.input, history);
    return this.resting[process][id];
  }

  private tested(edge: Edge): Arrival {
    this.drain();
    const arrival = this.enqueue(edge);
    this.drain();
    return arrival;
  }

  private enqueue(edge: Edge): Arrival {
    const arrival = this.arrivalOf(edge);
    if (!arrival.queued) this.queue.push(edge);
    arrival.queued = true;
    return arrival;
  }

  private drain(): void {
    const { queue } = this;
    while (queue.length > 0) {
      const at = queue.length - 1;
      this.test(queue[at]);
      queue.splice(at, 1);
    }
  }

  private test(edge: Edge): void {
    const [from, response] = edge;
    const own = this.arrivalOf(edge);
    for (const [k, swap] of this.swaps.entries()) {
      const image = this.enqueue(
        typeof from === 'number'
          ? [swapped(swap, from), response]
          : [from.images[k], renamedResponse(from.state.pending, response, swap)],
      );
      if (conductOf(own.state, swap) !== conductOf(image.state)) throw this.toldApart(edge, own, image, swap);
      own.place.images[k] ??= image.place;
      if (own.place.images[k] !== image.place) throw this.toldApart(edge, own, image, swap);
    }
  }

  private arrivalOf([from, response]: Edge): Arrival {
    const [known, key] = typeof from === 'number' ? [this.starts, `${from} ${response}`] : [from.arrivals, response];
    let arrival = known.get(key);
    if (arrival) return arrival;
    if (typeof from === 'number') {
      const local = { state: this.dictionary.system.start(from, response), input: response };
      arrival = this.arrive(from, local, { origin: -1, responses: [] });
    } else {
      const history = { ...from.history, responses: [...from.history.responses, response] };
      arrival = this.arrive(from.process, { state: from.state.resume(response), input: from.input }, history);
    }
    known.set(key, arrival);
    return arrival;
  }

  private arrive(process: number, local: Local, history: History): Arrival {
    const { state } = local;
    const fresh = { ...local, process, history, arrivals: new Map(), images: [] };
    if (!state.resting) return { state, place: fresh };
    const id = this.dictionary.idOfLocal(process, local, history);
    this.resting[process][id] ??= { ...fresh, history: { origin: id, responses: [] } };
    return { state, place: this.resting[process][id] };
  }

  private toldApart([from]: Edge, own: Arrival, image: Arrival, swap: Swap): Error {
    const { names, roles } = this.dictionary.system;
    const role = roles.find(({ ids }) => ids.includes(swap[0]))?.name;
    const [p, q] = swap.map((process) => `${nameOf(process, names)} (id ${process})`);
    const [one, other] = [own, image].map(({ place, state }) => `${nameOf(place.process, names)} ${doing(state)}`);
    const what =
      conductOf(own.state, swap) === conductOf(image.state)
        ? `${nameOf(own.place.process, names)} remembers something that depends on their order`
        : `${one}, and with the two swapped, ${other}`;
    return protocolError(
      `The role "${role}" is interchangeable, but the code tells ${p} from ${q}: ${what}. Their ids may be kept, ` +
        'compared for equality and sent to. They may not be put in messages, objects or outputs, nor be taken in a ' +
        'fixed order: send to a list of ids in one call. Or remove "interchangeable".',
      own.state.source ?? image.state.source ?? (typeof from === 'number' ? undefined : from.state.source),
    );
  }
}

function renamedResponse(pending: Pending, response: Encoded, swap: Swap): Encoded {
  const ids = pending.kind === 'call' && traitsOf(pending.object).ids;
  if (!ids) return response;
  const value = decode(response, { resolve: pending.object.resolve });
  return encode(ids.response(pending.operation, value, (id) => swapped(swap, id)));
}

function pendingText(pending: Pending, swap: Swap | undefined): unknown {
  if (pending.kind === 'choice') return { ...pending, options: pending.options.map(({ shown, ...option }) => option) };
  if (pending.kind === 'end') return pending;
  const { object, operation, args } = pending;
  const ids = swap && traitsOf(object).ids;
  const given = ids && (decode(args, { resolve: object.resolve }) as unknown[]);
  return [object.name, operation, ids && given ? encode(ids.args(operation, given, (id) => swapped(swap, id))) : args];
}

/** What belongs to the checker's own books, and says nothing of how a process acts. */
type Bookkeeping = 'key' | 'source' | 'unmerged' | 'resume' | 'waiting' | 'locals';

/** All that the rest of the system can tell of a local state, after `swap`. */
function conductOf(state: LocalState, swap?: Swap): string {
  const { pending, resting, output, revised, cut, failure, role, at, idle, exposed, arrival } = state;
  // Every field is listed, so that a new one does not compile until it is compared here.
  const conduct: Record<Exclude<keyof LocalState, Bookkeeping>, unknown> = {
    pending: pendingText(pending, swap),
    failure: failure !== undefined,
    ...{ resting, output, revised, cut, role, at, idle, exposed, arrival },
  };
  return JSON.stringify(conduct);
}

function doing({ pending, output, exposed, at }: LocalState): string {
  const show = (text: Encoded) => showJson(JSON.parse(text));
  const next =
    pending.kind === 'call'
      ? `calls ${pending.object.name}.${pending.operation}(${show(pending.args).slice(1, -1)})`
      : pending.kind === 'end'
        ? 'ends'
        : `has ${pending.options.length} ways to go on`;
  const looks = [output && `outputs ${show(output)}`, exposed && `exposes ${show(exposed)}`, at && `is at "${at}"`];
  return [...looks.filter(Boolean), next].join(' and ');
}
