/** What comes before the first step, as part of the decision process: the inputs, and the preludes with their flips. */
import type { Pass } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';
import { CERTAIN } from '../../model/chance.js';
import { protocolError } from '../../model/errors.js';
import { BLOCKS_AFTER_FLIP, chanceOf, confined, hasFlip, isWhole, type Play, playsAmong } from '../../model/flips.js';
import { after, areIndependent, type Prelude, preludeOf } from '../../model/preludes.js';
import { type Event, keyOf, type Move, type Start } from '../../model/semantics.js';
import { beginningsOf } from '../../model/starts.js';
import { inputVectors } from '../../model/system.js';
import type { Mdp } from './mdp.js';
import { beyond, PlayWriter } from './steps.js';

const NO_START = -1;

const isBounded = (events: readonly Event[]) =>
  events.some((event) => 'transition' in event && event.transition.bound !== undefined);

/** The adversary loses nothing by seeing such a prelude first. */
function leavesNoPick({ touched, moves }: Prelude): boolean {
  const plays = playsAmong(moves);
  return touched.size === 0 && plays.length === 1 && plays[0].every(({ leadsTo }) => typeof leadsTo === 'number');
}

/** Unless coins are flipped in them, the order of independent preludes tells the adversary nothing. */
function worthTrying(preludes: readonly Prelude[]): readonly Prelude[] {
  const sure = preludes.find(leavesNoPick);
  if (sure) return [sure];
  return areIndependent(preludes) && !preludes.some(({ moves }) => moves.some(hasFlip)) ? [preludes[0]] : preludes;
}

class Opening {
  private readonly nodes = new Map<string, number>();
  private readonly writer: PlayWriter;

  constructor(
    private readonly space: StateSpace,
    private readonly mdp: Mdp,
  ) {
    this.writer = new PlayWriter(mdp);
  }

  /** A node at which the adversary picks one of `targets`. */
  pickAmong(targets: Iterable<number>): number {
    const node = this.mdp.addNode();
    this.mdp.open(node);
    for (const target of new Set(targets)) this.writer.add([{ chance: CERTAIN, leadsTo: target }], 0, (same) => same);
    return node;
  }

  *nodeOf(start: Start): Pass<number> {
    const { locals, inputs } = start.configuration;
    const waiting = [...locals.keys()].filter((process) => !locals[process].resting);
    if (waiting.length === 0) {
      const index = this.space.indexOf(start.configuration);
      return index < 0 ? beyond(this.space) : index;
    }
    const key = `${inputs} ${waiting} ${keyOf(start.configuration)}`;
    if (!this.nodes.has(key)) this.nodes.set(key, yield* this.addNode(start, waiting));
    return this.nodes.get(key) as number;
  }

  private *addNode(start: Start, waiting: readonly number[]): Pass<number> {
    yield;
    const first = preludeOf(start, waiting[0]);
    const tried = leavesNoPick(first) ? [first] : worthTrying(waiting.map((process) => preludeOf(start, process)));
    const plays: [Play, number[]][] = [];
    for (const { moves } of tried) {
      const targets: number[] = [];
      for (const move of moves)
        targets.push(isBounded(move.events) ? beyond(this.space) : yield* this.nodeOf(after(start, move)));
      const all = playsAmong(moves);
      const possible = confined(all, (step) => targets[step] !== NO_START);
      if (!all.every(isWhole) || all.filter(isFlip).length > possible.filter(isFlip).length) throw blockedFlip(moves);
      for (const play of possible) plays.push([play, targets]);
    }
    if (plays.length === 0) return NO_START;
    const node = this.mdp.addNode();
    this.mdp.open(node);
    for (const [play, targets] of plays) this.writer.add(play, 0, (step) => targets[step]);
    this.writer.close();
    return node;
  }
}

const isFlip = (play: Play) => play.length > 1;

function blockedFlip(moves: readonly Move[]): Error {
  const flip = moves.flatMap(({ events }) => events).find((event) => chanceOf(event));
  return protocolError(BLOCKS_AFTER_FLIP, flip?.local?.source);
}

/** Adds the node at which every run begins, and gives it. `listed` says whether the search has stored every start. */
export function* addOpening(space: StateSpace, mdp: Mdp, listed: boolean): Pass<number> {
  const opening = new Opening(space, mdp);
  const targets = listed ? [] : [beyond(space)];
  let flips = false;
  for (const { start, point } of space.starts()) {
    const events = start.events.flat();
    flips = hasFlip({ events });
    if (flips) break;
    yield void targets.push(isBounded(events) ? beyond(space) : point.index);
  }
  // Where the adversary can have any start that it likes, no coin can do more for it.
  if (!flips || !listed) return opening.pickAmong(targets);
  const beginnings: number[] = [];
  for (const vector of inputVectors(space.system, space.symmetric))
    for (const beginning of beginningsOf(space.system, vector)) beginnings.push(yield* opening.nodeOf(beginning));
  return opening.pickAmong(beginnings.filter((node) => node !== NO_START));
}
