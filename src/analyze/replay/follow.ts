/**
 * Follows a saved run on the plain model. A saved step does not show hidden state, such as a monitor's or a fault's,
 * so several moves may match it. All are followed, and the run fits if one of them does to the end.
 */

import { ALMOST_SURE, isSafetyProperty, type Property } from '../../model/property.js';
import { nameOf } from '../../model/roles.js';
import type { Access, Run, Standing, Step, TrapStep } from '../../model/run.js';
import { type Configuration, keyOf, type Move, type Start } from '../../model/semantics.js';
import type { SharedObject } from '../../model/shared.js';
import { startsOf } from '../../model/starts.js';
import { countProcesses, type System } from '../../model/system.js';
import { decode, type Encoded, encode, equals, toJson } from '../../model/value.js';
import { compact, describeBlocked, describeMove, describeRun } from '../describe.js';
import { isTrue, type Loop, loopAt, loopWith, whyNoViolation } from './fair-run.js';
import type { Misfit } from './result.js';
import { atEndOf, describeTrail, extend, movesAfter, settles, type Trail, trailAt } from './trail.js';
import { followTrap } from './trap.js';

type OfOneRun = Exclude<Property, { kind: 'branching' }>;

interface Candidate {
  readonly trail: Trail;
  /** Whether it has broken an invariant or met a "sometimes". For a leads-to: whether a trigger awaits its goal. */
  readonly marked: boolean;
  /** Set from the end of the steps on. `from` is the key of the configuration there. */
  readonly cycle?: { readonly from: string; readonly loop: Loop };
}

export interface Followed {
  readonly misfit?: Misfit;
  readonly run?: Run;
  /** Its moves, if it fits. */
  readonly trail?: Trail;
}

/** What identifies a step. Lines, variables and outputs may change with an edit, and the run still be the same. */
export function gistOf(step: Step): string {
  const access = ({ object, operation, args, response, fault }: Access) => [object, operation, args, response, fault];
  return encode([step.task, [step, ...(step.also ?? [])].map(access), step.choices, step.history, step.restarts]);
}

function distinct<T>(items: readonly T[], keyOfItem: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [keyOfItem(item), item] as const).reverse()).values()].reverse();
}

class Follower {
  constructor(
    private readonly system: System,
    private readonly property: OfOneRun,
    private readonly saved: Run,
  ) {}

  /** The saved variables and objects tell how the run began. After an edit, it may have to begin otherwise. */
  follow(inputs: readonly Encoded[]): Followed {
    const exact = this.followFrom(inputs, true);
    return exact.misfit ? this.followFrom(inputs, false) : exact;
  }

  private followFrom(inputs: readonly Encoded[], exact: boolean): Followed {
    const gist = ({ choices, faulty, locals }: Standing) => encode([choices, faulty, exact && locals]);
    const allows = (object: SharedObject, state: Encoded) => {
      const shown = this.saved.objects?.[object.name];
      if (!exact || shown === undefined) return true;
      return equals(shown, toJson(encode(object.view(decode(state, { resolve: object.resolve })))));
    };
    const { steps, cycle } = this.saved;
    const matched = new Set<number>();
    const accepts = (start: Start, process: number) => {
      const standing = this.saved.start[process];
      const fits = !standing || gist(describeRun(start, []).start[process]) === gist(standing);
      if (fits) matched.add(process);
      return fits;
    };
    const starts = [...startsOf(this.system, inputs, { accepts, allows })];
    if (starts.length === 0) {
      const process = inputs.findIndex((_, one) => !matched.has(one));
      const reason =
        process < 0
          ? 'the processes cannot start as they did'
          : `${nameOf(process, this.system.names)} cannot start as it did`;
      return { misfit: { step: 0, reason } };
    }
    let candidates = starts.map(trailAt).map((trail): Candidate => ({ trail, marked: this.marks(trail, false) }));
    for (const [index, step] of [...steps, ...cycle].entries()) {
      const from = index === steps.length ? candidates.map((one) => this.enterCycle(one)) : candidates;
      const process = step.process ?? this.system.environment;
      const options = from.flatMap((one) =>
        (process === undefined ? [] : movesAfter(one.trail, process)).map((move) => ({
          one,
          move,
          shown: describeMove(move),
        })),
      );
      candidates = distinct(
        options.filter(({ shown }) => gistOf(shown) === gistOf(step)).map(({ one, move }) => this.advance(one, move)),
        ({ trail, marked, cycle }) => JSON.stringify([keyOf(trail.end), marked, cycle]),
      );
      if (candidates.length > 0) continue;
      const possible = distinct(
        options.map(({ shown }) => shown),
        gistOf,
      );
      return { misfit: this.misfitAt(index + 1, step, from[0].trail.end, possible), run: describeTrail(from[0].trail) };
    }
    return this.conclude(cycle.length > 0 ? candidates : candidates.map((one) => this.enterCycle(one)));
  }

  private marks(trail: Trail, earlier: boolean): boolean {
    const { system, property } = this;
    return atEndOf(trail, () => {
      if (isSafetyProperty(property)) return earlier || settles(system, trail, property);
      if (property.kind !== 'leads-to' || isTrue(system, trail.end, property.name, property.goal)) return false;
      return earlier || isTrue(system, trail.end, property.name, property.trigger);
    });
  }

  private enterCycle(candidate: Candidate): Candidate {
    const { system, property } = this;
    if (isSafetyProperty(property)) return candidate;
    const { trail } = candidate;
    const loop = atEndOf(trail, () => loopAt(system, property, trail.end));
    return { ...candidate, cycle: { from: keyOf(trail.end), loop } };
  }

  private advance({ trail: before, marked, cycle }: Candidate, move: Move): Candidate {
    const { system, property } = this;
    const trail = extend(before, move);
    const next = { trail, marked: this.marks(trail, marked) };
    if (!cycle || isSafetyProperty(property)) return next;
    return { ...next, cycle: { ...cycle, loop: atEndOf(trail, () => loopWith(system, property, cycle.loop, move)) } };
  }

  private misfitAt(step: number, saved: Step, { locals }: Configuration, possible: Step[]): Misfit {
    const local = saved.process === null ? undefined : locals[saved.process];
    const who = saved.process === null ? 'the environment' : nameOf(saved.process, this.system.names);
    const idle = local?.cut !== undefined ? 'has reached a cut' : local?.output ? 'has returned' : 'can take no step';
    return { step, reason: `${who} ${possible.length > 0 ? 'does something else' : idle}`, saved, possible };
  }

  private whyNot({ trail: { end }, marked, cycle }: Candidate): string | undefined {
    const { system, property } = this;
    if (isSafetyProperty(property) || !cycle) {
      return marked ? undefined : `"${property.name}" is ${property.kind !== 'sometimes'} all along it`;
    }
    if (keyOf(end) !== cycle.from) return 'its cycle does not lead back to where it began';
    if (this.saved.trap && property.name === ALMOST_SURE) return this.followSavedTrap(end).flaw;
    return whyNoViolation(system, property, { end, loop: cycle.loop, triggered: marked });
  }

  private followSavedTrap(entry: Configuration): { trap: TrapStep[]; flaw?: string } {
    const claimed = (this.saved.trap ?? []).map(({ from, to, step }) => ({
      from,
      to,
      process: step.process ?? this.system.environment ?? 0,
      isTaken: (move: Move) => gistOf(describeMove(move)) === gistOf(step),
    }));
    const pass = followTrap(this.system, entry, claimed);
    for (let next = pass.next(); ; next = pass.next()) if (next.done) return next.value;
  }

  private conclude(candidates: readonly Candidate[]): Followed {
    const reasons = candidates.map((candidate) => this.whyNot(candidate));
    const { trail } = candidates[reasons.indexOf(undefined)] ?? candidates[0];
    if (!reasons.includes(undefined)) {
      return { misfit: { step: null, reason: reasons[0] as string }, run: describeTrail(trail) };
    }
    const { steps, blocked, stays } = this.saved;
    const trap = this.saved.trap && this.followSavedTrap(trail.end).trap;
    const ending = compact({ trap, blocked: blocked && describeBlocked(trail.end), stays });
    return { run: { ...describeTrail(trail, steps.length), ...ending }, trail };
  }
}

/** `system` must have the run's inputs as its one vector, unless the protocol takes none. */
export function followRun(system: System, property: OfOneRun, saved: Run): Followed {
  const none = Array.from({ length: countProcesses(system) }, () => encode(undefined));
  return new Follower(system, property, saved).follow('vectors' in system.inputs ? system.inputs.vectors[0] : none);
}
