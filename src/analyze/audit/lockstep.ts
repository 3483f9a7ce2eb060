/** One random run, made twice: by the instrumented code, which has the keys, and by the text as it is written. */

import type { Pass } from '../../explore/limits.js';
import { BivalentError } from '../../model/errors.js';
import { chanceOf } from '../../model/flips.js';
import { nameOf } from '../../model/roles.js';
import { type Configuration, type Event, isOptional, type Move, movesOf, type Start } from '../../model/semantics.js';
import { startsOf } from '../../model/starts.js';
import { countProcesses, type System, valuesFor } from '../../model/system.js';
import { atEndOf, describeTrail, extend, type Trail, trailAt } from '../replay/trail.js';
import type { Random } from '../simulation/random.js';
import { Disagreement } from './disagreement.js';

/** A run so far, in both forms. */
export interface Twin {
  readonly trail: Trail;
  readonly written: Trail;
}

const CHANCES_TO_GO_ON = [0, 0, 0.5, 0.9];
const CHANCES_TO_DEVIATE = [0.05, 0.2, 0.5];

function gistOfEvent(event: Event): unknown {
  if ('choice' in event) return [event.choice, chanceOf(event)];
  const { call, transition } = event;
  const { state, response, optional, duty, bound, chance } = transition;
  return [call.object.name, call.operation, call.args, state, response, Boolean(optional), duty, bound, chance];
}

/** All that happened, and all that can be seen of the processes afterwards. */
function gistOf(events: readonly Event[], { locals }: Configuration, ...more: unknown[]): string {
  const looks = locals.map(({ output, at, exposed, cut, role, pending }) => [
    output,
    at,
    exposed,
    cut,
    role,
    pending.kind,
  ]);
  return JSON.stringify([events.map(gistOfEvent), looks, more]);
}

const gistOfMove = ({ events, after, completes, abandoned }: Move) => gistOf(events, after, completes, abandoned);

function gistOfStart({ events, configuration }: Start): string {
  const states = Array.from(configuration.objects, ([object, state]) => `${object.name}=${state}`);
  return gistOf(events.flat(), configuration, states.sort());
}

export class Lockstep {
  private readonly goesOn: number;
  private readonly deviation: number;

  constructor(
    private readonly system: System,
    private readonly written: System,
    private readonly random: Random,
    /** How many ways to take one step are looked at. */
    private readonly breadth: number,
  ) {
    this.goesOn = random.pick(CHANCES_TO_GO_ON);
    this.deviation = random.pick(CHANCES_TO_DEVIATE);
  }

  /** Nothing if the inputs that it draws have no run of their own. */
  *start(): Pass<Twin | undefined> {
    const { system, random } = this;
    const { inputs } = system;
    const vector =
      'vectors' in inputs
        ? random.pick(inputs.vectors)
        : Array.from({ length: countProcesses(system) }, (_, process) => random.pick(valuesFor(inputs, process)));
    const starts: Start[] = [];
    for (const start of startsOf(system, vector)) {
      if (starts.push(start) === this.breadth) break;
      yield;
    }
    const start = random.pick(starts);
    if (!start) return undefined;
    // The text has no keys by which two starts could be found equal, so its starts come in another order.
    const preludeOf = ({ events }: Start, process: number) => JSON.stringify(events[process].map(gistOfEvent));
    const accepts = (other: Start, process: number) => preludeOf(other, process) === preludeOf(start, process);
    for (const written of startsOf(this.written, vector, { accepts })) {
      if (gistOfStart(written) === gistOfStart(start)) return { trail: trailAt(start), written: trailAt(written) };
      yield;
    }
    throw new Disagreement('the text as it is written cannot begin like this', describeTrail(trailAt(start)));
  }

  /** Nothing if no process can take a step. */
  *step({ trail, written }: Twin): Pass<Twin | undefined> {
    const { random } = this;
    const last = trail.last?.move.process;
    const again = last !== undefined && random.next() < this.goesOn ? [last] : [];
    const deviating = random.next() < this.deviation;
    let reserve: [Move, Move] | undefined;
    for (const process of new Set([...again, ...random.shuffled([...trail.end.locals.keys()])])) {
      const moves = yield* this.moves({ trail, written }, process);
      const preferred = random.pick(moves.filter(([move]) => deviating || !isOptional(move)));
      reserve = preferred ?? reserve ?? random.pick(moves);
      if (preferred) break;
    }
    return reserve && { trail: extend(trail, reserve[0]), written: extend(written, reserve[1]) };
  }

  /** The ways for `process` to take a step, in both forms. */
  private *moves({ trail, written }: Twin, process: number): Pass<[Move, Move][]> {
    const [ours, theirs] = [movesOf(trail.end, process), movesOf(written.end, process)];
    const pairs: [Move, Move][] = [];
    const differs = (how: string) =>
      new Disagreement(
        `after this run, ${nameOf(process, this.system.names)} ${how} in the text as it is written`,
        describeTrail(trail),
      );
    while (pairs.length < this.breadth) {
      const own = atEndOf(trail, () => ours.next());
      let other: IteratorResult<Move>;
      try {
        other = theirs.next();
      } catch (error) {
        throw error instanceof BivalentError && error.code !== 'limit' ? differs(`fails (${error.message})`) : error;
      }
      if (own.done && other.done) break;
      if (own.done || other.done || gistOfMove(own.value) !== gistOfMove(other.value))
        throw differs('does something else');
      pairs.push([own.value, other.value]);
      yield;
    }
    return pairs;
  }
}
