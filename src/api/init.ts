import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { SOURCE_FILE } from '../load/catalog.js';
import { readTextFile } from '../load/text-file.js';
import { assertWritablePath, cannotWrite } from '../load/writable.js';
import { usageError } from '../model/errors.js';
import { packagePath } from '../package.js';

/**
 * Writes a small protocol to start from. It never overwrites a file.
 *
 * @returns The name of the new file.
 * @throws BivalentError if the file exists, or cannot be written.
 */
export async function init(file = 'protocol.ts'): Promise<string> {
  if (!SOURCE_FILE.test(file))
    throw usageError(`The name of a protocol file ends in .ts or .js, and ${file} does not.`);
  if (!existsSync(file)) assertWritablePath(file, { makesFolders: true });
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, readTextFile(packagePath('examples/starter.ts')), { flag: 'wx' });
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST' && syscall === 'open') throw usageError(`${file} exists already. Give another name.`);
    throw cannotWrite(file, error);
  }
  return file;
}
