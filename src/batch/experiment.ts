/** What an experiment file holds, and checking it. */
import { BOOLEAN, EXPLORE_RULES, validateOptions, wholeNumber } from '../analyze/exploration.js';
import { BivalentError, messageOf, unknownName, usageError } from '../model/errors.js';
import { readBytes, readSeconds } from '../model/quantity.js';
import type { Grid } from './grid.js';
import { ANALYSES, type Analysis, COUNTS, type Expectation, type RunLimits } from './row.js';

/** One combination of a grid's values. */
// biome-ignore lint/suspicious/noExplicitAny: the types follow from the grid, and filters do arithmetic on them
export type GridPoint = Readonly<Record<string, any>>;

/** What can be set for a whole experiment, for one of its entries, or by the call. The later wins. */
export interface RunSettings extends Readonly<RunLimits> {
  /** By default, `check`. */
  readonly analysis?: Analysis;
  /** Every combination is run. */
  readonly params?: Grid;
  readonly properties?: readonly string[];
  readonly inputs?: readonly unknown[];
  readonly symmetry?: boolean;
  readonly por?: boolean;
  /** For `consensus-number`: the most processes to try. */
  readonly max?: number;
  /** For `probability`: the chance until which steps count. */
  readonly until?: string;
}

type Quantities = { readonly timeout?: number | string; readonly maxMemory?: number | string };

/** In a file, limits may also be written as on the command line: `'5m'`, `'4G'`. */
type FileSettings = Omit<RunSettings, keyof Quantities> & Quantities;

/** One protocol of an experiment, with the params to sweep. */
export interface ExperimentEntry extends FileSettings {
  /** A file, relative to the experiment's, or a catalog id. For `consensus-number`, a type or `FILE#EXPORT`. */
  readonly protocol: string;
  /** Keeps the combinations for which this is true: a function, or a JavaScript expression such as `'t < n'`. */
  readonly where?: string | ((params: GridPoint) => boolean);
  readonly expect?: Readonly<Expectation> | ((params: GridPoint) => Readonly<Expectation> | undefined);
}

/** The default export of an experiment file, or the whole of one in JSON. */
export interface Experiment extends FileSettings {
  readonly format?: 1;
  readonly runs: readonly ExperimentEntry[];
  /** The param to plot against. */
  readonly plot?: string;
}

export type Rules = Parameters<typeof validateOptions>[1];

export const TEXT: Rules[string] = ['a text', (value) => typeof value === 'string' && value !== ''];

const isRecord = EXPLORE_RULES.params[1];
const isFunction = (value: unknown) => typeof value === 'function';

export const SETTING_RULES: Record<keyof RunSettings, Rules[string]> = {
  analysis: [`one of ${ANALYSES.join(', ')}`, (value) => ANALYSES.includes(value as Analysis)],
  params: EXPLORE_RULES.params,
  properties: ['a list of names', (value) => Array.isArray(value) && value.every(TEXT[1])],
  inputs: EXPLORE_RULES.inputs,
  symmetry: BOOLEAN,
  por: BOOLEAN,
  max: wholeNumber(12),
  until: TEXT,
  timeout: ['a number of seconds above 0', (value) => Number.isFinite(value) && (value as number) > 0],
  // A small number was meant as megabytes.
  maxMemory: ['a number of bytes, from a megabyte', (value) => Number.isFinite(value) && (value as number) >= 2 ** 20],
  maxStates: EXPLORE_RULES.maxStates,
};

const ENTRY_RULES: Rules = {
  ...SETTING_RULES,
  protocol: TEXT,
  where: ['a function or an expression', (value) => isFunction(value) || TEXT[1](value)],
  expect: ['a record or a function', (value) => isFunction(value) || isRecord(value)],
};

const EXPERIMENT_RULES: Rules = {
  ...SETTING_RULES,
  format: ['1', (value) => value === 1],
  runs: ['a list of entries', (value) => Array.isArray(value) && value.length > 0 && value.every(isRecord)],
  plot: TEXT,
};

/** Names the place in any error that `code` throws. */
export async function within<T>(place: string, code: () => T): Promise<Awaited<T>> {
  try {
    return await code();
  } catch (error) {
    const named = new BivalentError('usage', `${place}: ${messageOf(error)}`);
    throw error instanceof BivalentError ? Object.assign(error, { message: named.message }) : named;
  }
}

async function checked<T extends FileSettings>(given: T, rules: Rules): Promise<T & RunSettings> {
  const settings: Record<string, unknown> = { ...(given as object) };
  for (const [name, parse] of Object.entries({ timeout: readSeconds, maxMemory: readBytes })) {
    const text = settings[name];
    if (typeof text === 'string') settings[name] = await within(`"${name}"`, () => parse(text));
  }
  validateOptions(settings, rules);
  return settings as T & RunSettings;
}

export type Entry = ExperimentEntry & RunSettings;

export function checkEntry(entry: ExperimentEntry): Promise<Entry> {
  if (entry.protocol === undefined) throw usageError('It needs a "protocol".');
  return checked(entry, ENTRY_RULES);
}

export function checkExperiment(value: unknown): Promise<Experiment & RunSettings> {
  if (!isRecord(value) || !(value as Experiment).runs) {
    throw usageError('It is neither a protocol nor an experiment, which is { runs: [{ protocol, params }] }.');
  }
  return checked(value as Experiment, EXPERIMENT_RULES);
}

const VERDICTS = ['holds', 'violated', 'bounded', 'incomplete'];
const SOLVABLE = ['solvable', 'unsolvable', 'unknown'];

export function checkExpectation(expected: unknown, analysis: Analysis): Expectation | undefined {
  if (expected === undefined) return undefined;
  if (!isRecord(expected) || expected instanceof Promise)
    throw usageError(`"expect" must give a record, not ${expected}.`);
  for (const [name, value] of Object.entries(expected as object)) {
    if (analysis === 'check') {
      if (!VERDICTS.includes(value)) throw usageError(unknownName('verdict', String(value), VERDICTS));
    } else if (analysis === 'solvable' && name === 'verdict') {
      if (!SOLVABLE.includes(value)) throw usageError(unknownName('verdict', String(value), SOLVABLE));
    } else if (analysis === 'probability' && /^(min|max) /.test(name)) {
      if (value !== 'inf' && !Number.isFinite(value)) throw usageError(`"${name}" must be a number or "inf".`);
    } else if (!COUNTS[analysis].includes(name)) throw usageError(unknownName('count', name, COUNTS[analysis]));
    else if (value !== null && !Number.isInteger(value)) throw usageError(`"${name}" must be a whole number or null.`);
  }
  return { ...(expected as Expectation) };
}
