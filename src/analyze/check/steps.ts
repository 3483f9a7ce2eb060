/** Properties of a step. They are judged on the edges of a search that has made no reduction. */
import { FOUND, type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';
import { Trie } from '../../explore/tables/pair-table.js';
import { protocolError } from '../../model/errors.js';
import type { ProcessView, StepProperty } from '../../model/property.js';
import type { Run } from '../../model/run.js';
import { movesOf } from '../../model/semantics.js';
import type { SharedObject } from '../../model/shared.js';
import { countProcesses } from '../../model/system.js';
import { type Appearance, allowsStep, appearanceOf, evaluateStep, viewProcess } from '../../model/views.js';
import { confirm, replayPath } from '../confirm.js';
import { describeRun } from '../describe.js';
import { select, shortestPath } from '../paths.js';

/** What a node of the tree asks: a slot before the step, or the complement of one after it. */
type Question = number;

/** The predicate's answers in a decision tree: over how each process appears, then over the objects that it reads. */
class StepTable {
  private readonly tree = new Trie();
  private readonly nodes: (Question | boolean)[] = [];
  /** For each process, by its local id. */
  private readonly appearanceIds: number[][];
  private readonly appearances = new Map<string, number>();
  /** One for each appearance, process and side of the step, since a predicate may compare them by identity. */
  private readonly views: ProcessView[] = [];

  constructor(
    private readonly space: StateSpace,
    private readonly property: StepProperty,
    private readonly complete: boolean,
  ) {
    this.appearanceIds = Array.from({ length: countProcesses(space.system) }, () => []);
  }

  /** Whether some step from a configuration breaks the property. */
  breaksAt(from: number): boolean {
    const { space } = this;
    const known = this.withAppearances(0, from);
    for (let edge = space.expand(from); edge-- > 0; ) {
      // Of a complete search, only the calls of Byzantine processes that change nothing have no target.
      const to = space.targets[edge] >= 0 ? space.targets[edge] : this.complete ? from : -1;
      if (to >= 0 && !this.allows(this.withAppearances(known, to), from, to)) return true;
    }
    return false;
  }

  private appearanceAt(index: number, process: number): Appearance {
    const { dictionary } = this.space;
    const local = dictionary.localOf(process, this.space.read(index, process));
    return appearanceOf(local.state, local.input);
  }

  private viewAt(index: number, process: number, after: boolean): ProcessView {
    const id = this.appearanceIds[process][this.space.read(index, process)];
    const key = 2 * (id * this.appearanceIds.length + process) + Number(after);
    this.views[key] ??= viewProcess(this.appearanceAt(index, process), this.space.system);
    return this.views[key];
  }

  private withAppearances(root: number, index: number): number {
    const { appearanceIds, appearances } = this;
    let node = root;
    for (let process = 0; process < appearanceIds.length; process++) {
      const id = this.space.read(index, process);
      if (appearanceIds[process][id] === undefined) {
        const key = JSON.stringify(this.appearanceAt(index, process));
        if (!appearances.has(key)) appearances.set(key, appearances.size);
        appearanceIds[process][id] = appearances.get(key) as number;
      }
      node = this.tree.child(node, appearanceIds[process][id]);
    }
    return node;
  }

  private allows(root: number, from: number, to: number): boolean {
    for (let node = root; ; ) {
      const question = this.nodes[node];
      if (question === undefined) return this.learn(root, from, to);
      if (typeof question === 'boolean') return question;
      node = this.tree.child(node, question < 0 ? this.space.read(to, ~question) : this.space.read(from, question));
    }
  }

  private learn(root: number, from: number, to: number): boolean {
    const { space, tree } = this;
    const { system } = space;
    let node = root;
    const note = (entry: Question | boolean) => {
      if ((this.nodes[node] ?? entry) !== entry)
        throw protocolError('A property read different objects in the same situation. It must be a pure function.');
      this.nodes[node] = entry;
    };
    const sideOf = (index: number, after: boolean) => ({
      processes: this.appearanceIds.map((_, process) => this.viewAt(index, process, after)),
      read: (object: SharedObject) =>
        space.stateOf(object, (slot) => {
          note(after ? ~slot : slot);
          node = tree.child(node, space.read(index, slot));
          return space.read(index, slot);
        }),
    });
    const answer = evaluateStep(this.property, system, sideOf(from, false), sideOf(to, true));
    system.assertUnchanged();
    note(answer);
    return answer;
  }
}

/** A shortest run whose last step breaks `property`, if there is one. */
export function* findBadStep(space: StateSpace, property: StepProperty, complete: boolean): Pass<Run | null> {
  const table = new StepTable(space, property, complete);
  let first = 0;
  for (; first < space.size && !table.breaksAt(first); first++) if ((first & YIELD_MASK) === 0) yield;
  if (first === space.size) return null;
  yield FOUND;
  const goals = yield* select(space, space.distanceOf(first), (index) => table.breaksAt(index));
  const path = yield* shortestPath(space, goals);
  const { moves, end } = replayPath(space, path);
  const last = end.locals
    .flatMap((_, process) => [...movesOf(end, process)])
    .find(({ after }) => !allowsStep(space.system, end, after, property));
  confirm(last !== undefined, `"${property.name}"`);
  return describeRun(path.start, [...moves, last]);
}
