/** Checks each mutant of a protocol against the properties that the protocol passes. */
import { type Stop, Stopped } from '../../explore/limits.js';
import type { Bundle } from '../../load/bundle.js';
import { instrument } from '../../load/instrument/instrument.js';
import { mutantsOf } from '../../load/mutants.js';
import { BivalentError, usageError } from '../../model/errors.js';
import { checkInstance } from '../check/check.js';
import { compact } from '../describe.js';
import type { ExploreOptions } from '../exploration.js';
import { startClock } from '../loading.js';
import type { CheckResult } from '../result.js';
import type { Fate, MutantResult, MutateResult } from './result.js';

/** The options of `mutate`. */
export interface MutateOptions extends ExploreOptions {
  /** The names of the properties to judge by. By default, all that the protocol passes. */
  readonly properties?: readonly string[];
}

/** A mutant may have endless states. Unless the caller sets a limit, it gets this many times the protocol's, or this many. */
const [GROWTH, LEAST_LIMIT] = [5, 5000];

function fateOf(
  { properties, states, transitions }: CheckResult,
  original: CheckResult,
): Pick<MutantResult, 'fate' | 'violates'> {
  const violates = properties.filter(({ verdict }) => verdict === 'violated').map(({ name }) => name);
  if (violates.length > 0) return { fate: 'killed', violates };
  if (properties.some(({ verdict }) => verdict === 'incomplete')) return { fate: 'undecided' };
  return { fate: states === original.states && transitions === original.transitions ? 'inert' : 'survived' };
}

function summaryOf(mutants: readonly MutantResult[]): Pick<MutateResult, 'score' | 'needless'> {
  const having = (...fates: Fate[]) => mutants.filter(({ fate }) => fates.includes(fate));
  const lineOf = ({ source }: MutantResult) => `${source.file}:${source.line}`;
  const needed = new Set(having('killed', 'broken', 'undecided').map(lineOf));
  const needless = new Map(mutants.filter((one) => !needed.has(lineOf(one))).map((one) => [lineOf(one), one.source]));
  const [caught, all] = [having('killed', 'broken').length, having('killed', 'broken', 'survived').length];
  return { score: all === 0 ? null : caught / all, needless: [...needless.values()] };
}

export async function mutateBundle(name: string, bundle: Bundle, given: MutateOptions): Promise<MutateResult> {
  const options = startClock(given);
  const { params, inputs } = options;
  const check = (code: Bundle, more: MutateOptions) =>
    checkInstance({ program: instrument(name, code), params, inputs }, { ...options, verdictsOnly: true, ...more });
  const whole = await check(bundle, {});
  if (whole.stopped) throw new Stopped(whole.stopped);
  const properties = whole.properties.filter(({ verdict }) => verdict !== 'violated').map((property) => property.name);
  if (properties.length === 0)
    throw usageError(`${name} passes no property, so there is none to judge its mutants by.`);
  // Deadlock has no line where nothing blocks, and a mutant may.
  const judges = properties.length === whole.properties.length ? options.properties : properties;
  const original = judges === options.properties ? whole : await check(bundle, { properties: judges });
  const maxStates = options.maxStates ?? Math.max(LEAST_LIMIT, GROWTH * original.states);
  const mutants: MutantResult[] = [];
  let stopped: Stop | undefined;
  const judge = async (code: Bundle): Promise<Pick<MutantResult, 'fate' | 'violates'>> => {
    try {
      const result = await check(code, { properties: judges, maxStates });
      if (result.stopped && !['max-states', 'capacity'].includes(result.stopped.reason)) stopped = result.stopped;
      return fateOf(result, original);
    } catch (error) {
      if (error instanceof Stopped) stopped = error.stopped;
      else if (!(error instanceof BivalentError)) throw error;
      return { fate: error instanceof BivalentError && error.code === 'protocol' && !stopped ? 'broken' : 'undecided' };
    }
  };
  for (const { source, change, bundle: code } of mutantsOf(bundle))
    mutants.push({ source, change, ...(stopped ? { fate: 'undecided' } : await judge(code)) });
  const names = [...new Set([...properties, ...mutants.flatMap(({ violates = [] }) => violates)])];
  return compact({
    format: 1,
    protocol: name,
    params: original.params,
    properties: names.map((own) => ({
      name: own,
      kills: mutants.filter(({ violates }) => violates?.includes(own)).length,
    })),
    mutants,
    ...summaryOf(mutants),
    stopped,
  });
}
