/** From a protocol or an experiment to the list of its runs. Mistakes in the call show here, before anything runs. */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compact } from '../analyze/describe.js';
import { findProtocolFile, SOURCE_FILE } from '../load/catalog.js';
import { compile } from '../load/compile.js';
import { evaluate } from '../load/evaluate.js';
import { parseJson } from '../load/json.js';
import type { Program } from '../load/program.js';
import { readTextFile } from '../load/text-file.js';
import { BivalentError, rejectUnknownFields, usageError } from '../model/errors.js';
import type { Json } from '../model/run.js';
import { NAMED_TYPES, namedType } from '../objects/named-types.js';
import { VERSION } from '../package.js';
import {
  checkEntry,
  checkExpectation,
  checkExperiment,
  type Entry,
  type Experiment,
  type RunSettings,
  within,
} from './experiment.js';
import { combinations, MAX_RUNS, tooManyRuns } from './grid.js';
import { splitTypeName } from './job.js';
import { type Analysis, type Header, idOf, type RunRequest, sha256 } from './row.js';
import type { Runner } from './runner.js';
import { filterPoints, type ParamTypes, typedPoint } from './where.js';

export interface PlannedRun {
  readonly header: Header;
  readonly program?: Program;
}

export interface Plan {
  readonly runs: readonly PlannedRun[];
  readonly plot?: string;
  /** Every param that some protocol has. */
  readonly params: ReadonlySet<string>;
}

interface Subject {
  readonly program?: Program;
  readonly sourceHash: string;
  /** Unknown if the file cannot be loaded, which each of its runs will then report. */
  readonly params?: ParamTypes;
  readonly isProtocol?: boolean;
  readonly mistake?: BivalentError;
}

const USES: Record<Analysis, readonly (keyof RunSettings)[]> = {
  check: ['properties', 'inputs', 'symmetry', 'por'],
  valence: ['inputs', 'symmetry'],
  'consensus-number': ['max'],
  solvable: ['inputs', 'symmetry'],
  probability: ['inputs', 'symmetry', 'until'],
};

function hashOf({ code, sites, lines }: Program, file: string): string {
  // `import.meta.url` is the one place where a bundle tells where its folder is.
  return sha256([code.replaceAll(pathToFileURL(realpathSync(file)).href, ''), sites, lines]);
}

function requestOf(settings: RunSettings, analysis: Analysis, params: Record<string, Json>): RunRequest {
  const { properties, inputs, symmetry, por, max, until } = Object.fromEntries(
    USES[analysis].map((name) => [name, settings[name]]),
  ) as RunSettings;
  return compact({
    params,
    properties: properties?.length ? [...new Set(properties)] : undefined,
    inputs: inputs && JSON.parse(JSON.stringify(inputs)),
    symmetry: symmetry === false ? false : undefined,
    por: por === false ? false : undefined,
    max,
    until,
  });
}

class Planner {
  readonly runs = new Map<string, PlannedRun>();
  readonly params = new Set<string>();
  private readonly subjects = new Map<string, Subject>();

  /** The folder of the experiment file, if there is one. */
  base: string | undefined;

  constructor(private readonly runner: Runner) {}

  async subject(name: string, { timeout, maxMemory }: RunSettings): Promise<Subject> {
    const path = this.pathOf(name);
    const known = this.subjects.get(path);
    if (known) return known;
    const program = { ...(await compile(path)), name };
    const job = { kind: 'inspect', name, program, request: { params: {} }, limits: { timeout, maxMemory } } as const;
    const [outcome] = await this.runner.map([job]);
    const { answer, error } = outcome ?? {};
    const subject = {
      program,
      sourceHash: hashOf(program, findProtocolFile(path)),
      params: answer?.params,
      isProtocol: answer && answer.params !== undefined,
      mistake: error?.code === 'protocol' ? new BivalentError(error.code, error.message, error) : undefined,
    };
    this.subjects.set(path, subject);
    return subject;
  }

  async add(entry: Entry, defaults: RunSettings, call: RunSettings): Promise<void> {
    const settings = { ...defaults, ...compact(entry), ...compact(call) };
    const { protocol, analysis = 'check', timeout, maxMemory, maxStates, expect } = settings;
    const subject = await (analysis === 'consensus-number' ? this.type(protocol) : this.subject(protocol, settings));
    const { program, sourceHash, params: types, isProtocol } = subject;
    const names = types && Object.keys(types);
    if (isProtocol === false) throw usageError(`${protocol} must end with: export default protocol(...)`);
    if (names) rejectUnknownFields(entry.params ?? {}, names, 'param', usageError);
    // Params that are set for all entries apply to the protocols that have them.
    const own = ({ params = {} }: RunSettings) =>
      Object.fromEntries(Object.entries(params).filter(([name]) => names?.includes(name) ?? true));
    const grid = { ...own(defaults), ...entry.params, ...own(call) };
    for (const name of names ?? Object.keys(grid)) this.params.add(name);
    const points = combinations(grid);
    for (const params of await within('"where"', () => filterPoints(points, entry.where, types))) {
      const request = requestOf(settings, analysis, params);
      const id = idOf({ protocol, analysis, request });
      const wanted = typeof expect === 'function' ? expect(typedPoint(params, types)) : expect;
      const expected = this.expectationFor(id, checkExpectation(wanted, analysis), request);
      const limits = compact({ timeout, maxMemory, maxStates });
      const header = { protocol, id, analysis, request, limits, version: VERSION, sourceHash, expected };
      this.runs.set(id, { header, program });
    }
    if (this.runs.size > MAX_RUNS) throw tooManyRuns();
  }

  private async type(name: string): Promise<Subject> {
    const [file, exportName] = splitTypeName(name);
    const path = this.pathOf(file);
    if (Object.hasOwn(NAMED_TYPES, name) || !(SOURCE_FILE.test(file) || existsSync(path))) {
      namedType(name);
      return { sourceHash: sha256(name), params: {} };
    }
    const program = { ...(await compile(path)), name };
    return { program, sourceHash: sha256([hashOf(program, findProtocolFile(path)), exportName]), params: {} };
  }

  private pathOf(name: string): string {
    if (this.base === undefined || name.startsWith('file:')) return name;
    const beside = resolve(this.base, name);
    return existsSync(beside) || SOURCE_FILE.test(name) ? beside : name;
  }

  /** Entries that overlap share a run, which must meet what each of them expects. */
  private expectationFor(id: string, added: Header['expected'], { params }: RunRequest): Header['expected'] {
    const earlier = this.runs.get(id)?.header.expected;
    if (!earlier || !added) return earlier ?? added;
    const clash = Object.keys(added).find((name) => Object.hasOwn(earlier, name) && earlier[name] !== added[name]);
    if (clash)
      throw usageError(`An earlier entry expects "${clash}" to be ${earlier[clash]} for ${JSON.stringify(params)}.`);
    return { ...earlier, ...added };
  }
}

/** What an experiment file holds, or `undefined` if `name` is what a single sweep analyses. */
async function readExperiment(name: string, planner: Planner, call: RunSettings): Promise<unknown> {
  if (/\.jsonc?$/i.test(name)) return parseJson(readTextFile(name), name) ?? {};
  if (call.analysis === 'consensus-number' && !SOURCE_FILE.test(name)) return undefined;
  const { program, isProtocol, mistake } = await planner.subject(name, call);
  if (mistake) throw mistake;
  const exported = program && isProtocol === false ? ((await evaluate(program)).default ?? {}) : undefined;
  return call.analysis === 'consensus-number' && !(exported as Experiment)?.runs ? undefined : exported;
}

export async function planSweep(target: string | Experiment, call: RunSettings, runner: Runner): Promise<Plan> {
  const planner = new Planner(runner);
  const given = typeof target === 'string' ? await readExperiment(target, planner, call) : (target ?? {});
  let plot: string | undefined;
  if (given === undefined) await planner.add({ protocol: target as string, params: call.params }, {}, call);
  else {
    const place = typeof target === 'string' ? target : 'The experiment';
    const { runs, format: _, plot: against, ...defaults } = await within(place, () => checkExperiment(given));
    if (typeof target === 'string') planner.base = dirname(findProtocolFile(target));
    for (const [index, entry] of runs.entries()) {
      await within(`${place}, runs[${index}]`, async () => planner.add(await checkEntry(entry), defaults, call));
    }
    rejectUnknownFields({ ...defaults.params, ...call.params }, [...planner.params], 'param', usageError);
    if (planner.runs.size === 0) throw usageError(`${place}: its filters leave no run.`);
    plot = against;
  }
  return { runs: [...planner.runs.values()], plot, params: planner.params };
}
