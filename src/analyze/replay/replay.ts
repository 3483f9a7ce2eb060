/** Replays each run of a saved result on a protocol as it is now. */
import { type Instance, instantiate } from '../../load/instantiate.js';
import type { Program } from '../../load/program.js';
import { BivalentError } from '../../model/errors.js';
import { paramsToJson } from '../../model/params.js';
import { DEADLOCK_FREE, type Predicate, type Property } from '../../model/property.js';
import type { Run } from '../../model/run.js';
import { countProcesses, type System } from '../../model/system.js';
import { decode, encode, equals, toJson } from '../../model/value.js';
import { compact, nonEmpty } from '../describe.js';
import type { ViewedRun } from '../solvability/result.js';
import { type Followed, followRun } from './follow.js';
import { followFutures } from './futures.js';
import type { ReplayedRun, ReplayResult } from './result.js';
import type { SavedResult } from './saved-result.js';

const NO_INPUT = encode(undefined);

function atStart(reason: string): Followed {
  return { misfit: { step: 0, reason } };
}

/** The system that runs on the inputs of `run`, if the protocol still allows them. */
async function systemFor(instance: Instance, general: System, run: Run): Promise<System | undefined> {
  const known = 'values' in general.inputs ? general.inputs.values : general.inputs.vectors.flat();
  // Results write "no input" as null.
  const texts = run.inputs.map((input) =>
    input === null && !known.includes('null') ? NO_INPUT : JSON.stringify(input),
  );
  if ([...known, ...texts].every((input) => input === NO_INPUT)) return general;
  try {
    const inputs = texts.map((text) => decode(text, { resolve: general.memory.resolve }));
    return await instantiate({ ...instance, inputs });
  } catch (error) {
    if (error instanceof BivalentError && error.code === 'usage') return undefined;
    throw error;
  }
}

/** True where the processes have these views, and no others. */
function havingViews(name: string, views: ViewedRun['views']): Property {
  const predicate: Predicate = ({ processes }) =>
    equals(
      processes.flatMap(({ done, output }, process) => (done ? { process, view: toJson(encode(output)) } : [])),
      views,
    );
  return { kind: 'sometimes', name, predicate };
}

async function replayRun(
  instance: Instance,
  general: System,
  name: string,
  run: Run,
  own?: Property,
): Promise<Followed> {
  const [now, then] = [countProcesses(general), run.inputs.length];
  if (now !== then) return atStart(`the number of processes was ${then}, and is now ${now}`);
  const system = await systemFor(instance, general, run);
  if (!system) return atStart('the protocol no longer takes its inputs');
  const property = own ?? system.properties.find((candidate) => candidate.name === name);
  if (!property) return atStart('the protocol no longer has this property');
  try {
    const { trail: _, ...followed } =
      property.kind === 'branching' ? followFutures(system, property, run) : followRun(system, property, run);
    system.assertUnchanged();
    return followed;
  } catch (error) {
    throw system.locate(error);
  }
}

function stepsTaken({ misfit }: Followed): number {
  return misfit?.step ?? Number.POSITIVE_INFINITY;
}

export async function replayResult(
  program: Program,
  { params, properties, solvable }: SavedResult,
): Promise<ReplayResult> {
  // What is checked decides which monitors and steps a system has. A result that omits deadlock may have checked it.
  const names = solvable?.task ?? properties.map(({ name }) => name);
  const listed = { program, params, properties: names };
  const wider = { program, params, properties: [...names, DEADLOCK_FREE] };
  const general = await instantiate(listed);
  const runs: ReplayedRun[] = [];
  for (const [k, saved] of properties.entries()) {
    const own = solvable && havingViews(saved.name, solvable.views[k]);
    for (const kind of ['counterexample', 'witness'] as const) {
      if (!saved[kind]) continue;
      const isGame = general.properties.some(({ name, kind }) => kind === 'branching' && name === saved.name);
      const game = { program, params, properties: [saved.name], playing: saved.name };
      const [instance, system] = isGame ? [game, await instantiate(game)] : [listed, general];
      let followed = await replayRun(instance, system, saved.name, saved[kind], own);
      if (followed.misfit && !isGame && !names.includes(DEADLOCK_FREE)) {
        const other = await replayRun(wider, await instantiate(wider), saved.name, saved[kind], own);
        if (!other.misfit || stepsTaken(other) > stepsTaken(followed)) followed = other;
      }
      runs.push(compact({ property: saved.name, kind, fits: !followed.misfit, ...followed }));
    }
  }
  const missing = nonEmpty(properties.filter(({ missingRun }) => missingRun).map(({ name }) => name));
  return compact({ format: 1, protocol: program.name, params: paramsToJson(general.params), runs, missing });
}
