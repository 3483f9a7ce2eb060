/** Reads a result that was saved, and finds the protocol that it speaks of. */
import { statSync } from 'node:fs';
import { basename, dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { catalogIds } from '../../load/catalog.js';
import { parseJson } from '../../load/json.js';
import { readTextFile } from '../../load/text-file.js';
import { BivalentError, usageError } from '../../model/errors.js';
import type { Json, Run } from '../../model/run.js';
import type { SolvableResult, ViewedRun } from '../solvability/result.js';

/** What `replay` needs of a result of `check` or `simulate`. */
export interface SavedResult {
  format: 1;
  protocol: string;
  params: Record<string, Json>;
  properties: { name: string; counterexample?: Run; witness?: Run; missingRun?: string }[];
  /** Of a result of `solvable`, in which each of `properties` is a run: the views that it must give. */
  solvable?: { task: string[]; views: ViewedRun['views'][] };
}

/** Gives the path of the first field that is wrong, if one is. */
type Shape = (value: unknown, path: string) => string | undefined;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function is(test: (value: unknown) => boolean): Shape {
  return (value, path) => (test(value) ? undefined : path);
}

function optional(shape: Shape): Shape {
  return (value, path) => (value === undefined ? undefined : shape(value, path));
}

function listOf(item: Shape): Shape {
  return (value, path) =>
    Array.isArray(value) ? value.map((one, k) => item(one, `${path}[${k}]`)).find(Boolean) : path;
}

function recordOf(fields: Record<string, Shape>): Shape {
  return (value, path) => {
    if (!isRecord(value)) return path;
    return Object.entries(fields)
      .map(([field, shape]) => shape(value[field], path ? `${path}.${field}` : field))
      .find(Boolean);
  };
}

const TEXT = is((value) => typeof value === 'string');
const LIST = is(Array.isArray);
const CALL = { object: TEXT, operation: TEXT, args: LIST };
const ACCESS = { ...CALL, response: is((value) => value !== undefined), fault: optional(TEXT) };

const RUN: Shape = (run, path) => {
  const processes = isRecord(run) && Array.isArray(run.inputs) ? run.inputs.length : 0;
  const step = recordOf({
    ...ACCESS,
    process: is((p) => p === null || (Number.isInteger(p) && (p as number) >= 0 && (p as number) < processes)),
    choices: optional(LIST),
    answering: optional(listOf(TEXT)),
    order: optional(listOf(is((part) => ['call', 'also', 'history', 'choice'].includes(part as string)))),
    also: optional(listOf(recordOf(ACCESS))),
    history: optional(listOf(recordOf(CALL))),
  });
  const trap = optional(listOf(recordOf({ from: is(Number.isInteger), to: is(Number.isInteger), step })));
  const start: Shape = (list, at) =>
    listOf(recordOf({}))(list, at) ?? ((list as unknown[]).length === processes ? undefined : at);
  return recordOf({
    names: optional(listOf(TEXT)),
    inputs: LIST,
    start,
    steps: listOf(step),
    cycle: listOf(step),
    trap,
    futures: optional(listOf(listOf(step))),
  })(run, path);
};

const RESULT = recordOf({
  protocol: TEXT,
  params: is(isRecord),
  properties: listOf(recordOf({ name: TEXT, counterexample: optional(RUN), witness: optional(RUN) })),
});

const SOLVABLE_RESULT = recordOf({
  protocol: TEXT,
  params: is(isRecord),
  task: recordOf({ properties: listOf(TEXT) }),
  runs: optional(listOf(recordOf({ run: RUN, views: listOf(recordOf({ process: is(Number.isInteger) })) }))),
});

/** `name` is what messages call it. */
export function validateResult(value: unknown, name: string): SavedResult {
  const notAResult = `${name} is not a result of "bivalent check --json" or "bivalent simulate --json"`;
  if (!isRecord(value) || value.format === undefined) throw usageError(`${notAResult}: it has no "format".`);
  if (value.format !== 1) {
    throw usageError(
      `${name} has format ${JSON.stringify(value.format)}, and this version of Bivalent reads format 1.`,
    );
  }
  const isOfViews = 'facets' in value;
  const wrong = (isOfViews ? SOLVABLE_RESULT : RESULT)(value, '');
  if (wrong) throw usageError(`${notAResult}: "${wrong}" is missing or wrong.`);
  if (!isOfViews) return value as unknown as SavedResult;
  const { protocol, params, task, runs = [] } = value as unknown as SolvableResult;
  const properties = runs.map(({ run }, k) => ({ name: `run ${k + 1}`, witness: run }));
  return {
    format: 1,
    protocol,
    params,
    properties,
    solvable: { task: task.properties, views: runs.map(({ views }) => views) },
  };
}

export function readResult(file: string): SavedResult {
  const text = readTextFile(file);
  let value: unknown;
  try {
    value = parseJson(text, file);
  } catch (error) {
    if (/^\{.*\}\n+\{/.test(text.trim()))
      throw usageError(`${file} holds several results. Save the line to replay on its own.`);
    if (error instanceof BivalentError) error.message += ' Save a result with: bivalent check PROTOCOL --json > FILE';
    throw error;
  }
  return validateResult(value, file);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function foldersAbove(folder: string): string[] {
  return dirname(folder) === folder ? [] : [dirname(folder), ...foldersAbove(dirname(folder))];
}

/** A result names its protocol as the caller did, from a folder that it does not record. */
export function findSavedProtocol(name: string, resultFile: string | undefined): string {
  if (catalogIds().includes(name)) return name;
  const path = name.startsWith('file:///') ? fileURLToPath(name) : name.replaceAll('\\', '/');
  const beside = resultFile === undefined ? process.cwd() : dirname(resolve(resultFile));
  const places = [beside, process.cwd(), ...foldersAbove(beside)].map((folder) => resolve(folder, path));
  const found = [...places, resolve(beside, basename(path))].find(isFile);
  if (found) return found === resolve(name) ? name : relative(process.cwd(), found);
  throw usageError(`The result is of ${name}, which is neither here nor near the result. Name it with --protocol.`);
}
