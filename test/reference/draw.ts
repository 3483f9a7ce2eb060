/**
 * Draws a system that is small enough for the reference. A family has the chance of each of its `features`, in percent,
 * `reconcile(features, wanted)`, `randomText(random, features)` and a `limit` on configurations.
 */
import { Mistake, Skipped } from './errors.js';
import { buildGraph, instanceOf, viewOf } from './graph.js';
import { loadText, withImports } from './load.js';
import { randomSource } from './random.js';
import { levelsOf } from './verdicts.js';

function randomFeatures(family, { chance }, { wanted = [], without = [] }) {
  const isDrawn = (name) => (chance(family.features[name]) || wanted.includes(name)) && !without.includes(name);
  const features = new Set(Object.keys(family.features).filter(isDrawn));
  family.reconcile(features, wanted);
  return features;
}

/** `{ source, features, graph }`, or a `mistake` in place of the graph. `onSkip` hears why a draw was not used. */
export function drawSystem(family, seed, { onSkip, ...choice }) {
  const random = randomSource(seed);
  // Most faults show in a small system, and many small ones cost as much as a large one.
  const limit = family.limit * (seed % 10 === 0 ? 6 : 1);
  for (let features, attempt = 0; ; attempt++) {
    // The features are kept for a few tries, or the costly ones would seldom meet.
    if (attempt % 4 === 0) features = randomFeatures(family, random, choice);
    const text = family.randomText(random, features);
    try {
      const graph = buildGraph(loadText(withImports(text)), { limit });
      const looks = [
        ...new Set(levelsOf(graph).flatMap((level) => level.map((node) => graph.spec.look(viewOf(graph, node))))),
      ];
      const sought = [...new Set([looks.at(-1), ...random.some(5, 5, () => random.pick(looks))])];
      const source = text.replace('[], SOUGHT = []', `${JSON.stringify(looks)},\n  SOUGHT = ${JSON.stringify(sought)}`);
      const { spec, objects: declaredLater } = instanceOf(loadText(withImports(source)));
      return { source, features, graph: { ...graph, spec, declaredLater } };
    } catch (error) {
      if (error instanceof Mistake) {
        return {
          source: text.replace('LOOKS.includes(look(view))', 'look(view) !== null'),
          features,
          mistake: error.message,
        };
      }
      if (!(error instanceof Skipped)) throw Object.assign(error, { source: text });
      onSkip(error.message);
    }
  }
}
