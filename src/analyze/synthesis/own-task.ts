/** A task from a file, as a table of the outputs that break it. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Pass } from '../../explore/limits.js';
import { compile } from '../../load/compile.js';
import { evaluate, locate } from '../../load/evaluate.js';
import { admittedVectors, isTask } from '../../load/spec.js';
import { limitError, unknownName, usageError } from '../../model/errors.js';
import type { Watch } from '../../model/guard.js';
import { SharedMemory } from '../../model/shared.js';
import { showCount, showJson } from '../../model/show.js';
import type { Task } from '../../model/task.js';
import { type Encoded, encode, toJson } from '../../model/value.js';
import { evaluate as holds, type Stage, viewProcess } from '../../model/views.js';
import type { TaskTable } from './problem.js';

const MOST_CASES = 2_000_000;

export interface LoadedTask {
  readonly path: string;
  readonly exportName: string;
  readonly task: Task<unknown>;
  readonly values: readonly Encoded[];
  readonly outputs: readonly Encoded[];
  locate(error: unknown): unknown;
}

/** Takes `FILE#EXPORT`, or a file that exports just one task. */
export async function loadTask(given: string, watch: Watch): Promise<LoadedTask> {
  const [, file = given, wanted] = (!existsSync(given) && /^(.+)#(.+)$/.exec(given)) || [];
  const path = resolve(file);
  if (!existsSync(path))
    throw usageError(`Option "task" must be consensus, set-agreement or FILE#EXPORT. There is no file ${file}.`);
  const program = await compile(path);
  const exports = await watch(() => evaluate(program));
  const names = Object.keys(exports).filter((name) => isTask(exports[name] as never));
  const exportName = wanted ?? (names.length === 1 ? names[0] : undefined);
  if (exportName === undefined) throw usageError(`${file} exports ${names.length} tasks. Write ${file}#EXPORT.`);
  if (!names.includes(exportName)) throw usageError(unknownName(`task in ${file}:`, exportName, names));
  const task = exports[exportName] as Task<unknown>;
  const [values, outputs] = [task.values, task.outputs ?? task.values].map((all) => [
    ...new Set(all.map((one) => encode(one))),
  ]);
  if (outputs.length === 0) throw usageError(`The task ${given} has no "outputs", or too many to list.`);
  return { path, exportName, task, values, outputs, locate: (error) => locate(program, error) };
}

export function* tabulateTask({ task, values, outputs }: LoadedTask, processes: number): Pass<TaskTable> {
  const stage: Stage = { memory: new SharedMemory(), processFaults: { crashes: 0, explicitCrashes: false }, roles: [] };
  const vectors = admittedVectors(task, processes).map((vector) =>
    vector.map((input) => values.indexOf(encode(input))),
  );
  const base = outputs.length + 1;
  const cases = base ** processes;
  if (cases * vectors.length > MOST_CASES) throw limitError(`the task has more than ${showCount(MOST_CASES)} cases`);
  const broken = new Uint8Array(cases * vectors.length);
  for (let at = 0; at < broken.length; at++) {
    const digits = Array.from({ length: processes }, (_, process) => Math.floor((at % cases) / base ** process) % base);
    const views = vectors[Math.floor(at / cases)].map((input, process) =>
      viewProcess({ input: values[input], output: outputs[digits[process] - 1] }, stage),
    );
    const failed = Object.entries(task.properties).find(
      ([name, predicate]) => !holds({ kind: 'invariant', name, predicate }, stage, views, () => ''),
    );
    broken[at] = Number(failed !== undefined);
    const mender = failed
      ? -1
      : digits.findIndex((digit, process) => digit > 0 && broken[at - digit * base ** process]);
    if (mender >= 0) {
      throw usageError(
        `The task is broken until p${mender} decides ${showJson(toJson(outputs[digits[mender] - 1]))}, and holds then. ` +
          'A wait-free protocol cannot order its decisions, so a task must stay broken once it is.',
      );
    }
    yield;
  }
  return { vectors, broken };
}
