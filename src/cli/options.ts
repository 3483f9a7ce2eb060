/** The options that several commands take. */
import { type Command, InvalidArgumentError } from 'commander';
import type { ExploreOptions } from '../analyze/exploration.js';
import { messageOf } from '../model/errors.js';
import { readBytes, readSeconds } from '../model/quantity.js';

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function parseCount(text: string): number {
  const digits = text.replaceAll('_', '');
  if (!/^\d+(\.\d+)?(e\d+)?$/i.test(digits) || !Number.isSafeInteger(Number(digits)) || Number(digits) < 1) {
    throw new InvalidArgumentError('It must be a whole number from 1.');
  }
  return Number(digits);
}

function argument<T>(read: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return read(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

export const parseBytes = argument(readBytes);
export const parseSeconds = argument(readSeconds);

export function splitParam(text: string): [name: string, value: string] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as name=value.');
  const [name, value] = [text.slice(0, equals), text.slice(equals + 1)];
  // In `name = value`, the spaces are no part of a text.
  return [name.trim(), name === name.trimEnd() ? value : value.trim()];
}

function collectParam(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [name, value] = splitParam(text);
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`Param "${name}" is given twice.`);
  return { ...earlier, [name]: value };
}

/** Splits at the commas outside brackets, so that an input may be a list. */
export function parseInputs(text: string): unknown[] {
  const listed = text.replace(/,\s*$/, '');
  try {
    return JSON.parse(`[${listed}]`);
  } catch {
    return listed.split(',').map((input) => input.trim());
  }
}

export interface InstanceFlags {
  param?: Record<string, string>;
  inputs?: unknown[];
}

export interface SearchFlags extends InstanceFlags {
  workers?: number;
  symmetry: boolean;
  maxStates?: number;
  maxMemory?: number;
  timeout?: number;
  json?: boolean;
}

export function addInstanceOptions(command: Command): Command {
  return command
    .argument('<protocol>', 'a protocol file, or a catalog id')
    .option('-p, --param <name=value>', 'set a param (repeatable)', collectParam)
    .option('--inputs <values>', 'one input for each process, as in 0,1,1 (default: every vector)', parseInputs);
}

export function addSearchOptions(command: Command): Command {
  return addInstanceOptions(command)
    .option('--workers <n>', 'threads to search on (default: one for each core)', parseCount)
    .option('--no-symmetry', 'do not merge configurations that permute interchangeable processes')
    .option('--max-states <n>', 'stop at this many states', parseCount)
    .option('--max-memory <size>', "stop at this much memory, as in 4G (default: 80% of the machine's)", parseBytes)
    .option('--timeout <time>', 'stop after this long, as in 90s or 5m', parseSeconds)
    .option('--json', 'print the result as JSON');
}

export function exploreOptions(flags: SearchFlags): ExploreOptions {
  const { param, inputs, workers, symmetry, maxStates, maxMemory, timeout } = flags;
  return { params: param, inputs, workers, symmetry, maxStates, maxMemory, timeout };
}
