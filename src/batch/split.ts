/**
 * One check as independent parts, and their results as one. Every run of the protocol has one input vector and stays
 * within some faulty set, so it is a run of some part; and every run of a part is a run of the whole.
 */
import { compact } from '../analyze/describe.js';
import type { CheckResult, PropertyResult, Verdict, Warning } from '../analyze/result.js';
import type { Instance } from '../load/instantiate.js';
import { usageError } from '../model/errors.js';
import type { Run } from '../model/run.js';
import { showCount } from '../model/show.js';
import { countInputVectors, inputVectors, type System } from '../model/system.js';
import type { Encoded } from '../model/value.js';
import { faultySets } from '../objects/faults/placement.js';
import type { Part, Split } from './job.js';
import { type RunError, rowOf, type SweepRow } from './row.js';

const MAX_PARTS = 100_000;
/** The warnings that one part can refute for the whole. */
const ABOUT_EVERY_RUN = ['never-triggered', 'no-progress-marked'];

/** A line of parts.jsonl. */
export interface PartRow extends SweepRow {
  part: { index: number; count: number } & Omit<Split, 'parts'>;
}

export function splitSystem(system: System, symmetry: boolean): Split {
  const faulty = faultySets(system);
  const vectors = new Map<string, readonly Encoded[]>();
  for (const vector of inputVectors(system, symmetry)) {
    const places = vector.map((input, process) => `${symmetry ? system.classOf[process] : process} ${input}`);
    const key = JSON.stringify(places.sort());
    if (!vectors.has(key)) vectors.set(key, vector);
    if (vectors.size * faulty.length > MAX_PARTS) {
      throw usageError(`This check would split into more than ${showCount(MAX_PARTS)} parts. Fix its inputs.`);
    }
  }
  const total = countInputVectors(system);
  const parts = [...vectors.values()].flatMap((inputs) =>
    faulty.map((set) =>
      compact({ inputs: total > 1 ? inputs : undefined, faulty: faulty.length > 1 ? set : undefined }),
    ),
  );
  return { parts, inputVectors: total, faults: [...system.faults] };
}

/** An input is named by its encoding, except that a primitive's encoding could be mistaken for a string input. */
function inputFor(encoded: Encoded): unknown {
  const value = JSON.parse(encoded);
  return typeof value === 'object' && value !== null ? encoded : value;
}

export function confine(instance: Instance, part: Part = {}): Instance {
  return { ...instance, inputs: part.inputs?.map(inputFor) ?? instance.inputs, faulty: part.faulty };
}

function shortest<T>(candidates: readonly T[], runOf: (candidate: T) => Run | undefined): T {
  const length = (candidate: T) => runOf(candidate)?.steps.length ?? 0;
  const cycle = (candidate: T) => runOf(candidate)?.cycle.length ?? 0;
  return candidates.toSorted((a, b) => length(a) - length(b) || cycle(a) - cycle(b))[0];
}

const largest = (values: readonly number[]) => values.reduce((a, b) => Math.max(a, b), 0);
const sum = (values: readonly number[]) => values.reduce((a, b) => a + b, 0);

function mergeProperty({ name, kind }: PropertyResult, parts: readonly PartRow[]): PropertyResult {
  const own = parts.map((part) => part.properties?.find((property) => property.name === name));
  const shown = own.filter((property) => property?.counterexample ?? property?.witness) as PropertyResult[];
  if (shown.length > 0) return shortest(shown, ({ counterexample, witness }) => counterexample ?? witness);
  const unshown = own.find((property) => property?.missingRun);
  if (unshown) return unshown;
  // A part has no line if it was killed, or, for deadlock, if nothing blocked in what it explored.
  const unlisted = ({ complete, coverage }: PartRow): Verdict =>
    !complete || kind !== 'deadlock' ? 'incomplete' : coverage?.bounds.length ? 'bounded' : 'holds';
  const verdicts = new Set(parts.map((part, index) => own[index]?.verdict ?? unlisted(part)));
  const verdict = (['incomplete', 'bounded', 'violated'] as const).find((one) => verdicts.has(one)) ?? 'holds';
  const steps = own.flatMap((property) => property?.worstCaseSteps ?? []);
  const known = verdict === 'holds' && steps.length === parts.length;
  return compact({ name, kind, verdict, worstCaseSteps: known ? largest(steps) : undefined });
}

function union<T>(lists: readonly (readonly T[])[]): T[] {
  const byText = new Map(lists.flat().map((item) => [typeof item === 'string' ? item : JSON.stringify(item), item]));
  return [...byText.keys()].sort().map((text) => byText.get(text) as T);
}

function mergeResults(parts: readonly PartRow[], results: readonly CheckResult[]): CheckResult {
  const [first] = results;
  const listed = new Map(results.flatMap(({ properties }) => properties.map((one) => [one.name, one] as const)));
  const properties = [...listed.values()].map((property) => mergeProperty(property, parts));
  const killed = parts.find(({ error }) => error)?.error;
  const stopped = results.find((result) => result.stopped)?.stopped ?? (killed && stopFor(killed));
  const settled = properties.length > 0 && properties.every((one) => one.verdict !== 'incomplete' && !one.missingRun);
  const { inputVectors, faults } = parts[0].part;
  const isTrueOfAll = ({ code, message }: Warning) =>
    !ABOUT_EVERY_RUN.includes(code) || parts.every(({ warnings }) => warnings?.some((one) => one.message === message));
  // Parts that 0.1.0 stored have no assumptions.
  const [bounds, reductions, assumptions] = (['bounds', 'reductions', 'assumptions'] as const).map((field) =>
    union(results.map(({ coverage }) => coverage[field] ?? [])),
  );
  return compact({
    format: 1,
    protocol: first.protocol,
    params: first.params,
    complete: parts.every(({ complete }) => complete),
    stopped: settled ? undefined : stopped,
    coverage: { ...first.coverage, inputVectors, faults, bounds, reductions, assumptions },
    warnings: union(results.map(({ warnings }) => warnings)).filter(isTrueOfAll),
    states: sum(results.map(({ states }) => states)),
    transitions: sum(results.map(({ transitions }) => transitions)),
    depth: largest(results.map(({ depth }) => depth)),
    properties,
  });
}

function stopFor({ message }: RunError): CheckResult['stopped'] {
  return { reason: 'capacity', message: `a part has no result (${message.replace(/\.$/, '')})` };
}

/** The row of a check, from all its parts in order. */
export function mergeParts(parts: readonly PartRow[]): SweepRow {
  const seconds = parts.map(({ timings }) => timings.seconds);
  const timings = { seconds: Number(sum(seconds).toFixed(4)), parts: seconds };
  const errors = parts.flatMap(({ error }) => error ?? []);
  const mistakes = errors.filter(({ code }) => code === 'protocol' || code === 'usage');
  const results = parts.filter(({ error }) => !error) as CheckResult[];
  // The limits of a part that they stopped decide whether higher ones are worth another try.
  const header = parts.find(({ error, stopped }) => error ?? stopped) ?? parts[0];
  if (mistakes.length === 0 && results.length > 0) return rowOf(header, { ...mergeResults(parts, results), timings });
  return rowOf(header, { error: shortest(mistakes, ({ run }) => run) ?? errors[0], timings });
}
