/** Random runs of the text as it is written must stay inside the explored space, and agree on each property. */
import type { Pass } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';
import { traitsOf } from '../../model/assumptions.js';
import { isSafetyProperty, type Predicate, type Property } from '../../model/property.js';
import { keyOf, type Move } from '../../model/semantics.js';
import type { System } from '../../model/system.js';
import type { LivenessProperty } from '../liveness.js';
import { isTrue, loopAt, loopWith, whyNoViolation } from '../replay/fair-run.js';
import { describeTrail, settles } from '../replay/trail.js';
import type { PropertyResult } from '../result.js';
import { Disagreement } from './disagreement.js';
import type { Lockstep, Twin } from './lockstep.js';

const PARTS = ['trigger', 'goal'] as const;

/** A predicate of a liveness property: as it is written, and as the search has it in a table. */
interface Part {
  readonly name: string;
  readonly predicate: Predicate;
  readonly tabulated: (index: number) => boolean;
}

export class RunExaminer {
  /** The properties that were judged, as they are written. */
  private readonly properties: Property[];
  /** Those for which the search has no run to show. */
  private readonly passed: Property[];
  private readonly parts: Part[];

  constructor(
    private readonly space: StateSpace,
    private readonly written: System,
    results: readonly PropertyResult[],
  ) {
    const find = (system: System, name: string) => system.properties.find((one) => one.name === name) as Property;
    const passes = results.filter(
      ({ counterexample, witness, verdict }) => !counterexample && !witness && verdict !== 'incomplete',
    );
    this.properties = results.map(({ name }) => find(written, name));
    this.passed = passes.map(({ name }) => find(written, name));
    this.parts = passes.flatMap(({ name }) =>
      PARTS.flatMap((part) => {
        const [own, predicate] = [space.system, written].map((system) => Reflect.get(find(system, name), part));
        return own ? { name, predicate, tabulated: space.tabulate({ kind: 'sometimes', name, predicate: own }) } : [];
      }),
    );
  }

  /** Makes one run of at most `length` steps, and calls `onVisit` at each of its configurations. */
  *run(lockstep: Lockstep, length: number, onVisit: (steps: number) => void): Pass {
    const twins: Twin[] = [];
    const firstVisits = new Map<string, number>();
    let cycle: [from: number, to: number] | undefined;
    let index = -1;
    let twin = yield* lockstep.start();
    for (; twin && twins.length <= length; twin = yield* lockstep.step(twin)) {
      index = this.locate(twin, index);
      this.compareProperties(twin, index);
      const key = keyOf(twin.trail.end);
      const from = firstVisits.get(key) ?? twins.length;
      if (from < twins.length) cycle = [from, twins.length];
      firstVisits.set(key, from);
      onVisit(twins.push(twin) - 1);
      yield;
    }
    if (twins.length === 0) return;
    const last = twins.length - 1;
    // Reduction leaves out ways to an end, but no end. It may reach it with a monitor that has been told more.
    const hastened = [...this.written.memory.byName.values()].some((object) => traitsOf(object).hastens);
    if (!twin && index < 0 && !hastened) throw this.disagreement('it never met the end of this run', twins[last]);
    yield* this.compareLiveness(twins, last, last);
    if (cycle) yield* this.compareLiveness(twins, ...cycle);
  }

  private disagreement(what: string, { trail }: Twin, cycleAt?: number): Error {
    return new Disagreement(what, describeTrail(trail, cycleAt));
  }

  /** The index of the end of a run, whose last step was from `before`. Under reduction, it may have none. */
  private locate(twin: Twin, before: number): number {
    const { space } = this;
    const index = space.indexOf(twin.trail.end);
    if (space.reduced) return index;
    if (index < 0) throw this.disagreement('this run leaves the configurations that it explored', twin);
    if (before < 0 || before === index) return index;
    const count = space.expand(before);
    if (!space.targets.subarray(0, count).includes(index))
      throw this.disagreement('it lacks the last step of this run', twin);
    return index;
  }

  private compareProperties(twin: Twin, index: number): void {
    const { space, written } = this;
    const { end } = twin.written;
    const differs = (name: string) => this.disagreement(`it is wrong about "${name}" at the end of this run`, twin);
    const settled = index < 0 ? undefined : space.settledAt(index);
    for (const property of this.properties.filter(isSafetyProperty)) {
      const known = property.kind === 'step' ? undefined : settled?.includes(property.name);
      const expected = this.passed.includes(property) ? false : known;
      if (expected !== undefined && settles(written, twin.written, property) !== expected) throw differs(property.name);
    }
    for (const { name, predicate, tabulated } of index < 0 ? [] : this.parts) {
      if (isTrue(written, end, name, predicate) !== tabulated(index)) throw differs(name);
    }
  }

  /** Repeating the steps between `from` and `to` for ever, or staying there, must break no property that passed. */
  private *compareLiveness(twins: readonly Twin[], from: number, to: number): Pass {
    const { written } = this;
    const ends = twins.map((twin) => twin.written.end);
    for (const property of this.passed.filter(
      (one) => !isSafetyProperty(one) && one.kind !== 'branching',
    ) as LivenessProperty[]) {
      let loop = loopAt(written, property, ends[from]);
      for (const twin of twins.slice(from + 1, to + 1)) {
        loop = loopWith(written, property, loop, twin.written.last?.move as Move);
        yield;
      }
      let triggered = false;
      for (const end of property.kind === 'leads-to' ? ends.slice(0, to + 1) : []) {
        const holds = (part: (typeof PARTS)[number]) =>
          isTrue(written, end, property.name, Reflect.get(property, part));
        triggered = !holds('goal') && (triggered || holds('trigger'));
      }
      if (whyNoViolation(written, property, { end: ends[to], loop, triggered }) === undefined) {
        throw this.disagreement(`this run breaks "${property.name}"`, twins[to], from);
      }
      yield;
    }
  }
}
