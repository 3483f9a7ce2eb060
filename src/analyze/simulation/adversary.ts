/** Makes the choices of one run at random: the inputs, who steps, and how each step turns out. */

import { approximate } from '../../model/chance.js';
import { hasFlip, playsAmong, playToward, type Side } from '../../model/flips.js';
import { after, areIndependent, assertSomeoneCanStart, preludeOf, worthTrying } from '../../model/preludes.js';
import { type Configuration, isOptional, type Move, type Start, withState } from '../../model/semantics.js';
import { isRedundant, joined, undetermined } from '../../model/starts.js';
import { type System, valuesFor } from '../../model/system.js';
import { type Encoded, encode } from '../../model/value.js';
import { movesAfter, type Trail, trailAt } from '../replay/trail.js';
import type { Random } from './random.js';

// Some bugs need fine interleaving and some long solo runs, some early faults and some late. Each run draws a temper.
const CHANCES_TO_GO_ON = [0, 0.5, 0.8, 0.95];
const CHANCES_TO_DEVIATE = [0.02, 0.15, 0.5];

function deviates(move: Move): boolean {
  return isOptional(move) || move.events.some((event) => 'transition' in event && event.transition.fault);
}

export class Adversary {
  private readonly goesOn: number;
  private readonly deviation: number;

  constructor(
    private readonly system: System,
    private readonly random: Random,
  ) {
    this.goesOn = random.pick(CHANCES_TO_GO_ON);
    this.deviation = random.pick(CHANCES_TO_DEVIATE);
  }

  /** Nothing if the choices so far have spent a budget that some process needs in order to start. */
  start(): Trail | undefined {
    const { system, random } = this;
    const { inputs } = system;
    const vector = 'vectors' in inputs ? random.pick(inputs.vectors) : [];
    const inputsOf = (process: number): readonly Encoded[] => {
      if (process === system.environment) return [encode(undefined)];
      return 'values' in inputs ? valuesFor(inputs, process) : [vector[process]];
    };
    let objects: Configuration['objects'] = new Map();
    for (const object of undetermined(system)) objects = withState(objects, object, random.pick(object.initialStates));
    let start: Start = {
      configuration: { inputs: [], locals: [], objects },
      events: [],
      undetermined: undetermined(system),
      names: system.names,
    };
    // The order is one that a check tries too, so that the run can be replayed.
    const waiting = new Set<number>();
    for (let process = 0; process < system.processes; process++) {
      for (const input of random.shuffled(inputsOf(process))) {
        if (isRedundant(system.start(process, input))) continue;
        start = joined(system, start, input);
        break;
      }
      const prelude = preludeOf(start, process);
      if (waiting.size > 0 || prelude.touched.size > 0 || prelude.stuck) waiting.add(process);
      else start = after(start, this.flipped(prelude.moves, random.pick(prelude.moves)));
    }
    while (waiting.size > 0) {
      const preludes = Array.from(waiting, (process) => preludeOf(start, process));
      const independent = areIndependent(preludes);
      assertSomeoneCanStart(start, independent ? [preludes[0]] : preludes);
      const tried = independent ? [preludes[0]] : worthTrying(preludes);
      const aim = random.pick(tried.flatMap(({ moves }) => moves));
      if (!aim) return undefined;
      const move = this.flipped(tried.find(({ process }) => process === aim.process)?.moves ?? [], aim);
      waiting.delete(move.process);
      start = after(start, move);
    }
    return trailAt(start);
  }

  /** A step of `process`, if it can take one. */
  moveOf(trail: Trail, process: number): Move | undefined {
    const moves = movesAfter(trail, process);
    if (moves.length < 2) return moves[0];
    const deviating = this.random.next() < this.deviation;
    const preferred = moves.filter((move) => deviates(move) === deviating);
    return this.flipped(moves, this.random.pick(preferred.length > 0 ? preferred : moves));
  }

  /** What the coins make of a play for `aim`. A side that blocks is flipped again. */
  private flipped(moves: readonly Move[], aim: Move): Move {
    if (!hasFlip(aim)) return aim;
    let next: Side['leadsTo'] = playsAmong(moves);
    while (typeof next !== 'number') {
      const play = playToward([...this.random.shuffled(next)], moves.indexOf(aim));
      next = play[this.random.draw(play.map(({ chance }) => approximate(chance)))].leadsTo;
    }
    return moves[next];
  }

  /** A step of any process, if one can take one. */
  anyMove(trail: Trail): Move | undefined {
    const last = trail.last?.move.process;
    const again = last !== undefined && this.random.next() < this.goesOn && this.moveOf(trail, last);
    if (again) return again;
    for (const process of this.random.shuffled([...trail.end.locals.keys()])) {
      const move = this.moveOf(trail, process);
      if (move) return move;
    }
    return undefined;
  }
}
