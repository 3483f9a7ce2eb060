/** The files that options such as `--html` name. */
import { writeFileSync } from 'node:fs';
import { InvalidArgumentError } from 'commander';
import { SOURCE_FILE } from '../load/catalog.js';
import { assertWritablePath } from '../load/writable.js';
import { reportWriteError } from './output.js';

/** Refuses a path that cannot be written before a long search, and not after it. */
export function parseReportPath(path: string): string {
  if (SOURCE_FILE.test(path)) throw new InvalidArgumentError('That is the name of a source file.');
  assertWritablePath(path, { streams: true });
  return path;
}

export function writeReport(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (error) {
    reportWriteError(path, error);
  }
}
