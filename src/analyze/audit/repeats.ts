/** The same check again, without one reduction or shortcut at a time. */
import type { Stress } from '../../explore/search.js';
import { type Instance, withSystem } from '../../load/instantiate.js';
import { protocolError } from '../../model/errors.js';
import { checkSystem } from '../check/judge.js';
import type { CheckOptions } from '../check/options.js';
import type { CheckResult, PropertyResult, Repeat } from '../result.js';
import { Disagreement } from './disagreement.js';

interface Variant {
  readonly without: string;
  readonly instance?: Partial<Instance>;
  readonly options?: CheckOptions & Stress;
}

/** Unless the caller sets a limit, a repeat may be this many times as large as the check, or this large. */
const [GROWTH, LEAST_LIMIT] = [10, 50_000];
/** Without merging, any loop has endless states, and each costs a run of the code. */
const HISTORY_LIMIT = 2000;

const SHORTCUTS = 'shortcuts of types';
const LOOPS = 'generated loops';

function variantsOf({ coverage, properties }: CheckResult, options: CheckOptions, specialized: boolean): Variant[] {
  const when = (condition: boolean, variant: Variant) => (condition ? [variant] : []);
  const maxStates = Math.min(HISTORY_LIMIT, options.maxStates ?? HISTORY_LIMIT);
  return [
    ...when(coverage.reductions.includes('partial order'), {
      without: 'partial-order reduction',
      options: { por: false },
    }),
    ...when(coverage.reductions.includes('symmetry'), { without: 'symmetry', options: { symmetry: false } }),
    ...when(specialized, { without: LOOPS, options: { interpreted: true, workers: 1 } }),
    { without: SHORTCUTS, instance: { exact: true } },
    { without: 'merging of local states', instance: { byHistory: true }, options: { por: false, maxStates } },
    ...properties.flatMap(({ name }) =>
      when(properties.length > 1, { without: `properties other than ${name}`, options: { properties: [name] } }),
    ),
  ];
}

function contradiction({ without }: Variant, first: PropertyResult, second: PropertyResult): Error {
  const what = `"${first.name}" is ${second.verdict} without ${without}, and ${first.verdict} otherwise`;
  const run = second.counterexample ?? second.witness;
  if (without !== SHORTCUTS || !run) return new Disagreement(what, run ?? first.counterexample ?? first.witness);
  return Object.assign(
    protocolError(`The property ${what}. An option that must lose no run, such as "eager", loses this one.`),
    { run },
  );
}

/** Throws if some repeat gives another verdict. `deadline` is by `performance.now()`. */
export async function repeatCheck(
  instance: Instance,
  result: CheckResult,
  options: CheckOptions & Stress,
  { deadline, specialized }: { deadline: number; specialized: boolean },
): Promise<Repeat[]> {
  const repeats: Repeat[] = [];
  const variants = variantsOf(result, options, specialized);
  const maxStates = options.maxStates ?? Math.max(LEAST_LIMIT, GROWTH * result.states);
  for (const [done, variant] of variants.entries()) {
    const { without } = variant;
    const left = (deadline - performance.now()) / 1000 / (variants.length - done);
    if (left <= 0 || options.signal?.aborted) {
      repeats.push({ without, states: 0, confirmed: [] });
      continue;
    }
    const again = {
      ...options,
      auxiliary: true,
      checkpoint: undefined,
      maxStates,
      timeout: Number.isFinite(left) ? left : undefined,
      ...variant.options,
    };
    const other = await withSystem(
      { ...instance, ...variant.instance, properties: variant.options?.properties ?? instance.properties },
      async (instance, system) => (await checkSystem(instance, system, again)).result,
    );
    const confirmed: string[] = [];
    for (const second of other.properties) {
      const first = result.properties.find(({ name }) => name === second.name);
      if (!first || first.verdict === 'incomplete' || second.verdict === 'incomplete') continue;
      if (first.verdict !== second.verdict) throw contradiction(variant, first, second);
      confirmed.push(first.name);
    }
    if (without === LOOPS && other.complete && other.states !== result.states) {
      throw new Disagreement(`there are ${other.states} states without ${without}, and ${result.states} otherwise`);
    }
    // Which properties are checked, and the shortcuts of types, can show in the states of objects.
    const isSameSystem = !variant.options?.properties && without !== SHORTCUTS;
    const [ours, theirs] = [result, other].map(({ complete, outcomes }) => complete && JSON.stringify(outcomes));
    if (isSameSystem && ours && theirs && ours !== theirs)
      throw new Disagreement(`there are other final outcomes without ${without}`);
    repeats.push({ without, states: other.states, confirmed });
  }
  return repeats;
}
