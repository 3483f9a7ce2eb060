/** Names what makes a search endless: a number or a collection that is larger at each later depth. */
import type { StateSpace } from '../explore/state-space.js';
import type { LocalState } from '../model/local-state.js';
import type { Json, Source } from '../model/run.js';
import type { Configuration } from '../model/semantics.js';
import type { Encoded } from '../model/value.js';
import { deepRun } from './deep-run.js';
import { compact } from './describe.js';
import type { Warning } from './result.js';
import { Random } from './simulation/random.js';

const CHECKPOINTS = [0.25, 0.5, 0.75, 1];
const SAMPLED_STATES = 50_000;
const SAMPLED_VALUES = 24;
const NAMED = 3;
/** A size that few bounded protocols reach, while a deep run is still getting longer. */
const LARGE = 12;
/** The starts that a deep run may begin from, and the configurations that are measured in each part of it. */
const [STARTS, SAMPLED_STEPS] = [64, 4];

/** The largest number, or the longest collection, anywhere in a value. */
function magnitude(json: Json): number {
  if (typeof json === 'number') return Math.abs(json);
  if (typeof json === 'string') return json.length;
  if (typeof json !== 'object' || json === null) return 0;
  return Object.values(json).reduce<number>(
    (most, part) => Math.max(most, magnitude(part)),
    Array.isArray(json) ? json.length : 0,
  );
}

class Sizes extends Map<string, { size: number; source?: Source }> {
  of(name: string): number {
    return this.get(name)?.size ?? 0;
  }

  noteObject(name: string, state: Encoded): void {
    if (!name.startsWith('[')) this.note(`the state of ${name.replace(/\[\d+\]/g, '[]')}`, JSON.parse(state));
  }

  noteLocal(local: LocalState): void {
    for (const [name, value] of Object.entries(local.locals()))
      this.note(`the variable "${name}"`, value, local.source);
  }

  private note(name: string, value: Json, source?: Source): void {
    const size = magnitude(value);
    if (size > (this.get(name)?.size ?? -1)) this.set(name, { size, source });
  }
}

function grows(name: string, samples: readonly Sizes[]): boolean {
  return samples.every((sizes, k) => k === 0 || sizes.of(name) > samples[k - 1].of(name));
}

/** The sizes in each quarter of a run. */
function sizesAlong(run: readonly Configuration[]): Sizes[] {
  return CHECKPOINTS.map((fraction) => {
    const sizes = new Sizes();
    for (let k = 0; k < SAMPLED_STEPS; k++) {
      const { locals, objects } = run[Math.floor((fraction - (k * CHECKPOINTS[0]) / SAMPLED_STEPS) * (run.length - 1))];
      for (const local of locals) sizes.noteLocal(local);
      for (const [{ name }, state] of objects) sizes.noteObject(name, state);
    }
    return sizes;
  });
}

/** A counter grows with the depth in a finite protocol too. Only one that goes on growing far deeper is named. */
function stillGrowing(space: StateSpace, names: readonly string[], reached: Sizes): string[] {
  const starts: Configuration[] = [];
  for (const { start } of space.starts()) if (starts.push(start.configuration) === STARTS) break;
  // Different inputs are what keeps a race going.
  const [start] = starts.sort((a, b) => new Set(b.inputs).size - new Set(a.inputs).size);
  for (const mayFinish of [false, true]) {
    const run = deepRun(start, new Random(1), mayFinish);
    if (!run) continue;
    const samples = sizesAlong(run);
    const isFarOut = (name: string) => samples[samples.length - 1].of(name) > Math.min(LARGE, 2 * reached.of(name));
    const growing = names.filter((name) => grows(name, samples) && isFarOut(name));
    if (growing.length > 0) return growing;
  }
  return [];
}

function sizesAt(space: StateSpace, distance: number): Sizes {
  const sizes = new Sizes();
  const [start, end] = space.level(distance);
  for (const slot of space.slots()) {
    const holders = new Map<number, number>();
    for (let index = start; index < Math.min(end, start + SAMPLED_STATES); index++)
      holders.set(space.read(index, slot), index);
    // Ids are given in the order met, so the highest are the newest values.
    for (const [, index] of [...holders].sort(([a], [b]) => b - a).slice(0, SAMPLED_VALUES)) {
      if (slot < space.system.processes) sizes.noteLocal(space.localAt(index, slot));
      else {
        const { name, state } = space.objectAt(index, slot);
        sizes.noteObject(name, state);
      }
    }
  }
  return sizes;
}

/** For a search that a limit has stopped. */
export function growthWarnings(space: StateSpace): Warning[] {
  if (space.depth < 2 * CHECKPOINTS.length) return [];
  const samples = CHECKPOINTS.map((fraction) => sizesAt(space, Math.floor(fraction * space.depth)));
  const last = samples[samples.length - 1];
  const suspects = [...last.keys()].filter((name) => grows(name, samples));
  const growing = suspects.length > 0 ? stillGrowing(space, suspects, last).sort().reverse().slice(0, NAMED) : [];
  if (growing.length === 0) return [];
  const message =
    `These keep growing as the search goes deeper: ${growing.join(', ')}. If one has no bound, the search cannot end. ` +
    "Declare a bound with cut, as in: if (round > rounds) yield* cut('rounds').";
  return [compact({ code: 'endless-growth', message, source: last.get(growing[0])?.source })];
}
