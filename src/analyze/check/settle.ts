/** A verdict that was found stands, whether or not the limits leave room to rebuild the run that shows it. */
import { FOUND, type Pass } from '../../explore/limits.js';
import type { Exploration } from '../../explore/search.js';
import { BivalentError } from '../../model/errors.js';
import type { Property } from '../../model/property.js';
import type { Run } from '../../model/run.js';
import type { PropertyResult } from '../result.js';

export type Judgement = Omit<PropertyResult, 'name' | 'kind'>;

/** For a property that some run settles. `why` tells why that run is not given. */
export function withoutRun({ kind }: Pick<Property, 'kind'>, why: string): Judgement {
  return { verdict: kind === 'sometimes' ? 'holds' : 'violated', missingRun: why };
}

/** Judges within the limits, by a pass that yields `FOUND` once it knows of a run that settles the property. */
export async function judgeBy(exploration: Exploration, property: Property, pass: Pass<Judgement>): Promise<Judgement> {
  const { watchdog } = exploration;
  const earlier = watchdog.stop;
  let found = false;
  let judgement: Judgement | undefined;
  try {
    judgement = await watchdog.drive(pass, () => {
      found = true;
      exploration.announce(property.name);
    });
  } catch (error) {
    if (!(error instanceof BivalentError && error.code === 'limit')) throw error;
    watchdog.stop = { reason: 'capacity', message: error.message, phase: found ? 'counterexample' : 'analysis' };
  }
  if (judgement || !found) return judgement ?? { verdict: 'incomplete' };
  const unshown = withoutRun(property, watchdog.stop?.message as string);
  watchdog.stop = earlier ?? watchdog.stop;
  return unshown;
}

/** For a property that the search has settled. */
export function withRun(exploration: Exploration, property: Property, rebuild: Pass<Run>): Promise<Judgement> {
  function* pass(): Pass<Judgement> {
    yield FOUND;
    const run = yield* rebuild;
    return property.kind === 'sometimes'
      ? { verdict: 'holds', witness: run }
      : { verdict: 'violated', counterexample: run };
  }
  return judgeBy(exploration, property, pass());
}

/** For a property that only an earlier pass of the search has settled. The states of that pass are gone. */
export function fromEarlierPass(
  { earlier, complete, watchdog }: Exploration,
  property: Property,
): Judgement | undefined {
  return earlier.has(property.name) && !complete && watchdog.stop
    ? withoutRun(property, watchdog.stop.message)
    : undefined;
}
