/** Follows a saved run with each of its futures, and asks again whether one way to answer serves them all. */
import type { BranchingProperty, StateProperty } from '../../model/property.js';
import type { Run } from '../../model/run.js';
import type { Move } from '../../model/semantics.js';
import type { System } from '../../model/system.js';
import { servesAll } from '../branching/tree.js';
import { describeMove } from '../describe.js';
import { type Followed, followRun, gistOf } from './follow.js';
import { movesIn, type Trail } from './trail.js';

export function followFutures(system: System, property: BranchingProperty, saved: Run): Followed {
  const { steps, futures } = saved;
  const anything: StateProperty = { kind: 'sometimes', name: property.name, predicate: () => true };
  const all = (futures ?? [[]]).map((future) =>
    followRun(system, anything, { ...saved, steps: [...steps, ...future] }),
  );
  const broken = all.find(({ misfit }) => misfit);
  if (broken) return broken;
  const runs = all.map(({ run }) => run as Run);
  const run: Run = {
    ...runs[0],
    objects: Object.assign({}, ...runs.map(({ objects }) => objects)),
    steps: runs[0].steps.slice(0, steps.length),
    ...(futures && { futures: runs.map((one) => one.steps.slice(steps.length)) }),
  };
  const paths = all.map(({ trail }) => movesIn(trail as Trail));
  const identify = (move: Move) => `${move.process} ${gistOf(describeMove(move))}`;
  if (!servesAll(system, property, paths, identify)) return { run };
  return { run, misfit: { step: null, reason: 'one linearization now serves all of its futures' } };
}
