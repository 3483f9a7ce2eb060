/** Runs and facets as a result shows them. Each is replayed on the plain model. */
import type { Pass } from '../../explore/limits.js';
import { countProcesses } from '../../model/system.js';
import { type Encoded, toJson } from '../../model/value.js';
import { confirm, replayPath } from '../confirm.js';
import { compact, describeRun } from '../describe.js';
import { type Census, largest, NO_VIEW, type Scene } from './census.js';
import type { Complex, ViewedRun } from './result.js';

/** A picture has whole input vectors. Past the first, only as many as keep it below the smaller number. */
const [MOST_FACETS, USUAL_FACETS] = [2500, 400];

/** With the view of each real process. */
function replayed(census: Census, scene: Scene): [ViewedRun, number[]] {
  const { space } = census;
  const path = census.pathTo(scene);
  const { moves, end } = replayPath(space, path);
  const outputs = end.locals.slice(0, countProcesses(space.system)).map(({ output }) => output);
  const ids = outputs.map((output, p) =>
    output === undefined ? NO_VIEW : census.viewOf(space.system.identities[p], output),
  );
  confirm(`${ids.toSorted()}` === `${scene.views.toSorted()}`, 'the views of a run');
  const views = outputs.flatMap((output, process) => (output === undefined ? [] : { process, view: toJson(output) }));
  return [{ views, run: describeRun(path.start, moves) }, ids];
}

export function* runsOf(census: Census, scenes: readonly Scene[], isChain: boolean): Pass<ViewedRun[]> {
  const all: [ViewedRun, number[]][] = [];
  for (const scene of scenes) yield void all.push(replayed(census, scene));
  return all.map(([run, ids], k) => {
    const next = isChain && all[k + 1]?.[1];
    if (!next) return run;
    const process = ids.findIndex((id) => id !== NO_VIEW && next.includes(id));
    confirm(process >= 0, 'a link of a chain');
    return { ...run, alike: [process, next[process] === ids[process] ? process : next.indexOf(ids[process])] };
  });
}

/** The search must have had no symmetry. `decisionOf` is by view. */
export function* complexOf(
  census: Census,
  offending: readonly Scene[],
  decisionOf: (view: number) => Encoded | undefined,
): Pass<Complex> {
  const size = countProcesses(census.space.system);
  const cornersOf = ({ views }: Scene) =>
    views.flatMap((view, process) => (view === NO_VIEW ? [] : view * size + process));
  const keyOf = (scene: Scene) => `${scene.inputs} ${cornersOf(scene)}`;
  const marked = new Set(offending.map(keyOf));
  const groups = new Map<string, Scene[]>();
  for (const scene of largest(census.scenes, cornersOf, ({ inputs }) => `${inputs}`))
    if (!groups.get(`${scene.inputs}`)?.push(scene)) groups.set(`${scene.inputs}`, [scene]);
  const interest = (group: readonly Scene[]) =>
    size * group.filter((scene) => marked.has(keyOf(scene))).length + new Set(group[0].inputs).size;
  const complex: Complex = { vertices: [], facets: [], omitted: 0 };
  const places = new Map<number, number>();
  const vertexOf = (corner: number) => {
    const [view, process] = [Math.floor(corner / size), corner % size];
    const decision = decisionOf(view);
    const vertex = () =>
      compact({ process, view: toJson(census.views[view].text), decision: decision && toJson(decision) });
    if (!places.has(corner)) places.set(corner, complex.vertices.push(vertex()) - 1);
    return places.get(corner) as number;
  };
  const ranked = [...groups.entries()].sort(
    ([a, one], [b, other]) => interest(other) - interest(one) || (a < b ? -1 : 1),
  );
  for (const [, group] of ranked) {
    const fits = complex.facets.length + group.length <= (complex.facets.length > 0 ? USUAL_FACETS : MOST_FACETS);
    if (!fits) complex.omitted++;
    for (const scene of fits ? group : []) {
      const [{ run }] = replayed(census, scene);
      yield void complex.facets.push({
        vertices: cornersOf(scene).map(vertexOf),
        run,
        ...(marked.has(keyOf(scene)) && { marked: true }),
      });
    }
  }
  return complex;
}
