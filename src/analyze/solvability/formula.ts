/** The search for a rule as clauses. Variable `view * outputs + output + 1` says that a view may decide an output. */
import type { Literal } from '../sat/solver.js';
import { type Census, type Scene, viewsIn } from './census.js';

export interface Formula {
  readonly views: number;
  readonly outputs: number;
  /** The clauses that each run adds to those before it. */
  readonly groups: readonly (readonly Literal[][])[];
  /** The groups to try first. A refutation seldom needs more, and the others would only distract the solver. */
  readonly likely: readonly number[];
}

export type Answer = { kind: 'rule'; decisions: number[] } | { kind: 'core'; groups: number[] };

/** `runs` has the scene of each group. */
export function formulaOf({ views, scenes }: Census, outputs: number): { formula: Formula; runs: Scene[] } {
  const variety = ({ inputs }: Scene) => new Set(inputs).size;
  const richest = `${scenes.reduce((best, scene) => (variety(scene) > variety(best) ? scene : best)).inputs}`;
  const isRichest = ({ inputs }: Scene) => `${inputs}` === richest;
  const rank = new Map(scenes.map((scene) => [scene, 2 * viewsIn(scene).length + Number(isRichest(scene))]));
  const known = new Set<string>();
  const [runs, groups]: [Scene[], Literal[][][]] = [[], []];
  for (const scene of scenes.toSorted((a, b) => (rank.get(b) as number) - (rank.get(a) as number))) {
    const clauses = scene.bans
      .map((ban) =>
        [...new Set(ban.map(([position, output]) => -(scene.views[position] * outputs + output + 1)))].sort(),
      )
      .filter((clause) => known.size < known.add(clause.join()).size);
    if (clauses.length === 0) continue;
    runs.push(scene);
    groups.push(clauses);
  }
  const likely = [...runs.keys()].filter((k) => isRichest(runs[k]) || groups[k].some(({ length }) => length <= 1));
  return { formula: { views: views.length, outputs, groups, likely }, runs };
}
