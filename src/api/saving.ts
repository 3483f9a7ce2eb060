import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { assertWritablePath } from '../load/writable.js';

/** A generated protocol is verified in a temporary file, and then saved as `file`, if that is given. */
export function assertCanSaveProtocol(file: string | undefined): void {
  if (file !== undefined) assertWritablePath(file, { makesFolders: true });
  assertWritablePath(join(tmpdir(), 'bivalent-protocol'), { renames: true });
}
