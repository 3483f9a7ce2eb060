/**
 * Finds the minimal sets of fences. A fence stops a run only where its buffer is not empty, so each counterexample gives
 * lines of which any solution has one. The minimal sets that have one of each are checked, until all of them pass.
 */
import { Stopped } from '../../explore/limits.js';
import type { Instance } from '../../load/instantiate.js';
import { usageError } from '../../model/errors.js';
import { paramsToJson } from '../../model/params.js';
import type { Run, Source, Step } from '../../model/run.js';
import { checkInstance } from '../check/check.js';
import { selectProperties } from '../check/judge.js';
import { compact, inOrder } from '../describe.js';
import type { ExploreOptions } from '../exploration.js';
import { instantiateWithin, startClock } from '../loading.js';
import type { CheckResult } from '../result.js';
import type { FencesResult } from './result.js';

/** The options of `fences`. */
export interface FencesOptions extends ExploreOptions {
  /** The names of the properties that must hold. By default all, less those under `sometimes`. */
  readonly properties?: readonly string[];
}

/** Each is `file:line`. */
type Lines = readonly string[];

function sourceOf(line: string): Source {
  const colon = line.lastIndexOf(':');
  return { file: line.slice(0, colon), line: Number(line.slice(colon + 1)) };
}

/** The lines of the steps after which their process still has writes that have not landed. */
function linesWithBacklog(steps: readonly Step[]): string[] {
  const backlog = new Map<number | null, number>();
  const add = (process: number | null, count: number) => backlog.set(process, (backlog.get(process) ?? 0) + count);
  return steps.flatMap((step) => {
    const { process, source } = step;
    for (const { buffered, landsFrom } of [step, ...(step.also ?? [])]) {
      if (landsFrom) add(landsFrom.value, -1);
      if (buffered === 'write') add(process, 1);
    }
    return source && backlog.get(process) ? `${source.file}:${source.line}` : [];
  });
}

function suspectsIn({ steps, cycle, trap = [], futures = [cycle] }: Run): Lines {
  const trapped = trap.flatMap(({ step: { source } }) => (source ? `${source.file}:${source.line}` : []));
  return [...new Set([...futures.flatMap((future) => linesWithBacklog([...steps, ...future])), ...trapped])];
}

/** From the minimal sets that meet some demands to those that meet one more. */
function meeting(sets: readonly Lines[], demand: Lines): Lines[] {
  const grown = sets.flatMap((set) =>
    set.some((line) => demand.includes(line)) ? [set] : demand.map((line) => [...set, line].sort(inOrder)),
  );
  const minimal: Lines[] = [];
  for (const set of grown.sort((a, b) => a.length - b.length || inOrder(a.join(), b.join())))
    if (!minimal.some((other) => other.every((line) => set.includes(line)))) minimal.push(set);
  return minimal;
}

export async function fencesOf(instance: Instance, given: FencesOptions): Promise<FencesResult> {
  const options = startClock(given);
  const system = await instantiateWithin(options)(instance);
  if (system.memoryModel === 'sc')
    throw usageError(
      "The protocol has no store buffers, so fences do nothing. Put memory: 'tso' or 'pso' in its spec.",
    );
  const selected = selectProperties(system, options.properties);
  const properties = selected.filter(({ kind }) => kind !== 'sometimes').map(({ name }) => name);
  if (properties.length === 0) throw usageError('No fence makes a "sometimes" property hold. Name another.');
  const result: FencesResult = {
    format: 1,
    protocol: instance.program.name,
    params: paramsToJson(system.params),
    memory: system.memoryModel,
    properties,
    sets: [],
    complete: false,
    checks: 0,
  };
  const check = (fences: Lines, some: readonly string[]) => {
    result.checks++;
    return checkInstance({ ...instance, fences }, { ...options, properties: some });
  };
  const violatedIn = (checked: CheckResult) => checked.properties.find(({ verdict }) => verdict === 'violated');
  const passed = new Set<Lines>();
  let [candidates, weakest]: [Lines[], string] = [[[]], properties[0]];
  try {
    for (let lines: Lines | undefined = candidates[0]; lines; lines = candidates.find((set) => !passed.has(set))) {
      // A search for one property ends with its first violation.
      let checked = await check(lines, [weakest]);
      if (!violatedIn(checked) && !checked.stopped && properties.length > 1) checked = await check(lines, properties);
      const violated = violatedIn(checked);
      if (violated?.counterexample) {
        const fenced: Lines = lines;
        weakest = properties.includes(violated.name) ? violated.name : weakest;
        candidates = meeting(
          candidates,
          suspectsIn(violated.counterexample).filter((line) => !fenced.includes(line)),
        );
        if (candidates.length === 0) result.unfixable = violated;
      } else if (violated || checked.properties.some(({ verdict }) => verdict === 'incomplete')) {
        return compact({ ...result, stopped: checked.stopped });
      } else {
        const { bounds, assumptions } = checked.coverage;
        result.sets.push({
          lines: lines.map(sourceOf),
          verdict: bounds.length > 0 ? 'bounded' : 'holds',
          bounds,
          assumptions,
        });
        passed.add(lines);
      }
    }
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    return { ...result, stopped: error.stopped };
  }
  return { ...result, complete: true };
}
