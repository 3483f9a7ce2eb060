/** Has `check` verify a synthesized protocol, and saves it. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { Limits } from '../../explore/limits.js';
import { compile } from '../../load/compile.js';
import { messageOf, protocolError, usageError } from '../../model/errors.js';
import { checkInstance } from '../check/check.js';
import type { CheckResult } from '../result.js';
import { protocolSource, type Solution } from './protocol-source.js';

/** It imports a user's types by their full paths, so it works wherever it is put. */
export function portableSource(solution: Solution): string {
  return protocolSource(solution, (path) => path, true);
}

/** The checker shares nothing with the encoding but the types themselves. */
export async function verify(solution: Solution, name: string, limits: Limits): Promise<CheckResult> {
  const folder = mkdtempSync(join(tmpdir(), 'bivalent-synthesis-'));
  try {
    const file = join(folder, 'synthesized.ts');
    writeFileSync(file, portableSource(solution));
    const result = await checkInstance({ program: { ...(await compile(file)), name } }, limits);
    const broken = result.properties.find(({ verdict }) => verdict !== 'holds' && verdict !== 'incomplete');
    if (!broken) return result;
    throw protocolError(`The synthesized protocol fails ${broken.name}. Are the types' operations pure functions?`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function specifierFrom(folder: string, target: string): string {
  const parts = relative(folder, target).split(sep);
  return (parts[0] === '..' || isAbsolute(parts.join(sep)) ? parts : ['.', ...parts]).join('/');
}

/** Returns the text that it wrote. */
export function save(solution: Solution, file: string): string {
  try {
    mkdirSync(dirname(file), { recursive: true });
    // The loader resolves imports from where a file really is, which is known once it exists.
    writeFileSync(file, '', { flag: 'a' });
    const folder = dirname(realpathSync(file));
    const source = protocolSource(solution, (path) => specifierFrom(folder, path), /ts$/i.test(file));
    writeFileSync(file, source);
    return source;
  } catch (error) {
    throw usageError(`Cannot write the protocol to ${file}: ${messageOf(error)}`);
  }
}
