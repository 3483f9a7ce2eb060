/**
 * A safety game on the graph of a search without reductions. A position is a configuration and where the player stands.
 * The scheduler takes a step, and the player answers. The rank of a position is how soon the scheduler can win from it.
 */
import { FOUND, type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { Edge, Point, StateSpace } from '../../explore/state-space.js';
import { Trie } from '../../explore/tables/pair-table.js';
import type { BranchingProperty, Player } from '../../model/property.js';
import type { Run } from '../../model/run.js';
import type { Configuration, Move } from '../../model/semantics.js';
import type { SharedObject } from '../../model/shared.js';
import type { Encoded } from '../../model/value.js';
import { confirm, replayEdges } from '../confirm.js';
import { describeMove, describeRun } from '../describe.js';
import { servesAll } from './tree.js';

const SAFE = Number.POSITIVE_INFINITY;

class Game {
  /** Where the player can stand, by number. */
  private readonly stances: Encoded[] = [];
  private readonly numbers = new Map<Encoded, number>();
  /** Numbers the pairs of a stance and a configuration, from 1. */
  private readonly positions = new Trie();
  private readonly found = { stances: [-1], indices: [-1], ranks: [SAFE] };
  private readonly questions = new Trie();
  private readonly answered: number[][] = [];
  private logSlot = -1;

  constructor(
    private readonly space: StateSpace,
    private readonly player: Player,
    private readonly log: SharedObject,
    private readonly bounds: Set<string>,
  ) {}

  get starts(): number[] {
    return this.player.starts.map((stance) => this.numberOf(stance));
  }

  *solve(): Pass {
    const { space, found } = this;
    for (let [index, end] = space.level(0); index < end; index++) this.worstOf(this.starts, index);
    // The first sweep meets every position. Ranks then fall from the far end, so the others go backwards.
    for (let position = 1; position < found.ranks.length; position++) {
      if ((position & YIELD_MASK) === 0) yield;
      this.lower(position);
    }
    for (let changed = found.ranks.some((rank) => rank !== SAFE); changed; ) {
      changed = false;
      for (let position = found.ranks.length; --position > 0; ) {
        if ((position & YIELD_MASK) === 0) yield;
        changed = this.lower(position) || changed;
      }
    }
  }

  /** How long the player can hold out at a configuration, from the best of `stances`. */
  worstOf(stances: readonly number[], index: number): number {
    const { found } = this;
    let most = 0;
    for (const stance of stances) {
      const position = this.positions.child(stance, index);
      if (position === found.ranks.length) {
        found.stances.push(stance);
        found.indices.push(index);
        found.ranks.push(SAFE);
      }
      most = Math.max(most, found.ranks[position]);
    }
    return most;
  }

  /** Runs from `point` of which none of `stances` can serve all. The same step is taken against as many as it beats. */
  *treeFrom(point: Point, stances: readonly number[]): Pass<Edge[][]> {
    if (stances.length === 0) return [[]];
    yield;
    const rank = this.worstOf(stances, point.index);
    const after = (stance: number, { process, to }: Edge) => this.answers(stance, process, to.index);
    const options = this.space.edgesFrom(point).map((edge) => ({
      edge,
      beaten: stances.filter((stance) => this.worstOf(after(stance, edge), edge.to.index) < rank),
    }));
    const { edge, beaten } = options.reduce((best, one) => (one.beaten.length > best.beaten.length ? one : best));
    const next = [...new Set(beaten.flatMap((stance) => after(stance, edge)))];
    const paths = (yield* this.treeFrom(edge.to, next)).map((path) => [edge, ...path]);
    const others = stances.filter((stance) => !beaten.includes(stance));
    return others.length === 0 ? paths : [...paths, ...(yield* this.treeFrom(point, others))];
  }

  private lower(position: number): boolean {
    const { space, found } = this;
    const before = found.ranks[position];
    for (let edge = space.expand(found.indices[position]); edge-- > 0; ) {
      const to = space.targets[edge];
      if (to < 0) continue;
      const rank = 1 + this.worstOf(this.answers(found.stances[position], space.moverOf(edge), to), to);
      if (rank < found.ranks[position]) found.ranks[position] = rank;
    }
    return found.ranks[position] < before;
  }

  private answers(stance: number, process: number, to: number): number[] {
    const { space, questions } = this;
    const logAt = () =>
      space.stateOf(this.log, (slot) => {
        this.logSlot = slot;
        return space.read(to, slot);
      });
    if (this.logSlot < 0) logAt();
    // The environment leaves the log as it was.
    const log = process === space.system.environment || this.logSlot < 0 ? 0 : space.read(to, this.logSlot);
    const question = questions.child(questions.child(questions.child(0, process), log), stance);
    if (this.answered[question]) return this.answered[question];
    const { positions, bound } = this.player.answers(
      this.stances[stance],
      process,
      log === 0 ? this.log.initial : logAt(),
    );
    if (bound) this.bounds.add(bound);
    this.answered[question] = positions.map((next) => this.numberOf(next));
    return this.answered[question];
  }

  private numberOf(stance: Encoded): number {
    if (!this.numbers.has(stance)) this.numbers.set(stance, this.stances.push(stance) - 1);
    return this.numbers.get(stance) as number;
  }
}

/** Paths that begin with the same edges get the same moves. */
function replayTree(space: StateSpace, from: Configuration, paths: readonly Edge[][]): Move[][] {
  const taken = new Map<Edge, Move>();
  return paths.map((path) => {
    const known = path.flatMap((edge) => taken.get(edge) ?? []);
    const moves = [...known, ...replayEdges(space, known.at(-1)?.after ?? from, path.slice(known.length))];
    for (const [k, edge] of path.entries()) taken.set(edge, moves[k]);
    return moves;
  });
}

/** A run with futures that some player of `property` cannot serve, if there is one. Bounds that it meets go to `bounds`. */
export function* findLosingTree(space: StateSpace, property: BranchingProperty, bounds: Set<string>): Pass<Run | null> {
  for (const player of property.players) {
    const game = new Game(space, player, property.log as SharedObject, bounds);
    yield* game.solve();
    const ranked = Array.from(space.starts(), (one) => ({ ...one, rank: game.worstOf(game.starts, one.point.index) }));
    const { start, point, rank } = ranked.reduce((best, one) => (one.rank < best.rank ? one : best));
    if (rank === SAFE) continue;
    yield FOUND;
    const paths = replayTree(space, start.configuration, yield* game.treeFrom(point, game.starts));
    confirm(!servesAll(space.system, property, paths, (move) => move), `"${property.name}"`);
    const fork = paths[0].findIndex((move, k) => paths.some((path) => path[k] !== move));
    if (fork < 0) return describeRun(start, paths[0]);
    // Only the objects that some step touches are listed, so all futures count.
    const { objects } = describeRun(start, paths.flat());
    const futures = paths.map((path) => path.slice(fork).map((move) => describeMove(move)));
    return { ...describeRun(start, paths[0].slice(0, fork)), objects, futures };
  }
  return null;
}
