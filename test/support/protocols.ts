import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkInstance } from '../../src/analyze/check/check.js';
import * as authoring from '../../src/authoring.js';
import { compile } from '../../src/load/compile.js';
import { packagePath } from '../../src/package.js';

/** A folder outside the project, removed after the tests. */
export const scratch = mkdtempSync(join(process.env.SCRATCH_ROOT, 'worker-'));

let files = 0;

/** Writes a protocol file whose first line imports what `body` uses of the API, and gives its path. */
export function protocolFile(body, name = `protocol-${files++}.ts`) {
  const used = Object.keys(authoring).filter((exported) => new RegExp(`(?<![.\\w])${exported}\\b`).test(body));
  const path = join(scratch, name);
  writeFileSync(path, `import { ${used.join(', ')} } from 'bivalent';\n${body}`);
  return path;
}

/** Like `check`, and it also takes the switches of `Stress`. */
export async function checkFile(file, options = {}) {
  return checkInstance({ program: await compile(file), params: options.params, inputs: options.inputs }, options);
}

export function checkSource(body, options = {}) {
  return checkFile(protocolFile(body), options);
}

export function verdictsOf(result) {
  return Object.fromEntries(result.properties.map(({ name, verdict }) => [name, verdict]));
}

export function example(name) {
  return packagePath(`examples/${name}.ts`);
}

/** Runs the built command. */
export function bivalent(args, options = {}) {
  const env = { ...process.env, FORCE_COLOR: '', ...options.env };
  return spawnSync(process.execPath, [packagePath('dist/cli.js'), ...args], {
    cwd: scratch,
    ...options,
    env,
    encoding: 'utf8',
  });
}

/** A protocol as a user has reported it. */
export function reportedFile(name) {
  return packagePath(`test/analyze/reports/${name}.ts`);
}

/** A copy of such a protocol with each text of `edits` replaced. */
export function editedReport(name, edits) {
  let text = readFileSync(reportedFile(name), 'utf8').replace(/^import .* from 'bivalent';\n/m, '');
  for (const [old, replacement] of Object.entries(edits)) {
    if (!text.includes(old)) throw new Error(`${name} has no "${old}".`);
    text = text.replace(old, replacement);
  }
  return protocolFile(text);
}
