/** Has `check` verify a witness, and saves it. */
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { SOURCE_FILE } from '../../load/catalog.js';
import { compile } from '../../load/compile.js';
import type { TypeOrigin } from '../../load/load-type.js';
import { BivalentError, messageOf, protocolError, usageError } from '../../model/errors.js';
import { type CheckOptions, checkInstance } from '../check/check.js';
import type { CheckResult } from '../result.js';
import { type Subject, witnessSource } from './witness-source.js';

/**
 * A witness only copies its inputs. So a run on any inputs is the image of a run on distinct ones, and that one
 * vector stands for them all.
 */
export async function verifyWitness(subject: Subject, options: CheckOptions): Promise<CheckResult> {
  const { n } = subject;
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'bivalent-witness-')));
  try {
    const file = join(folder, 'witness.ts');
    writeFileSync(file, witnessSource(subject, file));
    const instance = { program: await compile(file), params: { values: n }, inputs: [...Array(n).keys()] };
    const result = await checkInstance(instance, options);
    const broken = result.properties.find(({ verdict }) => verdict === 'violated');
    if (!broken) return result;
    throw protocolError(`The witness breaks ${broken.name}. Are the type's operations pure functions?`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A generated protocol is checked in a temporary file, whose lines mean nothing to the caller. */
export function verificationStop({ stopped }: CheckResult): CheckResult['stopped'] {
  return stopped && { reason: stopped.reason, message: stopped.message, phase: 'verification' };
}

/** Fails before any work is done, if the witness could not be saved as `file` or would replace the type. */
export function assertWritable(file: string, origin: TypeOrigin): void {
  if (!SOURCE_FILE.test(file)) throw usageError(`The witness is a protocol file, so ${file} must end in .ts or .js.`);
  if (!existsSync(file)) return;
  const target = statSync(file);
  if (target.isDirectory()) throw usageError(`${file} is a folder. Give a file for the witness.`);
  const source = origin.kind === 'file' ? statSync(origin.path) : undefined;
  if (source?.ino === target.ino && source.dev === target.dev) {
    throw usageError(`${file} holds what the witness imports. Save it to another file.`);
  }
}

/** A long search must not be lost to a full disk, so an error from `save` carries its result. */
export function keepingResult<T>(result: unknown, save: () => T): T {
  try {
    return save();
  } catch (error) {
    if (error instanceof BivalentError) error.result = result;
    throw error;
  }
}

/** Returns the text that it wrote. */
export function saveWitness(subject: Subject, file: string): string {
  try {
    const folder = dirname(resolve(file));
    mkdirSync(folder, { recursive: true });
    // The loader resolves imports from where a file really is.
    const real = existsSync(file) ? realpathSync(file) : join(realpathSync(folder), basename(file));
    const source = witnessSource(subject, real);
    writeFileSync(file, source);
    return source;
  } catch (error) {
    throw usageError(`Cannot write the witness to ${file}: ${messageOf(error)}`);
  }
}
