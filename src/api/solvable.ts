import { realpathSync } from 'node:fs';
import { assertWritable, keepingResult } from '../analyze/consensus-number/witness.js';
import { compact } from '../analyze/describe.js';
import { BOOLEAN, EXPLORE_RULES, validateOptions } from '../analyze/exploration.js';
import { instantiateWithin } from '../analyze/loading.js';
import type { SolvableResult } from '../analyze/solvability/result.js';
import { saveRule } from '../analyze/solvability/rule-file.js';
import { type SolvableOptions, solvableInstance, verified } from '../analyze/solvability/solvable.js';
import { findProtocolFile } from '../load/catalog.js';
import { compile } from '../load/compile.js';
import { assertWritablePath } from '../load/writable.js';

export type { SolvableResult } from '../analyze/solvability/result.js';
export type { SolvableOptions } from '../analyze/solvability/solvable.js';
export { formatSolvable } from '../report/text/solvable.js';

/**
 * Decides whether some rule from the views that a protocol returns to `task.outputs` meets the task in every
 * configuration. The answer is a rule that `check` has verified, or runs that no rule serves.
 *
 * @param protocol - A file, or a catalog id such as `views/immediate-snapshots`.
 * @returns What `bivalent solvable --json` prints.
 * @throws BivalentError if the call or the protocol is wrong, or if some process never returns a view.
 */
export async function solvable(protocol: string, options: SolvableOptions = {}): Promise<SolvableResult> {
  validateOptions(options, {
    ...EXPLORE_RULES,
    out: ['a file name', (value) => typeof value === 'string' && value !== ''],
    complex: BOOLEAN,
  });
  const { params, inputs, out } = options;
  const views = realpathSync(findProtocolFile(protocol));
  if (out !== undefined) {
    assertWritable(out, { kind: 'file', path: views, exportName: 'default' });
    assertWritablePath(out, { makesFolders: true });
  }
  const instance = { program: await compile(protocol), params, inputs };
  const result = await solvableInstance(instance, options);
  if (out === undefined || !result.rule) return result;
  const given = inputs && (await instantiateWithin({})(instance)).inputs;
  const vector = given && 'vectors' in given ? given.vectors[0].map((input) => JSON.parse(input)) : undefined;
  const rows = result.rule.map(({ who, view, decision }) => [who, view, decision]);
  keepingResult(result, () =>
    saveRule({ views, setting: compact({ params: result.params, inputs: vector }), rows }, out),
  );
  // The same runs have just been checked within the time limit.
  const check = await verified({ program: await compile(out) }, result.task.properties, {
    ...options,
    timeout: undefined,
  });
  return compact({ ...result, check, file: out, stopped: check.stopped });
}
