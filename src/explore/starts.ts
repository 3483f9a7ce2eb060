/** The initial configurations, from the plain model into the search's numbering. */
import { protocolError } from '../model/errors.js';
import type { Event, Start } from '../model/semantics.js';
import { startsOf } from '../model/starts.js';
import { inputVectors } from '../model/system.js';
import { type Encoded, mentionsCaller } from '../model/value.js';
import type { Engine } from './engine.js';

/** The id in each slot, where it is not 0. */
export type Vector = ReadonlyMap<number, number>;

function responsesIn(events: readonly Event[]): Encoded[] {
  return events.flatMap((event) =>
    'choice' in event ? `${event.choice}` : event.local ? event.transition.response : [],
  );
}

/** No step table sees the calls before the first step, so what the tables would note of a call is noted here. */
function noteCalls({ expander, tables, options }: Engine, process: number, events: readonly Event[]): void {
  for (const event of events) {
    if (!('call' in event)) continue;
    const { call, local, before, transition } = event;
    if (transition.bound !== undefined) expander.walker.bounds.add(transition.bound);
    if (transition.fault !== undefined) tables.faults.add(call.object.name);
    if (options.symmetric && local && mentionsCaller(transition.response)) {
      const message = 'An operation answers with this.caller, which would tell interchangeable processes apart.';
      throw protocolError(message, local.source);
    }
    tables.accesses.lookForSigns(call, process, before);
  }
}

/**
 * Unless `upToSymmetry`, every input vector is given, with at least one of each set of symmetric starts.
 * `ordinal` counts the input vectors, of which the first `skip` are left out.
 */
export function* initialVectors(
  engine: Engine,
  upToSymmetry = engine.options.symmetric,
  skip = 0,
): Generator<{ start: Start; vector: Vector; ordinal: number }> {
  const { system, dictionary, options } = engine;
  let ordinal = -1;
  for (const given of inputVectors(system, upToSymmetry)) {
    if (++ordinal < skip) continue;
    for (const start of startsOf(system, given, { symmetric: options.symmetric })) {
      const { inputs } = start.configuration;
      const vector = new Map<number, number>();
      for (const [process, state] of start.configuration.locals.entries()) {
        noteCalls(engine, process, start.events[process]);
        const history = { origin: -1, responses: responsesIn(start.events[process]) };
        engine.tables.members?.follow(process, inputs[process], history);
        vector.set(process, dictionary.idOfLocal(process, { state, input: inputs[process] }, history));
      }
      for (const [object, state] of start.configuration.objects) {
        for (const [slot, text] of dictionary.partsOf(object, state)) vector.set(slot, dictionary.idOf(slot, text));
      }
      yield { start, vector, ordinal };
    }
  }
}

/** The packed representative of a vector, unless the layout is too narrow for it. */
export function packVector({ layout, symmetry }: Engine, vector: Vector): Int32Array | undefined {
  const packed = new Int32Array(layout.words);
  const fits = symmetry
    ? symmetry.pack(vector, packed)
    : [...vector].every(([slot, id]) => layout.write(packed, 0, slot, id));
  return fits ? packed : undefined;
}
