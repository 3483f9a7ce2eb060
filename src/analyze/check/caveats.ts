/** What the verdicts of a complete search leave unsaid, where it takes another pass over the space to find out. */
import type { Pass } from '../../explore/limits.js';
import type { Exploration } from '../../explore/search.js';
import { DEADLOCK_FREE, type Property } from '../../model/property.js';
import type { PropertyResult, Warning } from '../result.js';
import { unmarkedProgress, untriggered } from '../vacuity.js';
import { stuckWarnings } from './stuck.js';

/** The search for stuck processes reads each edge a few times more, which a large check must not pay for. */
const [MOST_IF_LISTED, MOST_OTHERWISE] = [50_000, 20_000];

const ONLY_SOME_MOVE =
  'No process is stuck or spins for ever while others go on. "deadlock-free" does not rule that out, and in so large ' +
  "a space only progress: ['termination'] does.";

export interface Caveats {
  readonly warnings: Warning[];
  readonly assumptions: string[];
}

/** `results` has no line for deadlock if nothing blocks, although it is `selected`. */
export function* caveatsOf(
  exploration: Exploration,
  selected: readonly Property[],
  results: readonly PropertyResult[],
): Pass<Caveats> {
  const { space } = exploration;
  const verdictOf = (name: string) => results.find((one) => one.name === name)?.verdict;
  const progress = selected.filter(({ kind }) => kind === 'progress').map(({ name }) => name);
  const caveats: Caveats = { warnings: [], assumptions: [] };
  for (const property of selected) {
    if (property.kind === 'leads-to' && verdictOf(property.name) !== 'violated')
      caveats.warnings.push(...(yield* untriggered(space, property)));
  }
  if (progress.some((name) => verdictOf(name) === 'violated'))
    caveats.warnings.push(...(yield* unmarkedProgress(exploration)));

  // Any other progress condition says what is expected of a process that waits.
  const isAllThereIs =
    selected.some(({ name }) => name === DEADLOCK_FREE) && progress.every((name) => name === DEADLOCK_FREE);
  if (!isAllThereIs || results.some(({ verdict }) => verdict === 'violated')) return caveats;
  const isListed = verdictOf(DEADLOCK_FREE) !== undefined;
  // A protocol with a property of endless runs is meant to loop.
  const loops = space.system.properties.some(({ kind }) => kind === 'leads-to' || kind === 'eventually-always');
  const spins = loops ? 'none' : isListed ? 'any' : 'escapable';
  if (!space.isMended && space.size <= (isListed ? MOST_IF_LISTED : MOST_OTHERWISE))
    caveats.warnings.push(...(yield* stuckWarnings(exploration, spins)));
  else if (isListed) caveats.assumptions.push(ONLY_SOME_MOVE);
  return caveats;
}
