/**
 * What fair schedulers can achieve, as questions about all schedulers. Any finite run goes on to a fair one, so fairness
 * adds one rule: a scheduler that wants to avoid a goal must get to where a fair run can stay.
 */
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { Exploration } from '../../explore/search.js';
import type { StateSpace } from '../../explore/state-space.js';
import { protocolError } from '../../model/errors.js';
import { isUnfinished } from '../../model/local-state.js';
import { countProcesses } from '../../model/system.js';
import { Arena, type Marks, union } from './arena.js';
import { greatestChance, greatestSteps, leastSteps, type Question } from './equations.js';
import { addOpening } from './opening.js';
import { FairStays } from './stays.js';
import { beyond, mdpOf } from './steps.js';

/** Where a run has got what is asked about, where it is lost from sight, and where a fair run can do without it. */
export interface Goal {
  readonly reached: Marks;
  readonly unknown: Marks;
  readonly stays: Marks;
}

/** The value lies between the answers to these, which differ in what they take the unknown for. */
export type Bracket = readonly [low: () => Pass<Question>, high?: () => Pass<Question>];

export function hasFinished(space: StateSpace): (index: number) => boolean {
  const { roles } = space.system;
  const owing = [...Array(countProcesses(space.system)).keys()].filter(
    (process) => !roles.some(({ server, ids }) => server && ids.includes(process)),
  );
  return (index) => owing.every((process) => !isUnfinished(space.localAt(index, process)));
}

export class Game {
  private constructor(
    private readonly space: StateSpace,
    readonly arena: Arena,
    readonly root: number,
    private readonly unknown: Marks,
    private readonly stays: FairStays,
  ) {}

  static *of({ space, complete, bounds }: Exploration): Pass<Game> {
    const mdp = yield* mdpOf(space, { complete, bounds: false });
    const root = yield* addOpening(space, mdp, complete || space.depth > 0);
    const unknown = new Uint8Array(mdp.size);
    unknown[beyond(space)] = Number(!complete || bounds.size > 0);
    const positions = [...space.system.classOf.keys()];
    for (let index = 0; bounds.size > 0 && index < space.size; index++) {
      if ((index & YIELD_MASK) === 0) yield;
      unknown[index] = Number(positions.some((position) => space.localAt(index, position).cut !== undefined));
    }
    let arena = new Arena(mdp).stoppedAt(unknown);
    const stays = new FairStays(space);
    if (space.system.stability) {
      // A run in which some object can no longer stabilize goes on to no fair one.
      const viable = yield* arena.sureOf(union(yield* stays.avoiding(arena, unknown), unknown));
      if (!viable[root]) throw protocolError('No scheduler is fair here, as the objects need not ever stabilize.');
      arena = arena.within(viable);
    }
    return new Game(space, arena, root, unknown, stays);
  }

  *goal(test: (index: number) => boolean): Pass<Goal> {
    const reached = new Uint8Array(this.unknown.length);
    for (let index = 0; index < this.space.size; index++) {
      if ((index & YIELD_MASK) === 0) yield;
      reached[index] = Number(test(index));
    }
    const unknown = this.unknown.map((mark, node) => mark & ~reached[node]);
    return { reached, unknown, stays: yield* this.stays.avoiding(this.arena, union(reached, unknown)) };
  }

  /** The greatest chance of never reaching it. */
  missing({ reached, unknown, stays }: Goal): Bracket {
    const toward = (ends: Marks) => () => greatestChance(this.arena.stoppedAt(reached), this.root, ends);
    return bracket(unknown, toward(stays), toward(union(stays, unknown)));
  }

  reaching({ reached, unknown }: Goal): Bracket {
    const toward = (ends: Marks) => () => greatestChance(this.arena, this.root, ends);
    return bracket(unknown, toward(reached), toward(union(reached, unknown)));
  }

  fewestSteps({ reached, unknown }: Goal): Bracket {
    const toward = (ends: Marks) => () => leastSteps(this.arena, this.root, ends);
    return bracket(unknown, toward(union(reached, unknown)), toward(reached));
  }

  mostSteps({ reached, unknown, stays }: Goal): Bracket {
    const toward = (ends: Marks, endless: Marks) => () => greatestSteps(this.arena, this.root, ends, endless);
    return bracket(unknown, toward(union(reached, unknown), stays), toward(reached, union(stays, unknown)));
  }
}

function bracket(unknown: Marks, ...[low, high]: Bracket): Bracket {
  return unknown.includes(1) ? [low, high] : [low];
}
