/**
 * Which endless runs count. In a fair one, each task of a correct process that stays enabled takes steps, and each
 * duty of strong fairness that is enabled, or offered to its steps, again and again is met. A process that gets less counts as crashed.
 */
import { type Pass, YIELD_MASK } from '../explore/limits.js';
import type { Point, StateSpace } from '../explore/state-space.js';
import { OPTIONAL } from '../explore/tables/step-flags.js';
import { MAIN_TASK } from '../model/local-state.js';
import type { Encoded } from '../model/value.js';
import type { Duty, Region } from './region.js';

/** Who may stop taking steps: all of `crashed`, and up to `budget` more, but none of `correct`. */
export interface Crashes {
  readonly crashed: readonly number[];
  readonly budget: number;
  readonly correct: readonly number[];
}

/** A region in which any cycle that meets the duties is fair. */
export interface FairRegion {
  readonly region: Region;
  readonly duties: readonly Duty[];
}

/** Something that a fair scheduler owes: `PROCESS KIND NAME`. */
type Claim = string;

const [WEAK, STRONG] = ['weak', 'strong'];

function ownerOf(claim: Claim): number {
  return Number.parseInt(claim, 10);
}

export class Fairness {
  private readonly taskKind: string;

  constructor(
    private readonly space: StateSpace,
    strong: boolean,
  ) {
    this.taskKind = strong ? STRONG : WEAK;
  }

  /** The processes that must count as crashed if a run is to stay at `point` for ever. */
  enabledAt(point: Point): number[] {
    return [...new Set(Array.from(this.claimsAt(point), ownerOf))];
  }

  /** Whether a fair run may stay at `point` for ever, with no crash. */
  isQuiet(point: Point): boolean {
    const { space } = this;
    for (let edge = space.glance(point.index); edge-- > 0; ) if (!space.isOptional(edge)) return false;
    return this.claimsAt(point).size === 0;
  }

  /** Some processes that must count as crashed wherever in `region` a run stays. Most regions end at this cheap test. */
  starvedIn(region: Region): number[] {
    const { space } = this;
    const moves = (process: number) => region.someEdge((edge) => region.processes[edge] === process);
    let starved = space.hasPlainSteps ? [...space.system.classOf.keys()].filter((process) => !moves(process)) : [];
    for (let node = 0; node < region.size && starved.length > 0; node++) {
      const { index, positions } = region.pointOf(node);
      const enabled = new Set<number>();
      for (let edge = space.expand(index); edge-- > 0; ) if (!space.isOptional(edge)) enabled.add(space.moverOf(edge));
      starved = starved.filter((process) => enabled.has(positions[process]));
    }
    return starved;
  }

  allows({ crashed, budget, correct }: Crashes, stopped: readonly number[]): boolean {
    const more = stopped.filter((process) => !crashed.includes(process));
    const { environment } = this.space.system;
    return more.length <= budget && more.every((process) => process !== environment && !correct.includes(process));
  }

  /** The parts of `whole` in which a fair run can stay, using only the edges that `keep` accepts. */
  *regionsIn(whole: Region, crashes: Crashes, keep: (edge: number, from: number) => boolean): Pass<FairRegion[]> {
    const found: FairRegion[] = [];
    const parts = yield* whole.split(
      (edge, from) => !crashes.crashed.includes(whole.processes[edge]) && keep(edge, from),
    );
    for (const region of parts) found.push(...(yield* this.refine(region, crashes)));
    return found;
  }

  private *refine(region: Region, crashes: Crashes): Pass<FairRegion[]> {
    if (crashes.budget === Number.POSITIVE_INFINITY && this.space.hasPlainSteps) {
      // Whoever takes no step may have crashed, so only those that must be correct are owed anything.
      const duties = crashes.correct.map((process) => ({ edge: (edge: number) => region.processes[edge] === process }));
      return duties.every(({ edge }) => region.someEdge(edge)) ? [{ region, duties }] : [];
    }
    const enabled: Set<Claim>[] = [];
    const meets: Claim[][] = [];
    const offered = new Map<number, Claim[]>();
    const counts = new Map<Claim, number>();
    const met = new Set<Claim>();
    const shapes = new Map<string, Set<Claim>>();
    const lists = new Map<string, Claim[]>();
    const once = <T extends Iterable<Claim>>(known: Map<string, T>, claims: T) => {
      const key = [...claims].join('\n');
      return known.get(key) ?? (known.set(key, claims).get(key) as T);
    };
    for (let node = 0; node < region.size; node++) {
      if ((node & YIELD_MASK) === YIELD_MASK) yield;
      const point = region.pointOf(node);
      enabled.push(once(shapes, this.claimsAt(point)));
      for (const claim of enabled[node]) counts.set(claim, (counts.get(claim) ?? 0) + 1);
      for (let edge = region.firstEdge[node]; edge < region.firstEdge[node + 1]; edge++) {
        meets.push(once(lists, this.claimsMet(point, region.processes[edge], region.flags[edge])));
        for (const claim of meets[edge]) met.add(claim);
        const { offers } = this.space.notesOf(region.flags[edge]);
        if (!offers?.length) continue;
        offered.set(edge, this.dutyClaims(point, region.processes[edge], offers));
        for (const claim of offered.get(edge) ?? []) counts.set(claim, counts.get(claim) ?? 0);
      }
    }

    const isWeak = (claim: Claim) => claim.split(' ', 2)[1] === WEAK;
    const owed = [...counts.keys()].filter((claim) => !crashes.crashed.includes(ownerOf(claim))).sort();
    const unmet = owed.filter((claim) => !met.has(claim) && (!isWeak(claim) || counts.get(claim) === region.size));
    if (unmet.length === 0) {
      const duties = owed.map((claim): Duty => {
        if (!met.has(claim)) return { node: (node) => !enabled[node].has(claim) };
        return { edge: (edge) => meets[edge].includes(claim) };
      });
      return [{ region, duties }];
    }
    // Either its owner has crashed, or the run keeps away from where it is enabled or offered.
    const claim = unmet.find(isWeak) ?? unmet[0];
    const owner = ownerOf(claim);
    const without = { ...crashes, crashed: [...crashes.crashed, owner], budget: crashes.budget - 1 };
    return [
      ...(yield* this.regionsIn(
        region,
        crashes,
        (edge, from) => !enabled[from].has(claim) && !offered.get(edge)?.includes(claim),
      )),
      ...(this.allows(crashes, [owner]) ? yield* this.regionsIn(region, without, () => true) : []),
    ];
  }

  private claimsAt(point: Point): Set<Claim> {
    const { space } = this;
    const claims = new Set<Claim>();
    const count = space.inspect(point.index);
    for (let edge = 0; edge < count; edge++) {
      const flags = space.flagsOf(edge);
      if (flags & OPTIONAL) continue;
      claims.add(this.taskClaim(point.positions.indexOf(space.moverOf(edge)), space.notesOf(flags).task));
    }
    for (const [process, position] of point.positions.entries()) {
      for (const claim of this.dutyClaims(point, process, space.dutiesOf(position))) claims.add(claim);
      // What lies past a cut is unknown, so it is a claim that no run meets.
      if (space.isAtCut(position)) claims.add(`${process} ${STRONG} cut`);
    }
    return claims;
  }

  /** A step also settles the claims of the tasks that it abandons. */
  private claimsMet(from: Point, process: number, flags: number): Claim[] {
    const { task, abandoned = [], duties = [] } = this.space.notesOf(flags);
    return [
      ...[task, ...abandoned].map((name) => this.taskClaim(process, name)),
      ...this.dutyClaims(from, process, duties),
    ];
  }

  private taskClaim(process: number, task = MAIN_TASK): Claim {
    return `${process} ${this.taskKind} task ${task}`;
  }

  private dutyClaims(at: Point, process: number, duties: readonly Encoded[]): Claim[] {
    return duties.map((duty) => `${process} ${STRONG} duty ${this.space.realize(at, duty)}`);
  }
}
