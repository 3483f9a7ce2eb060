/** Consensus needs no solver: the views of one run must decide alike, and so must all that such runs connect. */
import { encode } from '../../model/value.js';
import { type Census, largest, type Scene, viewsIn } from './census.js';

/** Each run that a chain from `sources` reaches, nearest first, with the one before it. */
function spread(sources: readonly Scene[], byView: readonly Scene[][]): Map<Scene, Scene | undefined> {
  const reached = new Map<Scene, Scene | undefined>(sources.map((scene) => [scene, undefined]));
  const met = new Set<number>();
  for (const scene of reached.keys()) {
    for (const view of viewsIn(scene).filter((one) => met.size < met.add(one).size))
      for (const next of byView[view]) if (!reached.has(next)) reached.set(next, scene);
  }
  return reached;
}

/** For each view: the places of the outputs that it may have, whatever the others decide. */
export function outputsLeft({ views, scenes }: Census, outputs: number): Set<number>[] {
  const left = views.map(() => new Set(Array(outputs).keys()));
  for (const scene of scenes)
    for (const ban of scene.bans) if (ban.length === 1) left[scene.views[ban[0][0]]].delete(ban[0][1]);
  return left;
}

function commonInput({ inputs }: Scene): string | undefined {
  const given = new Set(inputs.filter((input) => input !== undefined && input !== encode(undefined)));
  return given.size === 1 ? [...given][0] : undefined;
}

export class Links {
  private readonly runs: Scene[];
  private readonly byView: Scene[][];

  constructor(private readonly census: Census) {
    this.runs = largest(census.scenes, viewsIn, ({ inputs }) => `${inputs}`);
    this.byView = census.views.map(() => []);
    for (const scene of this.runs) for (const view of viewsIn(scene)) this.byView[view].push(scene);
  }

  /** A shortest one from a run in which all have one input to a run in which all have another. */
  chain(): Scene[] | undefined {
    let best: Scene[] | undefined;
    for (const value of [...new Set(this.runs.flatMap((scene) => commonInput(scene) ?? []))].sort()) {
      const reached = spread(
        this.runs.filter((scene) => commonInput(scene) === value),
        this.byView,
      );
      const chain: Scene[] = [];
      const last = [...reached.keys()].find((scene) => (commonInput(scene) ?? value) !== value);
      for (let scene = last; scene; scene = reached.get(scene)) chain.unshift(scene);
      if (last && chain.length < (best?.length ?? Number.POSITIVE_INFINITY)) best = chain;
    }
    return best;
  }

  /** The place of each view's decision, if each connected part has one that is valid in all of it. */
  rule(outputs: number): number[] | undefined {
    const left = outputsLeft(this.census, outputs);
    const decisions = new Array<number>(left.length);
    for (const view of left.keys()) {
      if (decisions[view] !== undefined) continue;
      const part = [...spread(this.byView[view], this.byView).keys()].flatMap(viewsIn);
      const output = [...left[view]].find((one) => part.every((other) => left[other].has(one)));
      if (output === undefined) return undefined;
      for (const other of part) decisions[other] = output;
    }
    return decisions;
  }
}
