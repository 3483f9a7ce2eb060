/** Writing so that neither a kill nor a full disk damages what is there. */
import { closeSync, fstatSync, fsyncSync, ftruncateSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { cannotWrite, causeOf, isOutOfRoom } from '../load/writable.js';
import { type BivalentError, limitError } from '../model/errors.js';

export function writeError(path: string, error: unknown): BivalentError {
  if (!isOutOfRoom(error)) return cannotWrite(path, error);
  return limitError(
    `Cannot write ${path}: ${causeOf(error)}. The rows so far are safe. Make room, and run the command again.`,
  );
}

function withFile(path: string, flags: string, use: (file: number) => void): void {
  const file = openSync(path, flags);
  try {
    use(file);
  } finally {
    closeSync(file);
  }
}

/** Afterwards the file has all of its old text or all of the new. */
export function replaceFile(path: string, chunks: readonly string[]): void {
  const temporary = `${path}.tmp`;
  try {
    withFile(temporary, 'w', (file) => {
      for (const chunk of chunks) writeFileSync(file, chunk);
      fsyncSync(file);
    });
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw writeError(path, error);
  }
}

/** If only some of `text` fits, none is kept. With `durable`, it also survives a loss of power. */
export function appendToFile(path: string, text: string, durable: boolean): void {
  try {
    withFile(path, 'a', (file) => {
      const { size } = fstatSync(file);
      try {
        writeFileSync(file, text);
        if (durable) fsyncSync(file);
      } catch (error) {
        ftruncateSync(file, size);
        throw error;
      }
    });
  } catch (error) {
    throw writeError(path, error);
  }
}
