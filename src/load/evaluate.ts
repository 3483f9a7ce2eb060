/** Runs a program's top level, and traces its errors back to the protocol's own files. */
import { compileFunction } from 'node:vm';
import { BivalentError } from '../model/errors.js';
import { explained, guarded } from '../model/guard.js';
import { awaitingCode } from '../model/pulse.js';
import type { Source } from '../model/run.js';
import { PROTOCOL_GLOBALS } from './globals.js';
import { loaderFor, newSetup } from './modules.js';
import { type Program, RUNTIME } from './program.js';
import { createRuntime } from './runtime.js';

/** Building tables may take longer than a step. */
export const SETUP_LOOP_PASSES = 1_000_000_000;

const FILE_NAME = 'bivalent-protocol';
const FRAME = new RegExp(`${FILE_NAME}:(\\d+):`, 'g');

/** The innermost line of the protocol in the stack of `error`. */
export function sourceOf(program: Program, error: unknown): Source | undefined {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  return Array.from(stack.matchAll(FRAME), ([, line]) => program.lines[Number(line) - 1]).find(Boolean) ?? undefined;
}

export function locate(program: Program, error: unknown): unknown {
  if (error instanceof BivalentError)
    error.source ??= sourceOf(program, error.cause) ?? sourceOf(program, error) ?? error.near;
  return error;
}

/** The exports of a program. Each call runs it afresh. `reached` gets a 1 for each `yield*` site that runs. */
export async function evaluate(
  program: Program,
  reached?: Uint8Array,
  setup = newSetup(),
): Promise<Record<string, unknown>> {
  const load = loaderFor(setup);
  const runtime = createRuntime(program, load, setup);
  const delegate: typeof runtime.delegate = (id, access, target) => {
    if (reached) reached[id] ||= 1;
    return runtime.delegate(id, access, target);
  };
  const scope = {
    ...PROTOCOL_GLOBALS,
    require: (name: string) => load(name),
    [RUNTIME]: { ...runtime, delegate },
  };
  const body = `'use strict'; return (async () => { ${program.code} })();`;
  const run = compileFunction(body, Object.keys(scope), { filename: FILE_NAME });
  try {
    const start = () => {
      const exports: Promise<Record<string, unknown>> = run(...Object.values(scope));
      // After a refusal, nobody waits for it.
      exports.catch(() => {});
      return exports;
    };
    return await awaitingCode(guarded('The file', start, SETUP_LOOP_PASSES));
  } catch (error) {
    throw locate(program, explained('The file', error));
  }
}
